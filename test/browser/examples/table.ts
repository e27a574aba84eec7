import { expect, it } from 'vitest';
import { createExampleServer } from '../../../examples/serve.mjs';
import { describeInBrowsers, textsOf } from '../browsers';

/** The page's two totals, and the sum of the rows' own counts beyond their first render. */
const counts = (page) =>
  page.evaluate(() => {
    const number = (element) => Number(element.textContent.replaceAll(',', ''));
    const cells = [...document.querySelectorAll('[role=cell]:last-child')];
    return {
      rows: cells.length,
      writes: number(document.getElementById('writes')),
      renders: number(document.getElementById('renders')),
      inRows: cells.reduce((sum, cell) => sum + number(cell) - 1, 0),
    };
  });

const click = (page, label) => page.locator(`::-p-xpath(//button[.="${label}"])`).click();

describeInBrowsers(
  'the table example',
  ({ open }) => {
    it('renders one of its 10,000 rows for one write', async () => {
      const page = await open('/table/?paused');
      await click(page, 'Write one row');
      expect(await counts(page)).toEqual({ rows: 10_000, writes: 1, renders: 1, inRows: 1 });
    });

    it('renders no more rows than it writes under a stream of updates', async () => {
      const page = await open('/table/');
      await page.waitForFunction(() => document.getElementById('writes')?.textContent.length > 2);
      await click(page, 'Pause');
      const { writes, renders, inRows } = await counts(page);
      expect(renders).toBeGreaterThan(0);
      expect(renders).toBeLessThanOrEqual(writes);
      expect(inRows).toBe(renders);

      const prices = await textsOf(page, '[role=cell]:nth-child(2)');
      const cents = prices.reduce((sum, price) => sum + Math.round(price * 100), 0);
      expect(await textsOf(page, '#sum')).toEqual([Math.round(cents / 100).toLocaleString('en')]);
    });
  },
  { server: createExampleServer },
);
