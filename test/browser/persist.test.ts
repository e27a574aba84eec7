import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { describeInChromium } from './chromium';

/** Starts an app in the page, as the globals `store`, `saving`, `errors` and `writes`. */
const boot = (page, options = {}) =>
  page
    .evaluate(
      `(async () => {
    const { createStore } = await import('/dist/index.mjs');
    const { persist } = await import('/dist/persist.mjs');
    const { setItem } = Storage.prototype;
    window.writes = 0;
    Storage.prototype.setItem = function (...args) { writes++; setItem.apply(this, args); };
    window.errors = [];
    window.store = createStore({ theme: 'light' });
    const onError = (error) => errors.push(error.code);
    const options = ${JSON.stringify(options)};
    window.saving = persist(store, { key: 'app', storage: window.custom, onError, ...options });
    await saving.ready;
  })()`,
    )
    .then(() => page);

const stateOf = (page) => page.evaluate('store.get()');
const expectState = (page, state) =>
  expect.poll(() => stateOf(page), { timeout: 30_000 }).toEqual(state);
const restart = (page, options) => page.reload().then(() => boot(page, options));

/** Has each tab run its script at the same instant, and see nothing of the others meanwhile. */
function together(...scripts) {
  const moment = Date.now() + 200;
  return Promise.all(
    scripts.map(([page, script]) => page.evaluate(`while (Date.now() < ${moment}); ${script}`)),
  );
}

const INDEXED_DB = `{
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const opening = indexedDB.open('app');
  opening.onupgradeneeded = () => opening.result.createObjectStore('items');
  const database = result(opening);
  const run = async (mode, act) => {
    const transaction = (await database).transaction('items', mode);
    const request = act(transaction.objectStore('items'));
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    return request.result;
  };
  window.custom = {
    getItem: (key) => run('readonly', (items) => items.get(key)),
    setItem: (key, text) => run('readwrite', (items) => items.put(text, key)),
    removeItem: (key) => run('readwrite', (items) => items.delete(key)),
  };
}`;

describeInChromium(
  'persist in Chromium',
  (open) => {
    const tab = async (options) => boot(await open(), options);

    it.each(['local', 'session'])('saves to %s storage as the page is left', async (storage) => {
      const page = await tab({ storage, delay: 1e9 });
      await page.evaluate(
        `store.set('theme', 'dark'); addEventListener('pagehide', () => store.set('late', 1))`,
      );
      expect(await stateOf(await restart(page, { storage }))).toEqual({ theme: 'dark', late: 1 });
    });

    it('shows changes and removals in the other tab, which does not echo them', async () => {
      const [a, b] = [await tab(), await tab()];
      await a.evaluate(`store.set('user.name', 'Ada'); store.unset('theme')`);
      await expectState(b, { user: { name: 'Ada' } });
      expect(await b.evaluate('saving.flush().then(() => writes)')).toBe(0);
    });

    it('keeps the new keys of two tabs that save at the same moment and stop', async () => {
      const [a, b] = [await tab(), await tab()];
      await together(
        [a, `store.set('a', 1); saving.stop()`],
        [b, `store.set('b', 2); saving.stop()`],
      );
      await expectState(await tab(), { theme: 'light', a: 1, b: 2 });
    });

    it('brings two tabs that write the same key to agree', async () => {
      const tabs = [await tab(), await tab()];
      for (let round = 0; round < 3; round++) {
        await together(
          ...tabs.map((page, at) => [
            page,
            `store.setAll({ theme: '${round}.${at}', n${at}: ${round} }); saving.flush()`,
          ]),
        );
        const view = `JSON.stringify([store.getAll(['n0', 'n1', 'theme']), 0])`;
        const agreed = async () => {
          const [one, two] = await Promise.all(tabs.map((page) => page.evaluate(view)));
          return one === two && JSON.parse(one)[0];
        };
        await expect
          .poll(agreed, { timeout: 30_000 })
          .toEqual([round, round, expect.stringMatching(`^${round}`)]);
      }
    });

    it('goes back to the defaults on localStorage.clear(), and goes on saving', async () => {
      const [a, b] = [await tab(), await tab()];
      await a.evaluate(`store.setAll({ theme: 'dark', token: 'secret' })`);
      await expectState(b, { theme: 'dark', token: 'secret' });
      await a.evaluate('localStorage.clear()');
      await expectState(b, { theme: 'light' });
      await a.evaluate(`store.set('after', 1)`);
      await expectState(b, { theme: 'light', after: 1 });
    });

    it('catches up on a return from the back/forward cache', async () => {
      const [a, b] = [await tab(), await tab()];
      await a.evaluate(
        `addEventListener('pageshow', (event) => (window.cached = event.persisted))`,
      );
      await a.goto(new URL('/elsewhere', a.url()).href);
      await b.evaluate(`store.set('theme', 'dark'); saving.flush()`);
      await a.waitForFunction(`localStorage['app._index1']`);
      await a.evaluate('history.back()');
      const view = () =>
        a.evaluate(`[window.cached, store.get('theme')]`).catch(() => 'navigating');
      await expect.poll(view, { timeout: 30_000 }).toEqual([true, 'dark']);
    });

    it('keeps the earlier save when the storage is full', async () => {
      const page = await tab();
      await page.evaluate(`store.set('text', 'short'); saving.flush()`);
      await page.evaluate(`store.set('text', 'x'.repeat(2e7))`);
      const failure = await page.evaluate(
        'saving.flush().catch(({ code, cause }) => [code, cause.name])',
      );
      expect(failure).toEqual(['SAVE_FAILED', 'QuotaExceededError']);
      expect(await stateOf(await restart(page))).toEqual({ theme: 'light', text: 'short' });
    });

    it('reports once in a sandboxed frame, where reading localStorage throws', async () => {
      const page = await open();
      await page.setContent('<iframe sandbox="allow-scripts" srcdoc="<p>"></iframe>');
      const frame = page.frames()[1];
      // A sandboxed frame has no origin, and so cannot import from the server.
      const contents = `export * from './dist/index.mjs'; export * from './dist/persist.mjs';`;
      const { outputFiles } = buildSync({
        stdin: { contents, resolveDir: '.' },
        bundle: true,
        globalName: 'espalier',
        write: false,
      });
      await frame.addScriptTag({ content: outputFiles[0].text });
      const outcome = await frame.evaluate(`{
        const errors = [], store = espalier.createStore();
        espalier.persist(store, { key: 'app', onError: (error) => errors.push(error.code) });
        store.set('a', 1);
        [errors, store.get()];
      }`);
      expect(outcome).toEqual([['STORAGE_UNAVAILABLE'], { a: 1 }]);
    });

    it('keeps the writes of two tabs in IndexedDB', async () => {
      const indexedTab = async () => {
        const page = await open();
        await page.evaluate(INDEXED_DB);
        return boot(page);
      };
      const [a, b] = [await indexedTab(), await indexedTab()];
      await together(
        [a, `store.set('a', new Date(5)); saving.flush()`],
        [b, `store.set('b', 2n); saving.flush()`],
      );
      const next = await indexedTab();
      expect(await stateOf(next)).toEqual({ theme: 'light', a: new Date(5), b: 2n });
      expect(await next.evaluate('localStorage.length')).toBe(0);
    });
  },
  { launch: { ignoreDefaultArgs: ['--disable-back-forward-cache'] } },
);
