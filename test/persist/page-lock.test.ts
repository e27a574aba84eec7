// Tabs on a Web Storage that lags, when a save has to go straight into its page.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedStorage } from './shared-storage';
import { memoryStorage, reopen, sizeOf, start } from './storages';

const LAG = 200;

beforeEach(() => vi.useFakeTimers({ now: 1e12 }));
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

/** A storage in which an earlier tab has left `values`. */
async function browserWith(values, options) {
  const shared = sharedStorage({ lag: LAG, random: () => 1 });
  function open(own = options) {
    const [storage, line] = shared.connect();
    return { ...start(storage, {}, own), storage, crash: () => (line.callsLeft = 0) };
  }
  const earlier = open();
  earlier.store.setAll(values);
  earlier.flush();
  await pass(5000);
  earlier.stop();
  await pass(5000);
  return {
    open,
    contents: shared.contents,
    stored: () => reopen(memoryStorage(shared.contents()), {}, options),
    leaveRoom: (room) => (shared.weather.quota = sizeOf(shared.contents()) + room),
  };
}

/** Two tabs that have each saved, and have been quiet since. The second saved last. */
async function twoTabs(browser) {
  const tabs = [browser.open(), browser.open()];
  for (const [at, { store, flush }] of tabs.entries()) {
    store.set('visits', at);
    flush();
    await pass(10_000);
  }
  return tabs;
}

describe.each([
  ['the codec', {}],
  ['a serializer', { serializer: JSON }],
])('with %s, an edit stays on its item', (_, options) => {
  const long = { id: 'long', text: 'x'.repeat(150_000) };

  it.each([
    ['inserts', (list) => void list.unshift(long), ['long', 'a', 'b!', 'c']],
    ['removes', (list) => void [list.shift(), list.push(long)], ['b!', 'c', 'long']],
    ['moves', (list) => void list.push(list.shift(), long), ['b!', 'c', 'a', 'long']],
    ['replaces', () => [long, { id: 'new' }], ['long', 'new']],
  ])('when a save that %s items goes into the page at that moment', async (_, update, expected) => {
    const browser = await browserWith({ list: [{ id: 'a' }, { id: 'b' }, { id: 'c' }] }, options);
    const [one, other] = [browser.open(), browser.open()];
    one.store.dispatch('list', update);
    await one.flush();
    expect(Object.keys(browser.contents()).filter((key) => key.includes('_log'))).toEqual([]);
    one.crash();
    other.store.set('list.1.mark', '!');
    await other.flush();

    const labels = ({ list }) => list.map(({ id, mark = '' }) => id + mark);
    expect(labels(browser.stored())).toEqual(expected);
    await pass(10_000);
    other.stop();
    expect([labels(browser.stored()), other.codes()]).toEqual([expected, []]);
  });
});

describe('two tabs with no room for a record', () => {
  const text = (letter) => letter.repeat(5000);
  const values = { doc: { a: text('.'), b: text('.') } };

  it('take turns, so a flushed save outlives its tab', async () => {
    const browser = await browserWith(values);
    const tabs = await twoTabs(browser);
    browser.leaveRoom(2000);
    const saves = ['a', 'b'].map((key, at) => {
      tabs[at].store.set(['doc', key], text(key));
      return tabs[at].flush().then(tabs[at].crash);
    });
    await pass(10_000);
    await Promise.all(saves);
    expect(browser.stored().doc).toEqual({ a: text('a'), b: text('b') });
  });

  it('report nothing while one waits for its turn, and save its other entries at once', async () => {
    const browser = await browserWith(values);
    const [tab] = await twoTabs(browser);
    browser.leaveRoom(2000);
    tab.store.set('doc.a', text('a'));
    tab.store.set('theme', 'dark');
    const saved = tab.flush();
    expect(browser.stored()).toMatchObject({ ...values, theme: 'dark' });
    expect(tab.status.get()).toMatchObject({ unsaved: true, error: undefined });
    await pass(2000);
    await saved;
    expect([browser.stored().doc.a, tab.codes()]).toEqual([text('a'), []]);
  });

  it('report a save that does not fit even then', async () => {
    const browser = await browserWith(values);
    const [tab] = await twoTabs(browser);
    browser.leaveRoom(2000);
    tab.store.set('doc.c', text('c'));
    const refused = expect(tab.flush()).rejects.toMatchObject({ code: 'SAVE_FAILED' });
    await pass(20_000);
    await refused;
    expect([browser.stored().doc, tab.codes()]).toEqual([values.doc, ['SAVE_FAILED']]);
  });

  it('finish the last save after stop, and leave the turn free', async () => {
    const browser = await browserWith(values);
    const [tab] = await twoTabs(browser);
    browser.leaveRoom(2000);
    tab.store.set('doc.a', text('a'));
    tab.stop();
    const saved = tab.flush();
    await pass(3000);
    await saved;
    const next = browser.open();
    next.store.set('doc.b', text('b'));
    next.flush();
    expect(browser.stored().doc).toEqual({ a: text('a'), b: text('b') });
  });

  it('finish the last save at once if the page is left after stop', async () => {
    vi.stubGlobal('document', new EventTarget());
    const browser = await browserWith(values);
    const [tab] = await twoTabs(browser);
    vi.stubGlobal('window', new EventTarget());
    browser.leaveRoom(2000);
    tab.store.set('doc.a', text('a'));
    tab.stop();
    window.dispatchEvent(new Event('pagehide'));
    expect(browser.stored().doc.a).toBe(text('a'));
  });

  it('still wait for the turn long after clear has ended a wait', async () => {
    const browser = await browserWith(values);
    const [tab, other] = await twoTabs(browser);
    browser.leaveRoom(2000);
    tab.store.set('doc.a', text('a'));
    tab.flush();
    await tab.clear();
    await pass(10_000);
    other.store.setAll(values);
    await pass(10_000);
    tab.store.set('doc.b', text('b'));
    const saved = tab.flush();
    await Promise.all([saved, pass(3000)]);
    expect([browser.stored().doc.b, tab.codes()]).toEqual([text('b'), []]);
  });

  it.each(['', 'null', '["k3x9a0qz",9e15]'])('get over a turn that reads %j', async (damage) => {
    const shared = sharedStorage({ lag: LAG, random: () => 1 });
    const [storage] = shared.connect();
    const tab = start(storage);
    tab.store.setAll(values);
    await pass(10_000);
    storage.setItem('app._turn', damage);
    shared.weather.quota = sizeOf(shared.contents()) + 2000;
    tab.store.set('doc.a', text('a'));
    await pass(2500);
    expect([reopen(memoryStorage(shared.contents())).doc.a, tab.codes()]).toEqual([text('a'), []]);
  });
});

it('a huge value from a tab without the turn leaves room to replace it', async () => {
  const browser = await browserWith({ theme: 'light' });
  const [tab] = await twoTabs(browser);
  browser.leaveRoom(2e6);
  for (const letter of 'ab') {
    tab.store.set('cache', letter.repeat(1.5e6));
    await pass(5000);
  }
  expect([browser.stored().cache.slice(0, 3), tab.codes()]).toEqual(['bbb', []]);
});

it('a huge value saved beside one that cannot be stored leaves room to replace it', async () => {
  const browser = await browserWith({ theme: 'light' });
  const tab = browser.open();
  browser.leaveRoom(2e6);
  tab.store.set('callback', { run() {} });
  for (const letter of 'ab') {
    tab.store.set('cache', letter.repeat(1.5e6));
    await pass(5000);
  }
  expect([browser.stored().cache.slice(0, 3), tab.codes()]).toEqual(['bbb', ['NOT_SERIALIZABLE']]);
});

it('a lone tab saves a removal at once in a storage that is full to the last character', async () => {
  const browser = await browserWith({ list: Array.from({ length: 30 }, (_, n) => 1e6 + n) });
  browser.leaveRoom(0);
  const { store, flush, codes } = browser.open();
  store.dispatch('list', (list) => void list.splice(0, 5));
  flush();
  expect([browser.stored().list.length, codes()]).toEqual([25, []]);
});

describe('a tab still counts as alone', () => {
  const list = Array.from({ length: 30 }, (_, n) => 1e6 + n);

  function expectRemovalSaved(browser, { store, flush }) {
    browser.leaveRoom(0);
    store.dispatch('list', (list) => void list.splice(0, 5));
    flush().catch(() => {});
    expect(browser.stored().list).toHaveLength(25);
  }

  it('when the storage lists its keys in another order', async () => {
    const browser = await browserWith({ list, notes: 'x'.repeat(50_000) });
    const tab = browser.open();
    const { key } = tab.storage;
    const keys = () => Array.from({ length: tab.storage.length }, (_, at) => key(at));
    tab.storage.key = (at) => keys().reverse()[at];
    for (const visits of [1, 2, 3]) {
      tab.store.set('visits', visits);
      await pass(500);
    }
    await pass(10_000);
    expectRemovalSaved(browser, tab);
  });

  it('after it has emptied the storage itself', async () => {
    const browser = await browserWith({ theme: 'light' });
    const { store, storage, flush } = browser.open();
    for (const key of Object.keys(browser.contents())) storage.removeItem(key);
    store.set('cache', 'x'.repeat(1.5e6));
    flush();
    expect(Object.keys(browser.stored())).toEqual(['cache']);
  });

  it('while a value that cannot be stored is held back', async () => {
    const browser = await browserWith({ list });
    const tab = browser.open();
    tab.store.set('visits', 1);
    await pass(10_000);
    tab.store.set('callback', { run() {} });
    tab.store.set('visits', 2);
    await pass(100);
    expectRemovalSaved(browser, tab);
    expect(tab.codes()).toEqual(['NOT_SERIALIZABLE']);
  });
});

describe('after a tab has crashed with the turn', () => {
  async function crashedWith(values) {
    const browser = await browserWith(values);
    const tab = browser.open();
    tab.store.set('visits', 1);
    await pass(10_000);
    tab.crash();
    return browser;
  }
  const textOf = (browser) => JSON.stringify(browser.contents());

  it.each([
    ['saves nothing', {}],
    ['saves at once', { visits: 2 }],
  ])('what is excluded is deleted by a tab that %s', async (_, values) => {
    const browser = await crashedWith({ user: { name: 'Ada', token: 'secret' } });
    browser.open({ exclude: ['user.token'] }).store.setAll(values);
    await pass(3000);
    expect(textOf(browser)).not.toContain('secret');
    expect(browser.stored().user).toEqual({ name: 'Ada' });
  });

  it('what a migration has dropped is deleted', async () => {
    const browser = await crashedWith({ notes: 'x'.repeat(100), token: 'secret' });
    browser.open({ version: 1, migrate: ({ notes }) => ({ notes: [notes] }) });
    await pass(10_000);
    expect(textOf(browser)).not.toContain('secret');
  });

  it('a tab that meets a newer version stops asking for it', async () => {
    const browser = await crashedWith({ theme: 'light' });
    const tab = browser.open();
    tab.store.set('theme', 'dark');
    await pass(200);
    const newer = browser.open({ version: 1, migrate: (state) => state });
    newer.stop();
    await pass(20_000);
    expect([tab.codes(), vi.getTimerCount()]).toEqual([['NEWER_VERSION'], 0]);
  });
});

it('a page does not keep a long trace', async () => {
  const browser = await browserWith({ list: [] });
  const { store, flush } = browser.open();
  store.dispatch('list', (list) => void list.push(...Array(3000).keys()));
  flush();
  const size = JSON.stringify(store.get()).length;
  expect(sizeOf(browser.contents())).toBeGreaterThan(2 * size);
  await pass(5000);
  expect(sizeOf(browser.contents())).toBeLessThan(1.1 * size);
  expect(browser.stored()).toEqual(store.get());
});

it('a tab finds the save of another whose entry in the catalog it has overwritten', async () => {
  const browser = await browserWith({ list: [{ id: 'a' }, { id: 'b' }] });
  const [one, other] = [browser.open(), browser.open()];
  one.store.insert('list.0', { id: 'new' });
  await one.flush();
  one.crash();
  for (const wait of [LAG / 2, 500, 500]) {
    await pass(wait);
    other.store.set('waited', Date.now());
    await other.flush();
  }
  expect(other.store.get('list.0.id')).toBe('new');
});

it('a short visit after a crash frees the turn', async () => {
  const browser = await browserWith({ visits: 0 });
  for (const visits of [1, 2, 3]) {
    const tab = browser.open();
    tab.store.set('visits', visits);
    tab.flush();
    if (visits === 1) tab.crash();
    tab.stop();
    await pass(5000);
  }
  expect(browser.contents()['app._state.visits']).toContain('"visits":3');
});

it('clear deletes the turn too', async () => {
  const browser = await browserWith({ theme: 'light' });
  expect(browser.contents()).toHaveProperty(['app._turn']);
  await browser.open().clear();
  expect(browser.contents()).toEqual({});
});
