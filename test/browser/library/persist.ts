import { expect, it } from 'vitest';
import { RUNS_ALL } from '../../all';
import { bundle, describeInBothBrowsers, describeInBrowsers, eventually } from '../browsers';
import { APP, boot, expectState, restart, stateOf, together } from './persist-app';

for (const storage of ['local', 'indexeddb']) {
  describeInBothBrowsers(`persist with ${storage} storage`, ({ openScript }) => {
    const tab = async (options) => boot(await openScript(APP), { storage, ...options });

    it('keeps the writes that are made as the page is left', async () => {
      const page = await tab({ delay: 1e9 });
      await page.evaluate(
        `store.set('theme', 'dark'); addEventListener('pagehide', () => store.set('late', 1))`,
      );
      await restart(page, { storage, delay: 1e9 });
      await expectState(page, { theme: 'dark', late: 1 });
      await Promise.all([
        page.waitForNavigation(),
        page.evaluate(`store.set('late', 2); location.reload()`),
      ]);
      await expectState(await boot(page, { storage }), { theme: 'dark', late: 2 });
    });

    it('keeps two tabs in step: whole commits, no echo, no lost edit, and a sign-out that holds', async () => {
      const initial = { theme: 'light', cards: {}, order: [], user: null };
      const tabs = [await tab({ initial }), await tab({ initial, delay: 1e9 })];
      const [a, b] = tabs;
      await a.evaluate(
        `store.setAll({ 'cards.x': { n: 0 }, 'order.0': 'x', user: { token: 't' } }); store.unset('theme')`,
      );
      const shared = { cards: { x: { n: 0 } }, order: ['x'], user: { token: 't' } };
      await expectState(b, shared);
      expect(await b.evaluate('saving.flush().then(() => [writes, commits])')).toEqual([
        0,
        [shared],
      ]);

      for (let round = 0; round < 3; round++) {
        const script = (id) => `store.batch(() => {
          store.set('cards.${id}', { n: 0 });
          store.insert('order.0', '${id}');
          store.set('cards.x.n', '${id}');
        }); saving.flush()`;
        await together([a, script(`a${round}`)], [b, script(`b${round}`)]);
      }
      const agreed = async () => {
        const [one, two] = await Promise.all(tabs.map(stateOf));
        expect(one).toEqual(two);
        return [...one.order].sort();
      };
      await eventually(agreed).toEqual(['a0', 'a1', 'a2', 'b0', 'b1', 'b2', 'x']);
      for (const page of tabs) {
        const torn = `commits.filter(({ cards, order }) => '' + Object.keys(cards).sort() !== '' + [...order].sort())`;
        expect(await page.evaluate(torn)).toEqual([]);
      }
      const before = await stateOf(a);
      await expectState(await restart(a, { storage, initial }), before);

      await b.evaluate(`store.set('user.seen', 1)`);
      await a.evaluate(`saving.clear(); store.reset(); saving.flush()`);
      await b.evaluate('saving.flush()');
      for (const page of tabs) await expectState(page, initial);
      await expectState(await restart(b, { storage, initial }), initial);
      expect(await a.evaluate('errors')).toEqual([]);
    });

    it('keeps a sign-out beside a tab that saves the user every 20 ms', async () => {
      const options = { initial: { user: null }, delay: 0 };
      const [busy, other] = [await tab(options), await tab(options)];
      await busy.evaluate(`store.set('user', { token: 'secret' });
        setInterval(() => store.dispatch('user', (user) => user && { ...user, at: Date.now() }), 20)`);
      await eventually(() => other.evaluate(`store.has('user.at')`)).toBe(true);
      await other.evaluate('saving.clear().then(() => store.reset())');
      await expectState(busy, { user: null });
      await busy.evaluate('saving.flush()');
      expect(await stateOf(await restart(other, { storage, ...options }))).toEqual({ user: null });
    });

    it('keeps the new keys of two tabs that save at the same moment and stop', async () => {
      const [a, b] = [await tab(), await tab()];
      await together(
        [a, `store.set('a', 1); saving.stop(); saving.flush()`],
        [b, `store.set('b', 2); saving.stop(); saving.flush()`],
      );
      await expectState(await restart(a, { storage }), { theme: 'light', a: 1, b: 2 });
    });
  });
}

describeInBothBrowsers('persist', ({ open, openScript }) => {
  const tab = async (options) => boot(await openScript(APP), options);

  it('saves to session storage as the page is left', async () => {
    const page = await tab({ storage: 'session', delay: 1e9 });
    await page.evaluate(
      `store.set('theme', 'dark'); addEventListener('pagehide', () => store.set('late', 1))`,
    );
    expect(await stateOf(await restart(page, { storage: 'session' }))).toEqual({
      theme: 'dark',
      late: 1,
    });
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

  it('keeps the earlier save when localStorage is full, and replaces a value that fills most of it', async () => {
    const page = await tab();
    await page.evaluate(`store.set('text', 'a'.repeat(3e6)); saving.flush()`);
    await page.evaluate(`store.set('text', 'b'.repeat(3e6)); saving.flush()`);
    await page.evaluate(`store.set('text', 'x'.repeat(6e6)); store.set('theme', 'dark')`);
    const failure = await page.evaluate(
      'saving.flush().catch(({ code, cause }) => [code, cause.name])',
    );
    expect(failure).toEqual(['SAVE_FAILED', 'QuotaExceededError']);
    await restart(page);
    expect(
      await page.evaluate(`[store.get('theme'), store.get('text') === 'b'.repeat(3e6)]`),
    ).toEqual(['dark', true]);
  });

  it('saves a write that follows its own localStorage.clear()', async () => {
    const page = await tab();
    await page.evaluate(`store.setAll({ theme: 'dark', user: 'Ann' }); saving.flush()`);
    await page.evaluate(`localStorage.clear(); store.set('user', 'Bob'); saving.flush()`);
    expect(await stateOf(page)).toEqual({ theme: 'dark', user: 'Bob' });
    expect(await stateOf(await restart(page))).toEqual({ theme: 'light', user: 'Bob' });
  });

  it.runIf(RUNS_ALL)(
    'has two tabs take turns at a value that fills most of localStorage',
    async () => {
      const [a, b] = [await tab(), await tab()];
      await a.evaluate(
        `store.set('doc', { a: '.'.repeat(2e6), b: '.'.repeat(2e6) }); saving.flush()`,
      );
      await eventually(() => b.evaluate(`store.has('doc')`)).toEqual(true);
      await b.evaluate(`store.set('theme', 'dark'); saving.flush()`);
      await eventually(() => a.evaluate(`store.get('theme')`)).toEqual('dark');
      const replace = (key) => `store.set('doc.${key}', '${key}'.repeat(2e6)); saving.flush()`;
      await together([a, replace('a')], [b, replace('b')]);
      const initials = (page) => page.evaluate(`store.get('doc.a')[0] + store.get('doc.b')[0]`);
      for (const page of [a, b]) {
        await eventually(() => initials(page)).toEqual('ab');
        expect(await page.evaluate('errors')).toEqual([]);
      }

      // The turn is b's, and a page that is being left cannot wait for it.
      await a.evaluate(`store.set('doc.a', 'z'.repeat(2e6)); saving.flush(); 0`);
      expect(await initials(await restart(a))).toEqual('zb');
    },
  );

  it('reopens an IndexedDB connection that was closed', async () => {
    const page = await tab({ storage: 'indexeddb' });
    await page.evaluate(`store.set('before', 1); saving.flush()`);
    await page.evaluate(
      `new Promise((done) => (indexedDB.open('espalier', 2).onsuccess = (event) => done(event.target.result.close())))`,
    );
    await page.evaluate(`store.set('after', 2); saving.flush()`);
    expect(await page.evaluate('[errors, localStorage.length]')).toEqual([[], 0]);
    expect(await stateOf(await restart(page, { storage: 'indexeddb' }))).toEqual({
      theme: 'light',
      before: 1,
      after: 2,
    });
  });

  it('in a Worker, reports that there is no localStorage, and shares IndexedDB with the page', async () => {
    const page = await tab({ storage: 'indexeddb' });
    const code = await bundle(`
      import { createStore } from './dist/index.mjs';
      import { persist } from './dist/persist.mjs';
      import { indexedDbStorage } from './dist/persist/indexeddb.mjs';
      const store = createStore();
      persist(store, { key: 'app', storage: indexedDbStorage() });
      persist(createStore(), { key: 'app', onError: ({ code }) => store.set('fault', code) });`);
    await page.evaluate(
      (code) => void (window.worker = new Worker(URL.createObjectURL(new Blob([code])))),
      code,
    );
    await expectState(page, { theme: 'light', fault: 'STORAGE_UNAVAILABLE' });
  });

  it('reports once in a sandboxed frame, where reading localStorage throws', async () => {
    const code = await bundle(`${APP}
      boot({});
      store.set('a', 1);
      parent.postMessage([errors, store.get()], '*');`);
    const outcome = await (
      await open()
    ).evaluate((code) => {
      const frame = Object.assign(document.createElement('iframe'), { sandbox: 'allow-scripts' });
      frame.srcdoc = `<script>${code.replaceAll('</script', '<\\/script')}</script>`;
      document.body.append(frame);
      return new Promise((done) => addEventListener('message', ({ data }) => done(data)));
    }, code);
    expect(outcome).toEqual([['STORAGE_UNAVAILABLE'], { theme: 'light', a: 1 }]);
  });
});

describeInBrowsers('persist and the back/forward cache', ({ openScript }) => {
  it.each(['local', 'indexeddb'])(
    'a page stays while another saves to %s, and catches up',
    async (storage) => {
      const tab = async () => boot(await openScript(APP), { storage });
      const [a, b] = [await tab(), await tab()];
      await a.evaluate(`addEventListener('pageshow', (event) => (window.cached = event.persisted));
      store.set('mine', 1); saving.flush()`);
      await a.goto(new URL('/elsewhere', a.url()).href);
      await b.evaluate(`store.set('theme', 'dark'); saving.flush()`);
      if (storage === 'local')
        await a.waitForFunction(`Object.values(localStorage).join().includes('dark')`);
      await a.evaluate('history.back()');
      const view = () => a.evaluate(`[window.cached, store.get()]`).catch(() => 'navigating');
      await eventually(view).toEqual([true, { theme: 'dark', mine: 1 }]);
    },
  );
});
