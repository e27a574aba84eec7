// Tabs on a Web Storage that lags, when a save has to go straight into its page.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedStorage } from './shared-storage';
import { memoryStorage, reopen, sizeOf, start } from './storages';

const LAG = 200;

beforeEach(() => vi.useFakeTimers({ now: 1e12 }));
afterEach(() => vi.useRealTimers());

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

/** A storage in which an earlier tab has left `values`. */
async function browserWith(values, options) {
  const shared = sharedStorage({ lag: LAG, random: () => 1 });
  function open() {
    const [storage, line] = shared.connect();
    return { ...start(storage, {}, options), crash: () => (line.callsLeft = 0) };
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

it('a lone tab saves a removal at once in a storage that is full to the last character', async () => {
  const browser = await browserWith({ list: Array.from({ length: 30 }, (_, n) => 1e6 + n) });
  browser.leaveRoom(0);
  const { store, flush, codes } = browser.open();
  store.dispatch('list', (list) => void list.splice(0, 5));
  flush();
  expect([browser.stored().list.length, codes()]).toEqual([25, []]);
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

it('clear deletes the turn too', async () => {
  const browser = await browserWith({ theme: 'light' });
  expect(browser.contents()).toHaveProperty(['app._turn']);
  await browser.open().clear();
  expect(browser.contents()).toEqual({});
});
