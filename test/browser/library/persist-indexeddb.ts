import { expect, it } from 'vitest';
import { describeInBothBrowsers, describeInBrowsers, eventually } from '../browsers';
import { APP, boot, expectState, restart, stateOf } from './persist-app';

/** Gives all the text in the database. */
const STORED = `new Promise((done) => {
  indexedDB.open('espalier').onsuccess = ({ target: { result } }) => {
    result.transaction('items').objectStore('items').getAll().onsuccess = ({ target }) => done(target.result.join());
    result.close();
  };
})`;

describeInBrowsers('leaving a page while IndexedDB is busy', ({ open, openScript }) => {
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

  /** The copy of a record, as a page leaves it. Every later release has to read this layout. */
  const leaveCopy = (page, time) =>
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
    await page.evaluate(`store.set('list', ['b'.repeat(6e6)]);
      addEventListener('pagehide', () => store.insert('list.0', 'a'))`);
    await page.reload();
    expect(await page.evaluate('localStorage.length')).toBe(0);
    await release();
  });

  it('keeps a first edit that saves 10,000 defaults with it', async () => {
    const card = (n) => [`c${n}`, { title: `Card number ${n}`, column: 'Backlog', points: 1 }];
    const cards = Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => card(n)));
    const page = await boot(await openScript(APP), { ...options, initial: { cards } });
    const release = await occupy();
    await page.evaluate(`store.set('cards.c7.points', 5); saving.flush(); 0`);
    await page.reload();
    await release();
    await boot(page, options);
    expect(
      await page.evaluate(`[store.keys('cards').length, store.get('cards.c7.points')]`),
    ).toEqual([10_000, 5]);
  });

  it('keeps a sign-out that is followed at once by a redirect', async () => {
    const page = await tab();
    await page.evaluate(`store.set('token', 'secret'); saving.flush()`);
    const release = await occupy();
    await Promise.all([
      page.waitForNavigation(),
      page.evaluate(
        `saving.clear(); store.reset(); location.replace(location.pathname + '?login')`,
      ),
    ]);
    await release();
    expect(await stateOf(await boot(page, options))).toEqual({ theme: 'light' });
    await eventually(() => page.evaluate(STORED)).not.toContain('secret');
  });

  it('keeps the writes of a page that had not loaded, on top of what is stored', async () => {
    const initial = { list: [] };
    const page = await boot(await openScript(APP), { ...options, initial });
    await page.evaluate(`store.set('list', ['stored']); saving.flush()`);
    await page.reload();
    const release = await occupy();
    await page.evaluate(`boot(${JSON.stringify({ ...options, initial })});
      store.insert('list.0', 'early'); store.set('user.name', 'Ann')`);
    await page.reload();
    await release();
    const state = { list: ['stored', 'early'], user: { name: 'Ann' } };
    expect(await stateOf(await boot(page, { ...options, initial }))).toEqual(state);
    await page.evaluate('saving.flush()');
    expect(await stateOf(await restart(page, { ...options, initial }))).toEqual(state);
  });

  it('loads a copy from localStorage, but none from before clear() or the deletion of the database', async () => {
    const page = await tab();
    const time = Date.now() + 1;
    await leaveCopy(page, time);
    expect(await stateOf(await restart(page, options))).toEqual({ theme: 'light', user: 'Ann' });

    for (const wipe of [
      'saving.clear()',
      `new Promise((done) => (indexedDB.deleteDatabase('espalier').onsuccess = () => done()))`,
    ]) {
      await page.evaluate(wipe);
      await leaveCopy(page, time);
      expect(await stateOf(await restart(page, options))).toEqual({ theme: 'light' });
      expect(await page.evaluate('localStorage.length')).toBe(0);
    }
  });
});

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

describeInBrowsers('persist and other users of the database', ({ open, openScript }) => {
  const options = { storage: 'indexeddb' };

  it('uses one that a bare open has left empty', async () => {
    const page = await openScript(APP);
    await page.evaluate(
      `new Promise((done) => (indexedDB.open('espalier').onsuccess = ({ target }) => done(target.result.close())))`,
    );
    await (await boot(page, options)).evaluate(`store.set('theme', 'dark'); saving.flush()`);
    expect(await stateOf(await restart(page, options))).toEqual({ theme: 'dark' });
  });

  it('has flush reject while a deletion is blocked, and saves once that has ended', async () => {
    const [page, other] = [await boot(await openScript(APP), options), await open()];
    // Firefox does not always send `blocked`, so this waits for the page to close its connection.
    await page.evaluate(`const { close } = IDBDatabase.prototype;
      IDBDatabase.prototype.close = function () { window.hasClosed = true; close.call(this); }; 0`);
    await other.evaluate(`indexedDB.open('espalier').onsuccess = ({ target }) => {
      window.database = target.result;
      indexedDB.deleteDatabase('espalier');
    }; 0`);
    await eventually(() => page.evaluate('window.hasClosed')).toBe(true);
    const failure = page.evaluate(
      `store.set('theme', 'dark'); saving.flush().catch(({ message }) => message)`,
    );
    expect(await failure).toContain('another tab may be blocking it');
    await other.evaluate('database.close()');
    await eventually(() => page.evaluate(`saving.flush().then(() => 'saved', String)`)).toBe(
      'saved',
    );
    expect(await stateOf(await restart(page, options))).toEqual({ theme: 'dark' });
  });
});

describeInBrowsers(
  'persist in an IndexedDB that is full',
  ({ openScript, origin, browser }) => {
    it('keeps the earlier save, reports the failure, and can be cleared', async () => {
      const page = await openScript(APP);
      if (browser === 'Chromium') {
        const session = await page.createCDPSession();
        await session.send('Storage.overrideQuotaForOrigin', {
          origin: origin(),
          quotaSize: 500_000,
        });
      }
      await boot(page, { storage: 'indexeddb' });
      // Random, since Chromium compresses what it stores.
      const fill = `(async () => {
        for (let n = 0; n < 200; n++) {
          store.set(['texts', 't' + n], Array.from({ length: 3000 }, Math.random).join());
          const error = await saving.flush().catch((error) => error);
          if (error) return [n, error.code, error.cause.name];
        }
      })()`;
      const [count, ...failure] = await page.evaluate(fill);
      expect([count > 0, ...failure]).toEqual([true, 'SAVE_FAILED', 'QuotaExceededError']);

      const other = await boot(await openScript(APP), { storage: 'indexeddb' });
      expect(await other.evaluate(`[store.keys('texts').length, errors]`)).toEqual([count, []]);
      await other.evaluate('saving.clear()');
      expect(await other.evaluate(STORED)).not.toContain('texts');
    });
  },
  { prefs: { 'dom.quotaManager.temporaryStorage.fixedLimit': 2000 } },
);
