import toystore, { create } from 'espalier/compat/toystore';
import { afterEach, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { seen, throwsOnce, UNSAFE_PATHS } from './support';

const first = () => ({ user: { name: 'Ada', tags: ['a', 'b'] }, n: 0 });
const follow = (toy, paths, options?) => {
  const watcher = vi.fn();
  toy.watch(paths, watcher, options);
  return watcher;
};

afterEach(() => vi.useRealTimers());

test('the default export has create, whose state is empty by default', () => {
  expect(toystore.create().getAll()).toEqual({});
});

test('changing what was given or read does not change the state', () => {
  const [initial, value] = [first(), { list: [] }];
  const toy = create(initial);
  toy.watch('extra', ({ extra }) => extra.list.push(1));
  toy.set('extra', value);
  value.list.push(1);
  for (const user of [
    initial.user,
    toy.get('user'),
    toy.getAll().user,
    toy.getAll(['user']).user,
  ]) {
    user.tags.pop();
  }
  expect(toy.getAll(null)).toEqual({ ...first(), extra: { list: [] } });
});

test('values are stored as JSON would store them', () => {
  const toy = create();
  toy.setAll({ date: new Date(0), nothing: undefined, 'a[0].*': { gone: undefined } });
  expect(toy.getAll()).toStrictEqual({
    date: '1970-01-01T00:00:00.000Z',
    nothing: null,
    'a[0]': { '*': {} },
  });
  expectRefusal('NOT_SERIALIZABLE', () => toy.set('big', 1n));
});

test('getAll is keyed by path, and reading what is missing throws', () => {
  const toy = create(first());
  expect(toy.getAll(['user.tags.1', 'n'])).toEqual({ 'user.tags.1': 'b', n: 0 });
  for (const read of [() => toy.get('user.age'), () => toy.getAll(['n', 'user.age'])]) {
    expect(expectRefusal('INVALID_PATH', read).message).toBe(
      '[toystore] Requested store key "user.age" was not found in store.',
    );
  }
});

test('a function is refused by every kind of set, which then changes nothing', () => {
  const toy = create(first());
  const fn = () => {};
  for (const write of [
    () => toy.set('a.b', fn, { compare: true }),
    () => toy.setSilent('a.b', fn),
    () => toy.setAll({ n: 1, 'a.b': fn }),
  ]) {
    expect(expectRefusal('NOT_SERIALIZABLE', write).message).toBe(
      '[toystore] Cannot set "a.b" with value type "function". All store values must be serializable.',
    );
  }
  expect(toy.getAll()).toEqual(first());
});

test('a set is heard above, at and below its path, changed or not, with what is watched', () => {
  const toy = create(first());
  const watchers = ['user', 'user.name', ['n', 'user.name.x'], 'n'].map((paths) =>
    follow(toy, paths),
  );
  toy.set('user.name', 'Ada');
  expect(watchers.map(seen)).toStrictEqual([
    [{ user: first().user, 'user.name': 'Ada' }],
    [{ 'user.name': 'Ada' }],
    [{ n: 0 }],
    [],
  ]);
});

test('compare skips a value that is equal as JSON', () => {
  const toy = create(first());
  const watcher = follow(toy, 'user');
  toy.set('user', { ...first().user, gone: undefined }, { compare: true });
  toy.set('user', {}, { compare: true });
  expect(seen(watcher)).toEqual([{ user: {} }]);
});

test('setAll calls each watcher once, after every value is in', () => {
  const toy = create(first());
  const watchers = [follow(toy, ['n', 'm']), follow(toy, '*'), vi.fn()];
  toy.watchAll(watchers[2]);
  toy.setAll({ n: 0, m: 1, user: null });
  const all = { n: 0, m: 1, user: null };
  expect(watchers.map(seen)).toEqual([[{ n: 0, m: 1 }], [all], [all]]);
});

test('setSilent and unset call no one, then or at a set elsewhere', () => {
  const toy = create(first());
  const watcher = follow(toy, ['user', 'n']);
  toy.setSilent('n', undefined);
  for (const path of ['user.name', 'user.tags.0', 'no.such', 'user.tags.1.x']) toy.unset(path);
  toy.set('other', 1);
  expect(watcher).not.toHaveBeenCalled();
  expect(toy.getAll()).toStrictEqual({ user: { tags: [null, 'b'] }, n: null, other: 1 });
});

test('reset goes to the given state or the first one, and calls every watcher', () => {
  const toy = create(first());
  const watchers = [follow(toy, 'n'), follow(toy, 'never.set')];
  toy.reset({ n: 5 });
  toy.reset();
  toy.reset();
  expect(watchers.map(seen)).toStrictEqual([
    [{ n: 5 }, { n: 0 }, { n: 0 }],
    [{}, {}, {}],
  ]);
  expect(toy.getAll()).toEqual(first());
});

test('higher priority is called first, and among equals the oldest', () => {
  const toy = create();
  const calls = [];
  toy.watch('n', () => calls.push('low'), { priority: -1 });
  toy.watch('n', () => calls.push('older'));
  toy.watch('n', () => calls.push('newer'));
  toy.watchAll(() => calls.push('high'), { priority: 10 });
  toy.set('n', 1);
  expect(calls).toEqual(['high', 'older', 'newer', 'low']);
});

test.each([undefined, 0, 5, -5])('watchAll comes after the watchers of priority %s', (priority) => {
  const toy = create();
  const calls = [];
  toy.watchAll(() => calls.push('all'), { priority });
  toy.watch('*', () => calls.push('star'), { priority });
  toy.watch('a', () => calls.push('path'), { priority });
  toy.set('a', 1);
  toy.setAll({ a: 2 });
  expect(calls).toEqual(['path', 'all', 'star', 'path', 'all', 'star']);
});

test('a watcher also gets the paths that were set below its own, each time only those', () => {
  const toy = create({ user: {}, username: '' });
  const watcher = follow(toy, ['user']);
  toy.set('user.email', 'x');
  toy.setAll({ 'user.age': 1, username: 'ada' });
  toy.set('user', { home: { city: 'Bath' }, tags: ['a'] });
  toy.reset();
  expect(seen(watcher)).toStrictEqual([
    { user: { email: 'x' }, 'user.email': 'x' },
    { user: { email: 'x', age: 1 }, 'user.age': 1 },
    { user: { home: { city: 'Bath' }, tags: ['a'] }, 'user.home.city': 'Bath', 'user.tags': ['a'] },
    { user: {} },
  ]);
});

test('the paths that another watcher or a native batch sets are given too', () => {
  const toy = create();
  const watcher = follow(toy, 'user');
  toy.watch('go', () => (toy.set('user.a', 1), toy.set('user.b', 2)));
  toy.set('go', true);
  toy.store.batch(() => toy.set('user.c', 3));
  expect(seen(watcher).map(Object.keys)).toEqual([
    ['user', 'user.a', 'user.b'],
    ['user', 'user.c'],
  ]);
});

test('an async watcher gets each set from a timer', () => {
  vi.useFakeTimers();
  const toy = create();
  const [soon, late] = [follow(toy, 'n', { async: true }), follow(toy, 'n', { async: 50 })];
  toy.set('n', 1);
  toy.set('n', 2);
  expect(soon).not.toHaveBeenCalled();
  vi.advanceTimersByTime(49);
  expect([seen(soon), seen(late)]).toEqual([[{ n: 1 }, { n: 2 }], []]);
  vi.advanceTimersByTime(1);
  expect(seen(late)).toEqual([{ n: 1 }, { n: 2 }]);
});

test.each([false, true])('watchOnce calls once, with async: %s', (async) => {
  vi.useFakeTimers();
  const toy = create();
  const watcher = vi.fn();
  toy.watchOnce('n', watcher, { async });
  toy.set('n', 1);
  toy.set('n', 2);
  vi.runAllTimers();
  expect(seen(watcher)).toEqual([{ n: 1 }]);
});

test('unwatch removes one watcher, by id or by callback', () => {
  const toy = create();
  const [kept, shared] = [follow(toy, 'n'), vi.fn()];
  const ids = [toy.watchOnce('n', shared), toy.watch('n', shared), toy.watchAll(shared)];
  expect(new Set(ids.filter((id) => typeof id === 'string')).size).toBe(3);
  for (const handle of [ids[2], shared, 'unknown', () => {}]) toy.unwatch(handle);
  toy.set('n', 1);
  expect([seen(kept), seen(shared)]).toEqual([[{ n: 1 }], [{ n: 1 }]]);
});

test('native writes reach watchers, and unwatchAll leaves native subscriptions', () => {
  const toy = create();
  const [watcher, native] = [follow(toy, 'n'), vi.fn()];
  toy.store.subscribe('n', native);
  toy.store.set('n', 1);
  toy.unwatchAll();
  toy.set('n', 2);
  expect([seen(watcher), seen(native)]).toEqual([[{ n: 1 }], [1, 2]]);
});

test('a watcher that throws stops no other and stays', () => {
  const toy = create();
  const thrower = throwsOnce();
  toy.watch('n', thrower);
  const other = follow(toy, 'n');
  expect(() => toy.set('n', 1)).toThrow('subscriber failed');
  toy.set('n', 2);
  expect([thrower.mock.calls.length, other.mock.calls.length]).toEqual([2, 2]);
});

test.each(UNSAFE_PATHS)('%s pollutes nothing', (path) => {
  const toy = create();
  expectRefusal('UNSAFE_KEY', () => toy.set(path, { polluted: true }));
  expectRefusal('UNSAFE_KEY', () => toy.setSilent(path, { polluted: true }));
  expectRefusal('UNSAFE_KEY', () => toy.setAll({ [path]: { polluted: true } }));
  toy.reset(JSON.parse('{"__proto__": {"polluted": true}}'));
  for (const object of [{}, toy.getAll(), toy.getAll(['__proto__'])]) {
    expect(object.polluted).toBeUndefined();
  }
});

test('bad arguments are refused', () => {
  const toy = create();
  expectRefusal('INVALID_ARGUMENT', () => toy.getAll('n'));
  expectRefusal('INVALID_ARGUMENT', () => toy.setAll('n'));
  expectRefusal('INVALID_ARGUMENT', () => toy.watch('n'));
  expectRefusal('INVALID_PATH', () => toy.watch(undefined, () => {}));
});
