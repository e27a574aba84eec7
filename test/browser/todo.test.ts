import { afterEach, expect, it } from 'vitest';
import { createExampleServer } from '../../examples/serve.mjs';
import { describeInChromium } from './chromium';

/** Waits until the visible rows are these. A todo that is done starts with a tick. */
const expectRows = (page, rows) =>
  expect
    .poll(
      () =>
        page.$$eval('li:not([hidden])', (items) =>
          items.map(({ children: [box, field] }) => (box.checked ? '✓' : '') + field.value),
        ),
      { timeout: 30_000 },
    )
    .toEqual(rows);

async function enter(field, ...texts) {
  for (const text of texts) {
    await field.fill(text);
    await field.press('Enter');
  }
}

const add = (page, ...texts) => enter(page.locator('#new'), ...texts);
const control = (page, label, at) => page.locator('li').nth(at).getByLabel(label, { exact: true });

describeInChromium(
  'the todo example',
  (openTab) => {
    const errors = [];
    async function open() {
      const page = await openTab('/todo/');
      page.on('pageerror', (error) => errors.push(error));
      return page;
    }
    afterEach(() => expect(errors.splice(0)).toEqual([]));

    it('adds, ticks, edits, filters and removes todos, from one script file', async () => {
      const page = await open();
      expect(await page.locator('script[src]').count()).toBe(1);
      await add(page, 'prune', '  ', 'tie', '<b>water</b>');
      await control(page, 'Done', 0).check();
      await enter(control(page, 'Todo', 1), 'tie in');
      await expectRows(page, ['✓prune', 'tie in', '<b>water</b>']);
      expect(await page.textContent('#left')).toBe('2 left');
      await page.click('[data-filter=done]');
      await expectRows(page, ['✓prune']);
      await page.click('[data-filter=active]');
      await control(page, 'Remove', 2).click();
      await expectRows(page, ['tie in']);
      await enter(control(page, 'Todo', 1), '');
      await page.click('#clear');
      expect(await page.isVisible('#empty')).toBe(true);
    });

    it('keeps its todos over a reload, with nothing to undo', async () => {
      const page = await open();
      await add(page, 'prune', 'tie');
      await control(page, 'Done', 1).check();
      await page.reload();
      await expectRows(page, ['prune', '✓tie']);
      expect(await page.isDisabled('#undo')).toBe(true);
    });

    it('undoes and redoes a batch as one step, in order, by button and by key', async () => {
      const page = await open();
      await add(page, 'a', 'b', 'c');
      await control(page, 'Done', 0).check();
      await control(page, 'Done', 2).check();
      await page.click('#clear');
      await page.click('#undo');
      await expectRows(page, ['✓a', 'b', '✓c']);
      await page.keyboard.press('Control+z');
      await expectRows(page, ['✓a', 'b', 'c']);
      await page.keyboard.press('Control+Shift+z');
      await page.click('#redo');
      await expectRows(page, ['b']);
    });

    it('is live across tabs, and each tab undoes only its own steps', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'mine');
      await expectRows(two, ['mine']);
      expect(await two.isDisabled('#undo')).toBe(true);
      await add(two, 'theirs');
      await expectRows(one, ['mine', 'theirs']);
      await one.click('#undo');
      await expectRows(one, ['theirs']);
      await expectRows(two, ['theirs']);
    });

    it('says so, and changes nothing, when another tab has overtaken an undo', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'first');
      await expectRows(two, ['first']);
      await enter(control(two, 'Todo', 0), 'second');
      await expectRows(one, ['second']);
      await one.click('#undo');
      expect(await one.textContent('#notice')).toContain('Another tab');
      await expectRows(one, ['second']);
    });

    it('lets another tab remove the todo that is being edited', async () => {
      const [one, two] = [await open(), await open()];
      await add(one, 'first');
      await expectRows(two, ['first']);
      await control(one, 'Todo', 0).pressSequentially('half typed');
      await control(two, 'Remove', 0).click();
      await expectRows(one, []);
    });
  },
  { server: createExampleServer },
);
