import { expect, it } from 'vitest';
import { createExampleServer } from '../../../examples/serve.mjs';
import { describeInBrowsers, eventually, fill, press, textsOf } from '../browsers';

/** Waits until the visible rows are these. A todo that is done starts with a tick. */
const expectRows = (page, rows) =>
  eventually(() =>
    page.$$eval('li:not([hidden])', (items) =>
      items.map(({ children: [box, field] }) => (box.checked ? '✓' : '') + field.value),
    ),
  ).toEqual(rows);

async function enter(page, field, ...texts) {
  for (const text of texts) {
    await fill(page, field, text);
    await press(page, 'Enter');
  }
}

const add = (page, ...texts) => enter(page, '#new', ...texts);
const control = (label, at) => `li:nth-child(${at + 1}) [aria-label=${label}]`;
const isDisabled = (page, button) => page.$eval(button, ({ disabled }) => disabled);

describeInBrowsers(
  'the todo example',
  (profile) => {
    const open = () => profile.open('/todo/');

    it('adds, ticks, edits, filters and removes todos, from one script file', async () => {
      const page = await open();
      expect(await page.$$('script[src]')).toHaveLength(1);
      await add(page, 'prune', '  ', 'tie', '<b>water</b>');
      await page.click(control('Done', 0));
      await enter(page, control('Todo', 1), 'tie in');
      await expectRows(page, ['✓prune', 'tie in', '<b>water</b>']);
      expect(await textsOf(page, '#left')).toEqual(['2 left']);
      await page.click('[data-filter=done]');
      await expectRows(page, ['✓prune']);
      await page.click('[data-filter=active]');
      await page.click(control('Remove', 2));
      await expectRows(page, ['tie in']);
      await enter(page, control('Todo', 1), '');
      await page.click('#clear');
      expect(await page.$eval('#empty', (note) => note.checkVisibility())).toBe(true);
    });

    it('keeps its todos over a reload, with nothing to undo', async () => {
      const page = await open();
      await add(page, 'prune', 'tie');
      await page.click(control('Done', 1));
      await page.reload();
      await expectRows(page, ['prune', '✓tie']);
      expect(await isDisabled(page, '#undo')).toBe(true);
    });

    it('undoes and redoes a batch as one step, in order, by button and by key', async () => {
      const page = await open();
      await add(page, 'a', 'b', 'c');
      await page.click(control('Done', 0));
      await page.click(control('Done', 2));
      await page.click('#clear');
      await page.click('#undo');
      await expectRows(page, ['✓a', 'b', '✓c']);
      await press(page, 'Control', 'z');
      await expectRows(page, ['✓a', 'b', 'c']);
      await press(page, 'Control', 'Shift', 'Z');
      await page.click('#redo');
      await expectRows(page, ['b']);
    });

    it('is live across tabs, and each tab undoes only its own steps', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'mine');
      await expectRows(two, ['mine']);
      expect(await isDisabled(two, '#undo')).toBe(true);
      await add(two, 'theirs');
      await expectRows(one, ['mine', 'theirs']);
      await one.click('#undo');
      await expectRows(one, ['theirs']);
      await expectRows(two, ['theirs']);
    });

    it('says so, and changes nothing, when another tab has overtaken an undo', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'draft');
      await enter(one, control('Todo', 0), 'first');
      await expectRows(two, ['first']);
      await enter(two, control('Todo', 0), 'second');
      await expectRows(one, ['second']);
      await one.click('#undo');
      expect(await textsOf(one, '#notice')).toEqual([expect.stringContaining('Another tab')]);
      await expectRows(one, ['second']);
    });

    it('lets another tab remove the todo that is being edited', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'first');
      await expectRows(two, ['first']);
      await one.type(control('Todo', 0), 'half typed');
      await two.click(control('Remove', 0));
      await expectRows(one, []);
    });
  },
  { server: createExampleServer },
);
