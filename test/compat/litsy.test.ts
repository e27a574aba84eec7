import { Store } from 'espalier/compat/litsy';
import { JSDOM } from 'jsdom';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { seen, throwsOnce, UNSAFE_PATHS } from './support';

const QUOTA = 20_000;
const open = (persist = true) => new Store({ storeName: 'app', persist });

/** Forgets every store in memory, as a reload does. */
function reload(persist = true) {
  delete globalThis[Symbol.for('espalier.stores')];
  return open(persist);
}

const settled = () => new Promise((resolve) => setTimeout(resolve));

beforeEach(() => {
  const { window } = new JSDOM('', { url: 'http://localhost', storageQuota: QUOTA });
  vi.stubGlobal('localStorage', window.localStorage);
  vi.stubGlobal('sessionStorage', window.sessionStorage);
  delete globalThis[Symbol.for('espalier.stores')];
});
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test.each([true, false])('with persist: %s, a set has saved to that storage alone', (persist) => {
  open(persist).setState('data.user.name', 'Ada');
  expect(reload(persist).getState('data.user')).toEqual({ name: 'Ada' });
  expect((persist ? sessionStorage : localStorage).length).toBe(0);
  expect(open(!persist).getState('data')).toBeUndefined();
});

test('with no storage, the state is kept in memory', () => {
  vi.unstubAllGlobals();
  const errors = vi.spyOn(console, 'error');
  open().setState('n', 1);
  expect(open().getState('n')).toBe(1);
  expect(errors).not.toHaveBeenCalled();
});

test('a set is heard above, at and below its name, changed or not', () => {
  const app = open();
  const listeners = ['a', 'a.b', 'a.b.c', 'a.other'].map((name) => {
    const listener = vi.fn();
    app.subscribe(name, 'view', listener);
    return listener;
  });
  app.setState('a.b', 1);
  app.setState('a.b', 1);
  expect(listeners.map(seen)).toEqual([[{ b: 1 }, { b: 1 }], [1, 1], [undefined, undefined], []]);
});

test.each(['n', 'a.n'])(
  'a subscriber name has one callback on %s, until it unsubscribes',
  (name) => {
    const app = open();
    const [replaced, current, other] = [vi.fn(), vi.fn(), vi.fn()];
    app.subscribe(name, 'view', replaced);
    app.subscribe(name, 'view', current);
    app.subscribe(name, 'other', other);
    app.setState(name, 1);
    app.unsubscribe(name, 'view');
    app.unsubscribe('unknown', 'other');
    app.setState(name, 2);
    expect([replaced, current, other].map(seen)).toEqual([[], [1], [1, 2]]);
  },
);

test('stores of one name share state and subscribers, and other names do not', () => {
  const listener = vi.fn();
  open().subscribe('n', 'view', listener);
  open().setState('n', 1);
  new Store({ storeName: 'other', persist: true }).setState('n', 2);
  expect([seen(listener), open().getState('n')]).toEqual([[1], 1]);
});

test('a write through the native store is heard and saved', () => {
  const listener = vi.fn();
  open().subscribe('a.b', 'view', listener);
  open().store.set('a.b', 1);
  expect([seen(listener), reload().getState('a.b')]).toEqual([[1], 1]);
});

test('an object that is changed in place and set again is saved, and heard once', () => {
  const [app, list, listener] = [open(), [1], vi.fn()];
  app.setState('list', list);
  app.subscribe('list', 'view', listener);
  list.push(2);
  app.setState('list', list);
  expect(app.getState('list')).toBe(list);
  expect([seen(listener), reload().getState('list')]).toEqual([[[1, 2]], [1, 2]]);
});

test('a class instance or a function is saved as JSON saves it', () => {
  class User {
    name = 'Ada';
    greet = () => {};
  }
  open().setState('user', new User());
  open().setState('when', new Date(0));
  expect(reload().store.get()).toStrictEqual({ user: { name: 'Ada' }, when: new Date(0) });
});

test('a Date stays one beside a value that only JSON can save', () => {
  class User {
    name = 'Ada';
  }
  const when = new Date(0);
  open().store.setAll({ when, box: { list: [new User(), when], none: undefined, run() {} } });
  const box = { list: [{ name: 'Ada' }, when], none: undefined };
  expect(reload().store.get()).toStrictEqual({ when, box });
});

test.each([['text'], [['item']]])('a name that runs through %j keeps both values', (parent) => {
  const listener = vi.fn();
  open().subscribe('user.name', 'view', listener);
  open().store.set('user', parent, { silent: true });
  open().setState('user.name', 'Ada');
  open().setState('user.name', 'Grace');
  expect(seen(listener)).toEqual(['Ada', 'Grace']);
  expect([reload().getState('user'), open().getState('user.name')]).toEqual([parent, 'Grace']);
});

test('a subscriber that throws stops neither the others nor the save', () => {
  const listener = vi.fn();
  open().subscribe('n', 'thrower', throwsOnce());
  open().subscribe('n', 'view', listener);
  expect(() => open().setState('n', 1)).toThrow('subscriber failed');
  expect([seen(listener), reload().getState('n')]).toEqual([[1], 1]);
});

test('a full storage is reported, and keeps the earlier save', () => {
  const errors = vi.spyOn(console, 'error').mockImplementation(() => {});
  open().setState('text', 'short');
  open().setState('text', 'x'.repeat(QUOTA));
  expect(open().getState('text').length).toBe(QUOTA);
  expect(seen(errors).map(({ code }) => code)).toEqual(['SAVE_FAILED']);
  expect(reload().getState('text')).toBe('short');
});

test('a cycle cannot be saved, and the earlier save stays', () => {
  const errors = vi.spyOn(console, 'error').mockImplementation(() => {});
  const loop = {};
  open().setState('value', loop);
  loop.self = loop;
  expectRefusal('NOT_SERIALIZABLE', () => open().setState('value', loop));
  open().setState('value', { loop });
  expect(seen(errors).map(({ code }) => code)).toEqual(['NOT_SERIALIZABLE']);
  expect(reload().getState('value')).toEqual({});
});

test.each(UNSAFE_PATHS)('%s is refused', (name) => {
  expectRefusal('UNSAFE_KEY', () => open().setState(name, { polluted: true }));
  expect({}.polluted).toBeUndefined();
});

test('bad arguments are refused', () => {
  expectRefusal('INVALID_ARGUMENT', () => new Store());
  expectRefusal('INVALID_ARGUMENT', () => open().subscribe('n', () => {}));
  expectRefusal('INVALID_PATH', () => open().getState());
});

describe('what litsy had stored', () => {
  const old = (states) => JSON.stringify({ states });

  test.each([true, false])('is taken over and left in place, with persist: %s', async (persist) => {
    const storage = persist ? localStorage : sessionStorage;
    const text = old({ 'data.user.name': 'Ada', 'data.token': 'secret', n: 0 });
    storage.setItem('app', text);
    const expected = { data: { user: { name: 'Ada' }, token: 'secret' }, n: 0 };
    expect(open(persist).store.get()).toEqual(expected);
    await settled();
    expect(reload(persist).store.get()).toEqual(expected);
    expect(storage.getItem('app')).toBe(text);
  });

  test('reads the same under every name, even names that clash or are unsafe', async () => {
    const states = JSON.parse(`{
      "user.name": "Grace", "user": {"name": "Ada"}, "a": null, "a.b": 1, "a.b.c": 2, "": 3, "x..y": 4,
      "__proto__": {"polluted": true}, "constructor.prototype.polluted": 5
    }`);
    localStorage.setItem('app', old(states));
    for (let start = 0; start < 2; start++) {
      const app = reload();
      expect(Object.keys(states).map((name) => app.getState(name))).toEqual(Object.values(states));
      expect([{}.polluted, app.store.get().polluted]).toEqual([undefined, undefined]);
      await settled();
    }
  });

  test('does not come back over a later set or a removal', async () => {
    localStorage.setItem('app', old({ theme: 'light', token: 'secret' }));
    open().setState('theme', 'dark');
    expect(reload().getState('theme')).toBe('dark');
    await settled();
    open().store.unset('token');
    expect(reload().store.get()).toEqual({ theme: 'dark' });
  });

  test('is still read at each start while there is no room for a copy', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const text = 'x'.repeat(QUOTA * 0.6);
    localStorage.setItem('app', old({ text }));
    open();
    await settled();
    expect(reload().getState('text')).toBe(text);
  });

  test.each(['not JSON', 'null', '{"states": 1}'])('is left alone if it is %s', (text) => {
    localStorage.setItem('app', text);
    open().setState('n', 1);
    expect([reload().store.get(), localStorage.getItem('app')]).toEqual([{ n: 1 }, text]);
  });
});
