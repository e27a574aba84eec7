import { expect, it } from 'vitest';
import { sampleCards } from '../../../examples/board/state/sample';
import { createExampleServer } from '../../../examples/serve.mjs';
import { describeInBrowsers, eventually, fill, press, textsOf } from '../browsers';

const SAMPLE = Object.entries(sampleCards(10_000)).map(([id, card]) => ({ id, ...card }));
const cardsIn = (column) => SAMPLE.filter((card) => card.column === column);
const [todo, doing] = [cardsIn('todo'), cardsIn('doing')];

const format = (number) => number.toLocaleString('en');
const pointsOf = (cards) => cards.reduce((sum, card) => sum + card.points, 0);
const titlesOf = (cards) => cards.map((card) => card.title);
const lane = (column) => `[data-column=${column}]`;
const element = (card) => `#card-${card.id}`;
const field = (card, label) => `${element(card)} [aria-label=${label}]`;

/** Waits until a column starts with these cards. */
const expectTop = (page, column, cards) =>
  eventually(() =>
    page.$$eval(
      `${lane(column)} [aria-label=Title]`,
      (inputs, count) => inputs.slice(0, count).map((input) => input.value),
      cards.length,
    ),
  ).toEqual(titlesOf(cards));

const expectText = (page, selector, text) =>
  eventually(() => textsOf(page, selector)).toEqual([text]);

const expectValue = (page, selector, value) =>
  eventually(() => page.$eval(selector, (input) => input.value)).toBe(value);

const expectFocus = (page, selector) =>
  eventually(() => page.$eval(selector, (found) => found === document.activeElement)).toBe(true);

const isInSight = (page, card) =>
  page.$eval(element(card), (found) => {
    const { x, y, width, height } = found.getBoundingClientRect();
    return found.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

async function pressEach(page, ...chords) {
  for (const chord of chords) await press(page, ...chord.split('+'));
}

async function add(page, column, title) {
  await fill(page, `#new-${column}`, title);
  await press(page, 'Enter');
}

/** Picks a card up by its title, and holds it over the top edge of another. */
async function hold(page, card, over) {
  const from = await (await page.$(element(card))).boundingBox();
  const to = await (await page.$(element(over))).boundingBox();
  await page.mouse.move(from.x + 50, from.y + 20);
  await page.mouse.down();
  await page.mouse.move(to.x + 50, to.y, { steps: 2 });
  await page.waitForSelector('.drop-line');
}

async function openBoard(profile, search = '') {
  const page = await profile.open(`/board/${search}`);
  await page.setViewport({ width: 1200, height: 700 });
  await page.waitForSelector('.ticket');
  return page;
}

// A load builds 10,000 cards, so each test checks several things on one page.
describeInBrowsers(
  'the board example',
  (profile) => {
    it('counts, filters and sorts all 10,000 cards, and renders only those in sight', async () => {
      const page = await openBoard(profile);
      await expectText(page, '#totals', `10,000 cards · ${format(pointsOf(SAMPLE))} points`);
      expect((await page.$$('.ticket')).length).toBeLessThan(60);
      await page.$eval(`${lane('todo')} .scroller`, (list) => (list.scrollTop = 1e6));
      await eventually(() => isInSight(page, todo.at(-1))).toBe(true);

      await fill(page, '#filter', ' FIGS ');
      await page.select('#sort', 'points');
      const figs = doing.filter((card) => card.title.includes('figs'));
      figs.sort((a, b) => b.points - a.points);
      await expectTop(page, 'doing', figs.slice(0, 5));
      await expectText(page, `${lane('doing')} .count`, format(figs.length));
      await expectText(page, `${lane('doing')} .sum`, `${format(pointsOf(figs))} points`);

      // A card that is being edited stays, though it sorts far away or fails the filter.
      await fill(page, field(figs[0], 'Points'), '0');
      await expectFocus(page, field(figs[0], 'Points'));
      expect(await isInSight(page, figs[0])).toBe(true);
      await fill(page, field(figs[0], 'Title'), 'Rake');
      await expectFocus(page, field(figs[0], 'Title'));
      await page.focus('#filter');
      await expectText(page, `${lane('doing')} .count`, format(figs.length - 1));
    });

    it('adds, edits, moves, deletes and undoes by keyboard alone, and keeps the focus', async () => {
      const page = await openBoard(profile);
      const [first, second, third] = todo;
      await page.focus('#redo');
      await pressEach(page, 'Tab', 'Enter');
      await expectText(page, '[role=alert]', 'A card needs a title.');
      await page.keyboard.type('<b>Dig');
      await pressEach(page, 'Enter');
      const added = { title: '<b>Dig' };
      await expectTop(page, 'todo', [added, first]);

      await pressEach(page, 'Tab', 'ArrowDown', 'Enter', 'Backspace');
      await expectText(page, '[role=alert]', 'A card needs a title.');
      await page.keyboard.type('Hoe');
      await pressEach(page, 'Tab', 'Tab', '1', '0', '0');
      await expectText(page, '[role=alert]', 'Use a whole number, 0 to 99.');
      await pressEach(page, 'Escape');
      await expectValue(page, field(first, 'Points'), '10');

      const edited = { title: 'Hoe' };
      await pressEach(page, 'Shift+ArrowDown');
      await expectTop(page, 'todo', [added, second, edited, third]);
      await pressEach(page, 'Shift+ArrowRight', 'Shift+ArrowUp');
      await expectTop(page, 'doing', [doing[0], edited, doing[1]]);
      await expectText(page, '#notice', `“Hoe” is in Doing, 2 of ${format(doing.length + 1)}.`);
      await pressEach(page, 'Delete');
      await expectFocus(page, element(doing[1]));
      await pressEach(page, 'End');
      await expectFocus(page, element(doing.at(-1)));

      // The deletion, three moves and the points. Then the whole title, as one step.
      await pressEach(page, ...Array(5).fill('Control+z'));
      await expectTop(page, 'todo', [added, edited, second]);
      await expectValue(page, field(first, 'Points'), `${first.points}`);
      await expectFocus(page, element(first));
      await pressEach(page, 'Control+z');
      await expectTop(page, 'todo', [added, first]);
      await pressEach(page, 'Control+Shift+Z');
      await expectTop(page, 'todo', [added, edited]);
    });

    it('drags a card within a column and to another, unless Escape is pressed', async () => {
      const page = await openBoard(profile);
      await hold(page, todo[0], todo[2]);
      await page.mouse.up();
      await expectTop(page, 'todo', [todo[1], todo[0], todo[2]]);
      await hold(page, todo[1], doing[1]);
      await page.mouse.up();
      await expectTop(page, 'doing', [doing[0], todo[1], doing[1]]);
      await hold(page, todo[2], doing[1]);
      await press(page, 'Escape');
      await page.mouse.up();
      await page.click('#undo');
      await expectTop(page, 'todo', [todo[1], todo[0], todo[2]]);
      await expectTop(page, 'doing', [doing[0], doing[1]]);

      // A press that does not move edits the title.
      await page.click(`${element(doing[0])} .title`);
      await page.keyboard.type('!');
      await expectValue(page, field(doing[0], 'Title'), `${doing[0].title}!`);
    });

    it('keeps two tabs in step, undoes only its own steps, and survives a reload', async () => {
      const [one, two] = [await openBoard(profile), await openBoard(profile)];
      await add(one, 'todo', 'Mine');
      await fill(one, field(todo[0], 'Title'), 'Overwritten');
      await expectTop(two, 'todo', [{ title: 'Mine' }, { title: 'Overwritten' }]);
      await fill(two, field(todo[0], 'Title'), 'Theirs');
      await two.click(field(todo[1], 'Delete'));
      await expectTop(one, 'todo', [{ title: 'Mine' }, { title: 'Theirs' }, todo[2]]);
      await one.click('#undo');
      await expectTop(two, 'todo', [{ title: 'Theirs' }, todo[2]]);
      await one.reload();
      await expectTop(one, 'todo', [{ title: 'Theirs' }, todo[2]]);
      await expectText(one, '#status', 'Saved in this browser');
    });

    it('keeps two browsers in a room in step, though one joins late', async () => {
      const room = `?room=${encodeURIComponent('a/b <i>')}`;
      const one = await openBoard(profile, room);
      await add(one, 'todo', 'Early');
      const two = await openBoard(profile.newProfile(), room);
      await expectText(two, '#status', 'Online in room “a/b <i>”');
      await expectTop(two, 'todo', [{ title: 'Early' }, todo[0]]);

      // One goes on typing in a card that the other moves.
      await fill(one, field(todo[0], 'Title'), 'Shared');
      await two.focus(element(todo[0]));
      await pressEach(two, 'Shift+ArrowRight');
      await expectTop(one, 'doing', [doing[0], { title: 'Shared' }]);
      await expectFocus(one, field(todo[0], 'Title'));
      await one.click('#undo');
      await expectTop(two, 'doing', [doing[0], todo[0]]);
    });
  },
  { server: createExampleServer },
);
