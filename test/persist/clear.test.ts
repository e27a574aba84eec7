// What `clear` leaves of another program's text, and what a sign-out leaves in the storage.
import { describe, expect, it } from 'vitest';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

/** The same storage, able to list its keys as Web Storage does. */
const listing = (storage) => ({
  ...storage,
  key: (at) => [...storage.data.keys()][at],
  get length() {
    return storage.data.size;
  },
});

describe.each([
  ['lists its keys', listing],
  ['cannot list its keys', (storage) => storage],
])('in a storage that %s, clear', (_, wrap) => {
  it.each(['dark', 'U2FsdGVkX1+abc==', '', '0', 'null', '{"format":"A4"}'])(
    "leaves another program's %j, before and after a save",
    async (text) => {
      const storage = memoryStorage({ app: text, 'app._corrupt1': 'a backup' });
      const { store, flush, clear } = start(wrap(storage));
      await clear();
      expect(storage.contents()).toEqual({ app: text });
      store.set('a', 1);
      await flush();
      await clear();
      await clear();
      expect(storage.contents()).toEqual({ app: text });
    },
  );

  it("deletes another program's text that adopt would bring back", async () => {
    const storage = memoryStorage({ app: 'dark' });
    await start(wrap(storage), {}, { adopt: JSON.parse }).clear();
    expect(storage.contents()).toEqual({});
  });

  it.each(['broken', '{"someone":"else"}'])('deletes a header damaged to %j', async (text) => {
    const format1 = { 'app@index1': '[".a"]', 'app@.a': '{"version":0,"value":1}' };
    for (const items of [format1, storageWith({ a: 1 }).contents()]) {
      const storage = memoryStorage({ ...items, app: text });
      await start(wrap(storage)).clear();
      expect(storage.contents()).toEqual({});
    }
  });

  it("deletes the backups of format 1, and no other key's items", async () => {
    const others = { 'app@corruption.example': '1', 'app@user': '2', apple: '3' };
    const backups = { 'app@corrupt1': 'a', 'app@corrupt2': 'b', 'app@.a@corrupt1': 'c' };
    const storage = memoryStorage({ ...others, ...backups, 'app@index1': '[".a"]' });
    await start(wrap(storage)).clear();
    expect(storage.contents()).toEqual(others);
  });

  it('deletes a header that was cut short, with nothing beside it', async () => {
    const storage = memoryStorage({ app: '{"format":1,"version":2,"pending":{".token":"secr' });
    await start(wrap(storage)).clear();
    expect(storage.contents()).toEqual({});
  });
});

describe('clear and then reset', () => {
  const defaults = { theme: 'light', user: { name: '', token: '' } };
  const later = { theme: 'auto', user: { name: 'Guest', token: '' } };
  const signedIn = { theme: 'dark', user: { name: 'Ann', token: 'secret' } };

  it.each([{}, { paths: ['theme', 'user.name'] }, { paths: [''] }, { exclude: ['user.token'] }])(
    "let a later release's defaults show, with %j",
    async (options) => {
      for (const wrap of [(storage) => storage, slow]) {
        const storage = storageWith(signedIn, defaults, options);
        const { store, ready, clear, flush } = start(wrap(storage), defaults, options);
        await ready;
        clear();
        store.reset();
        await flush();
        expect([store.get(), reopen(storage, later, options)]).toEqual([defaults, later]);
      }
    },
  );

  it('do so for a state that is an array', () => {
    const storage = storageWith({ 0: 'mine' }, ['old']);
    const { store, clear, flush } = start(storage, ['old']);
    clear();
    store.reset();
    flush();
    expect(reopen(storage, ['new'])).toEqual(['new']);
  });

  it.each([true, false])('keep the edit that follows, with a save between: %s', (isSaved) => {
    const storage = storageWith(signedIn, defaults);
    const { store, clear, flush } = start(storage, defaults);
    clear();
    store.reset();
    if (isSaved) flush();
    store.set('user.name', 'Bob');
    flush();
    expect(reopen(storage, later)).toEqual({ theme: 'auto', user: { name: 'Bob', token: '' } });
  });

  it('leave the defaults in a writer that had seen the clear', () => {
    const storage = storageWith(signedIn, defaults);
    const [first, second] = [start(storage, defaults), start(storage, defaults)];
    function save({ store, flush }, n) {
      store.set('n', n);
      flush();
    }
    first.clear();
    save(first, 1);
    save(second, 2);
    first.store.reset();
    first.flush();
    save(second, 3);
    expect(second.store.get()).toEqual({ ...defaults, n: 3 });
  });

  it('forget the old user also where the save has to be made shorter', () => {
    const options = { paths: ['user.profile'] };
    const initial = { user: { profile: { name: '', token: '' } } };
    const storage = storageWith({ 'user.profile': signedIn.user }, initial, options);
    const { store, clear, flush } = start(storage, initial, options);
    storage.before = (_, key, text) => {
      if (key.includes('_log') && text?.includes('profile')) throw new Error('quota');
    };
    clear();
    store.reset();
    flush();
    storage.before = () => {};
    store.set('user.profile.name', 'Bob');
    flush();
    expect(reopen(storage, initial, options).user.profile).toEqual({ name: 'Bob', token: '' });
  });

  it('store the starting values again with saveInitial', () => {
    const storage = storageWith(signedIn, defaults);
    const { store, clear, flush } = start(storage, defaults, { saveInitial: true });
    clear();
    store.reset();
    flush();
    expect(reopen(storage, later)).toEqual(defaults);
  });
});

it('a stored value that the user sets back to its default stays their choice', () => {
  const storage = storageWith({ theme: 'dark' });
  const { store, flush } = start(storage, { theme: 'light' });
  store.set('theme', 'light');
  flush();
  expect(reopen(storage, { theme: 'auto' })).toEqual({ theme: 'light' });
});
