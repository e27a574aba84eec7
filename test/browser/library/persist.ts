import { expect, it } from 'vitest';
import { bundle, describeInBothBrowsers, describeInBrowsers, eventually } from '../browsers';

/** `boot(options)` starts an app, as the globals `store`, `saving`, `errors`, `commits` and `writes`. */
const APP = `
  import { createStore } from './dist/index.mjs';
  import { persist } from './dist/persist.mjs';
  import { indexedDbStorage } from './dist/persist/indexeddb.mjs';

  window.boot = ({ storage, initial = { theme: 'light' }, ...options }) => {
    Object.assign(window, { errors: [], commits: [], writes: 0 });
    for (const [{ prototype }, method] of [[Storage, 'setItem'], [IDBObjectStore, 'put']]) {
      const original = prototype[method];
      prototype[method] = function (...args) { writes++; return original.apply(this, args); };
    }
    window.store = createStore(initial);
    window.saving = persist(store, {
      key: 'app',
      storage: storage === 'indexeddb' ? indexedDbStorage() : storage,
      onError: (error) => errors.push(error.code),
      ...options,
    });
    return saving.ready.then(() => void store.onCommit(() => commits.push(store.get())));
  };`;

const boot = (page, options = {}) =>
  page.evaluate(`boot(${JSON.stringify(options)})`).then(() => page);
const stateOf = (page) => page.evaluate('store.get()');
const expectState = (page, state) => eventually(() => stateOf(page)).toEqual(state);
const restart = (page, options) => page.reload().then(() => boot(page, options));

/** Has each tab run its script at the same instant, and see nothing of the others meanwhile. */
function together(...scripts) {
  const moment = Date.now() + 150;
  return Promise.all(
    scripts.map(([page, script]) => page.evaluate(`while (Date.now() < ${moment}); ${script}`)),
  );
}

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

describeInBothBrowsers('leaving a page while IndexedDB is busy', ({ open, openScript }) => {
  const options = { storage: 'indexeddb', delay: 1e9 };
  const tab = async () => boot(await openScript(APP), options);

  /** Has another tab keep every transaction waiting. Gives the function that ends that. */
  async function occupy() {
    const other = await open();
    await other.evaluate(`new Promise((started) => {
      window.isBusy = true;
      indexedDB.open('espalier').onsuccess = ({ target }) => {
        const items = target.result.transaction('items', 'readwrite').objectStore('items');
        const ask = () => isBusy && (items.get('none').onsuccess = () => (started(), ask()));
        ask();
      };
    })`);
    return () => other.evaluate('isBusy = false');
  }

  /** A spare as a page leaves it. Every later release has to read this layout. */
  const leaveSpare = (page, time) =>
    page.evaluate(
      (key, text) => localStorage.setItem(key, text),
      'espalier:"espalier":app._log.k3x9a0qz.1',
      `${time} {"version":0,"time":${time},"seen":{},"edits":[{"op":"set","path":["user"],"value":"Ann"}]}`,
    );

  it('keeps every write, and leaves nothing in localStorage', async () => {
    const page = await tab();
    const release = await occupy();
    await page.evaluate(`store.set('theme', 'dark'); store.set('list', ['b']);
      addEventListener('pagehide', () => store.insert('list.0', 'a'))`);
    await page.reload();
    await release();
    expect(await stateOf(await boot(page, options))).toEqual({ theme: 'dark', list: ['a', 'b'] });
    expect(await page.evaluate('[errors, localStorage.length]')).toEqual([[], 0]);
  });

  it('keeps a save that was under way, and the write that builds on it', async () => {
    const page = await tab();
    // The record never reaches the database, as when its transaction is aborted with the page.
    await page.evaluate(`new Promise((sent) => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (text, key) {
        if (!key.includes('._log.')) return put.call(this, text, key);
        Object.defineProperty(this.transaction, 'oncomplete', { set: sent });
        return this.get(key);
      };
      store.set('list', ['b']);
      saving.flush();
    }).then(() => store.insert('list.0', 'a'))`);
    expect(await stateOf(await restart(page, options))).toEqual({
      theme: 'light',
      list: ['a', 'b'],
    });
  });

  it('shows the writes in a tab that stays open', async () => {
    const [leaving, staying] = [await tab(), await tab()];
    const release = await occupy();
    await leaving.evaluate(`store.set('theme', 'dark')`);
    await leaving.reload();
    await release();
    await expectState(staying, { theme: 'dark' });
  });

  it('keeps no write without the one before it, if that is too long for localStorage', async () => {
    const page = await tab();
    const release = await occupy();
    await page.evaluate(`store.set('list', ['b'.repeat(3e5)]);
      addEventListener('pagehide', () => store.insert('list.0', 'a'))`);
    await page.reload();
    expect(await page.evaluate('localStorage.length')).toBe(0);
    await release();
  });

  it('loads a spare, but none from before clear() or the deletion of the database', async () => {
    const page = await tab();
    const time = Date.now() + 1;
    await leaveSpare(page, time);
    expect(await stateOf(await restart(page, options))).toEqual({ theme: 'light', user: 'Ann' });

    for (const wipe of [
      'saving.clear()',
      `new Promise((done) => (indexedDB.deleteDatabase('espalier').onsuccess = () => done()))`,
    ]) {
      await page.evaluate(wipe);
      await leaveSpare(page, time);
      expect(await stateOf(await restart(page, options))).toEqual({ theme: 'light' });
      expect(await page.evaluate('localStorage.length')).toBe(0);
    }
  });
});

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

  it('has two tabs take turns at a value that fills most of localStorage', async () => {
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
  });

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

describeInBrowsers(
  'persist and the back/forward cache',
  ({ openScript }) => {
    it('catches up on a return', async () => {
      const [a, b] = [await boot(await openScript(APP)), await boot(await openScript(APP))];
      await a.evaluate(
        `addEventListener('pageshow', (event) => (window.cached = event.persisted))`,
      );
      await a.goto(new URL('/elsewhere', a.url()).href);
      await b.evaluate(`store.set('theme', 'dark'); saving.flush()`);
      await a.waitForFunction(`Object.values(localStorage).join().includes('dark')`);
      await a.evaluate('history.back()');
      const view = () =>
        a.evaluate(`[window.cached, store.get('theme')]`).catch(() => 'navigating');
      await eventually(view).toEqual([true, 'dark']);
    });
  },
  { browsers: ['Chromium'] },
);

describeInBothBrowsers('indexedDbStorage', ({ openScript }) => {
  it('gives a large item back, every time', async () => {
    const page = await openScript(`
      import { indexedDbStorage } from './dist/persist/indexeddb.mjs';
      window.readBack = async () => {
        const storage = indexedDbStorage();
        // Random, since Chromium keeps what compresses well inline.
        const text = Array.from({ length: 60_000 }, Math.random).join();
        await storage.setItem('large', text);
        const matches = [];
        while (matches.length < 5) matches.push((await storage.getItem('large')) === text);
        return matches;
      };`);
    expect(await page.evaluate('readBack()')).toEqual(Array(5).fill(true));
  });
});
