import { expect, it } from 'vitest';
import { inChild } from './child';

/** Makes one attempt, and gives its error and whether the store works afterwards. */
async function attempt(espalier, source) {
  const errors = [];
  const store = espalier.createStore({ n: 0 }, { onError: (error) => errors.push(error) });
  try {
    await eval(source)(store, espalier);
  } catch (error) {
    errors.push(error);
  }
  const unchanged = store.get() === store.initial;
  const heard = [];
  store.unsubscribeAll();
  store.subscribe('later', (value) => heard.push(value));
  store.set('later', 1);
  const described = errors.map(({ name, code, message }) => ({ name, code, message }));
  return { errors: described, unchanged, heard };
}

/** Expects one short `StoreError` in a 48 MB heap, and gives whether the state is as it was. */
function expectRefused(code, words, action) {
  const { errors, unchanged, heard } = inChild(attempt, { heap: 48, args: [`(${action})`] });
  expect(errors).toEqual([{ name: 'StoreError', code, message: expect.stringMatching(words) }]);
  expect(errors[0].message.length).toBeLessThan(700);
  expect(heard).toEqual([1]);
  return unchanged;
}

it.each([
  ['dots', (store) => store.set('a.'.repeat(5e6) + 'a', 1)],
  ['arrows', (store) => store.subscribe('a->'.repeat(3e6) + 'a', () => {})],
  ['brackets', (store) => store.get('[0]'.repeat(3e6))],
  ['an array', (store) => store.unset(new Array(2 ** 32 - 1))],
])('a path of millions of keys in %s is refused, with the limit', (_, action) => {
  expect(expectRefused('INVALID_PATH', /1,?000/, action)).toBe(true);
});

it('a quote that is not closed within 10 MB is refused', () => {
  const action = (store) => store.get('["' + 'a\\"'.repeat(3.4e6));
  expect(expectRefused('INVALID_PATH', /path/, action)).toBe(true);
});

it('a pointer of millions of keys is refused, with the limit', () => {
  const action = (store, { applyPatch }) =>
    applyPatch(store, [{ op: 'add', path: '/a'.repeat(5e6), value: 1 }]);
  expect(expectRefused('INVALID_PATCH', /1000 keys/, action)).toBe(true);
});

it('a patch that doubles the state again and again is refused', () => {
  const action = (store, { applyPatch }) =>
    applyPatch(
      store,
      Array.from({ length: 100 }, (_, at) => ({ op: 'copy', from: '', path: `/${at}` })),
    );
  expect(expectRefused('INVALID_PATCH', /copies of up to/, action)).toBe(true);
});

it('a pointer of ten million escapes is refused, with the limit', () => {
  const action = (store, { applyPatch }) =>
    applyPatch(store, [{ op: 'add', path: `/${'~0'.repeat(1e7)}`, value: 1 }]);
  expect(expectRefused('INVALID_PATCH', /1000000 characters/, action)).toBe(true);
});

it.each([
  ['moves', ['/o', { op: 'move', from: '/o', path: '/p' }, { op: 'move', from: '/p', path: '/o' }]],
  [
    'shifts',
    [
      '/list/0',
      { op: 'add', path: '/list/0', value: 1 },
      { op: 'test', path: '/n', value: 0 },
      { op: 'remove', path: '/list/0' },
    ],
  ],
])('a patch that by turns edits and %s a large object is refused', (_, steps) => {
  const task = ({ createStore, applyPatch }, path, ...others) => {
    const o = Object.fromEntries(Array.from({ length: 20_000 }, (_, at) => [`k${at}`, at]));
    const store = createStore({ o, list: [o], n: 0 });
    const turn = (value) => [{ op: 'add', path: `${path}/x`, value }, ...others];
    try {
      applyPatch(store, Array.from({ length: 1000 }, (_, at) => turn(at)).flat());
    } catch ({ code, message }) {
      return [code, /up to 1000000 keys/.test(message), store.get() === store.initial];
    }
  };
  expect(inChild(task, { heap: 128, args: steps })).toEqual(['INVALID_PATCH', true, true]);
});

it('a value that repeats itself 40 times over is not serialized', () => {
  const action = (_, { serialize }) =>
    serialize(Array.from({ length: 40 }).reduce((v) => ({ a: v, b: v }), 0));
  expectRefused('NOT_SERIALIZABLE', /repeats of up to 100000000/, action);
});

it('an index of a billion in a draft is refused, with the limit', () => {
  const action = (store) =>
    store.dispatch('', (state) => void ((state.list = []), (state.list[1e9] = 1)));
  expect(expectRefused('INVALID_INDEX', /up to 1000000 holes/, action)).toBe(true);
});

it('an array with a billion holes can be stored, and all that would go through it is refused', () => {
  const task = (espalier) => {
    const { createStore, createHistory, onPatch, query, serialize, shallowEqual, validate } =
      espalier;
    const sparse = () => Object.assign([{ n: 0 }], { 1e9: 1 });
    const store = createStore({ list: [] });
    store.dispatch('', () => {});
    store.subscribe('list.0.n', () => {});
    const { undo } = createHistory(store);
    onPatch(store, () => {});
    store.set('list', sparse());
    store.set('list', sparse());
    undo();
    return [
      () => store.set('list.0.n', 1),
      () => store.insert('list.0', 1),
      () => store.dispatch('list', (list) => void list.pop()),
      () => store.keys('list'),
      () => query(store, 'list').get(),
      () => validate(store, { 'list.*': () => true }),
      () => createStore(store.get(), { freeze: true }),
      () => shallowEqual(sparse(), sparse()),
      () => serialize(store.get()),
    ].map((act) => {
      try {
        act();
      } catch ({ code }) {
        return code;
      }
    });
  };
  const codes = [...Array(8).fill('INVALID_INDEX'), 'NOT_SERIALIZABLE'];
  expect(inChild(task, { heap: 48 })).toEqual(codes);
});

it('a value nested 100,000 deep is not serialized', () => {
  expectRefused('NOT_SERIALIZABLE', /1000 levels/, (_, { serialize }) =>
    serialize(JSON.parse('['.repeat(1e5) + ']'.repeat(1e5))),
  );
});

it('text nested 100,000 deep is not deserialized', () => {
  expectRefused('CORRUPT_DATA', /1000 levels/, (_, { deserialize }) =>
    deserialize('{"$":["Set",'.repeat(1e5) + '1' + ']}'.repeat(1e5)),
  );
});

it.each([
  [
    'a hundred listeners',
    (store) => {
      for (let at = 0; at < 100; at++) store.subscribe('n', (n) => store.set('n', n + 1));
      store.set('n', 1);
    },
  ],
  [
    'listeners deferred to a microtask',
    (store) => {
      store.subscribe('n', (n) => store.set('n', n + 1), { defer: true });
      store.set('n', 1);
      return new Promise((resolve) => setTimeout(resolve));
    },
  ],
  [
    'observers that write twice a call',
    (store) => {
      const bump = () => store.set('n', store.get('n') + 1);
      const stops = [0, 1].map(() => store.onCommit(() => (bump(), bump())));
      bump();
      stops.forEach((stop) => stop());
    },
  ],
  [
    "a computed's listeners",
    (store, { computed }) => {
      computed(store, (get) => get('n') + 1).subscribe((n) => n > 1 && store.set('n', n));
      store.set('n', 1);
    },
  ],
])('endless writing by %s is stopped, and the path is named', (_, action) => {
  expectRefused('CYCLE', /"n"/, action);
});

it.each([
  ['keeps nothing', 'SAVE_FAILED', () => null],
  ['gives bytes for text', 'LOAD_FAILED', () => Buffer.from('{}')],
  ['gives one answer for every key', 'SAVE_FAILED', () => '[]'],
])('a storage that %s is reported, and not asked for ever', (_, code, getItem) => {
  const task = async ({ createStore, persist }, source) => {
    const errors = [];
    const store = createStore({ n: 0 });
    const storage = { getItem: eval(source), setItem() {}, removeItem() {} };
    const onError = (error) => errors.push(`${error.code}: ${error.message}`);
    const { flush, clear } = persist(store, { key: 'app', storage, onError });
    store.set('n', 1);
    await flush().catch(() => {});
    await clear().catch(() => {});
    return errors;
  };
  expect(inChild(task, { heap: 48, args: [`(${getItem})`] })).toContainEqual(
    expect.stringMatching(`^${code}.*getItem does not give back`),
  );
});
