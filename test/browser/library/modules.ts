import { expect, it } from 'vitest';
import { describeInBrowsers } from '../browsers';

/** A module that uses the main entry, and passes what it saw to `report`. */
const program = (page, report) => `
  import { computed, createStore, cursor, stream } from '${new URL('/dist/index.mjs', page.url())}';
  const store = createStore({ n: 1 });
  const seen = [];
  computed(store, (get) => get('n') * 10).subscribe((value) => seen.push(value));
  cursor(store, 'n').set(2);
  stream(store, ['n']).next().then(({ value }) => ${report}([seen, value]));`;

describeInBrowsers('the ESM build', ({ open }) => {
  it('runs in a module script', async () => {
    const page = await open();
    await page.evaluate(() => void (window.result = new Promise((done) => (window.report = done))));
    await page.addScriptTag({ type: 'module', content: program(page, 'report') });
    expect(await page.evaluate(() => window.result)).toEqual([[10, 20], [2]]);
  });

  it('runs in a Worker', async () => {
    const page = await open();
    const result = await page.evaluate(
      (source) =>
        new Promise((resolve, reject) => {
          const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
          const worker = new Worker(url, { type: 'module' });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
        }),
      program(page, 'postMessage'),
    );
    expect(result).toEqual([[10, 20], [2]]);
  });
});
