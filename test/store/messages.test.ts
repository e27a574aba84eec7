import { createStore } from 'espalier';
import { expect, it } from 'vitest';
import { expectRefusal } from '../refusal';

const noop = () => {};
class Account {}

const CASES = {
  UNSAFE_KEY: [
    [
      (store) => store.set('list.constructor', 1),
      'Expected a key that cannot reach a prototype in "list.constructor", got "constructor". Rename it or, if users choose the keys, give each a prefix.',
    ],
  ],
  INVALID_INDEX: [
    [
      (store) => store.set('list.2', 1),
      'Cannot write to "list.2", since the array there takes an index from 0 to 1, not 2. Append at its length, or keep ids and names in an object.',
    ],
  ],
  NOT_A_CONTAINER: [
    [
      (store) => store.set('when.year', 1),
      'Cannot write to "when.year", since "when" holds Date and not an array or a plain object. Set that value whole instead.',
    ],
    [
      (store) => store.set('account.name', 'Ada'),
      'Cannot write to "account.name", since "account" holds Account and not an array or a plain object. Set that value whole instead.',
    ],
    [
      (store) => store.insert('n', 1),
      'Cannot insert at "n", since that is not an index in an array. Use set to add a key to an object, or to create the array.',
    ],
  ],
  INVALID_PATH: [
    [(store) => store.unset(''), 'The root cannot be unset. Use reset to replace it.'],
    [
      (store) => store.get((state) => state.n),
      'Expected a path, got Function. For a selector, use computed(store, (get) => ...), or useComputed in a component.',
    ],
    [
      (store) => store.subscribe(noop),
      'subscribe takes a path and then a listener: subscribe("user.name", listener). To hear every write, use onCommit(listener).',
    ],
    [
      (store) => store.set({ n: 1 }),
      'Expected a path, got Object. To write several paths, use setAll({ "a.b": value }).',
    ],
    [(store) => store.get(0), 'Expected a path, got 0. Write it as "a.b" or ["a", "b"].'],
    [
      (store) => store.get(['cards', null]),
      'Expected a string or a number as the key after "cards", got null. Check that an id is there before using it.',
    ],
    [
      (store) => store.get([undefined]),
      'Expected a string or a number as the key first in a path, got undefined. Check that an id is there before using it.',
    ],
    [
      (store) => store.subscribe('list.*', noop),
      'The path "list.*" has a *, but a path names one place. To follow every row, use query from espalier/query. For the key "*" itself, pass the path as an array.',
    ],
    [
      (store) => store.get('a..b'),
      'The path "a..b" is malformed at character 3. Write it as "a.b" or "a[0]", or as an array if a key comes from data: ["a", key].',
    ],
  ],
  INVALID_ARGUMENT: [
    [
      () => createStore(() => ({})),
      'Expected the first state, got Function. Pass a plain object, and write actions as functions that call store.set.',
    ],
    [
      () => createStore({}, { onError: 'log' }),
      'Expected a function as the onError option, got "log".',
    ],
    [(store) => store.getAll(7), 'Expected an array or object of paths, got 7.'],
    [
      (store) => store.setAll([]),
      'Expected an object of paths and values, such as { "a.b": 1 }, got Array.',
    ],
    [(store) => store.subscribe('n', null), 'Expected a function as the listener, got null.'],
    [
      (store) => store.unsubscribe('n'),
      'Expected the listener or name to unsubscribe, got undefined. Or call the function that subscribe returned.',
    ],
    [
      (store) => store.subscribe('n', noop, { priority: 'high' }),
      'Expected a number as the priority option, got "high".',
    ],
    [
      (store) => store.watch(['n'], noop, { equals: true }),
      'Expected a function as the equals option, got true.',
    ],
    [
      (store) => store.subscribe('n', noop, { signal: new AbortController() }),
      'Expected an AbortSignal as the signal option, got AbortController. Pass the signal of an AbortController.',
    ],
    [
      (store) => store.subscribe('n', noop, { defer: 'soon' }),
      'Expected true or a number of ms as the defer option, got "soon".',
    ],
    [(store) => store.batch(noop, { onEnd: 1 }), 'Expected a function as the onEnd option, got 1.'],
    [
      (store) => store.batch(async () => {}),
      'A batch returned a Promise, but has to be synchronous. Await first, then write.',
    ],
    [
      (store) => store.dispatch('list', (list) => list.push(1)),
      'The updater at "list" changed its draft and also returned 2. Do one or the other. If it is an arrow function, give it braces: (list) => { list.push(item); }',
    ],
    [
      (store) => store.dispatch('n', () => (store.set('n', 1), 2)),
      'The updater at "n" changed its value, and also wrote there through the store, so one would overwrite the other. Make both changes in the draft.',
    ],
    [
      (store) => {
        let kept;
        store.dispatch('', (draft) => void (kept = draft));
        kept.n = 1;
      },
      'A draft was changed, at "n", after its updater had returned. Dispatch again to make that change.',
    ],
  ],
  CYCLE: [
    [
      (store) => {
        store.subscribe('n', (n) => store.set('n', n + 1));
        store.set('n', 1);
      },
      'Listeners keep waking each other, so the write to "n" was refused. Write only on a real change: a new array or object is one, even with equal contents.',
    ],
  ],
  CONCURRENT_WRITE: [
    [
      () =>
        createStore({}, { allowConcurrent: false }).connect(({ dispatch }) =>
          dispatch('n', () => 1),
        ),
      'A listener wrote to "n", in a store with allowConcurrent: false. Make both writes in one batch, or derive the value with computed.',
    ],
    [
      (store) => {
        store.beforeCommit(() => store.set('list.0', 1));
        store.set('n', 1);
      },
      'A rule or a check of beforeCommit wrote to "list.0", but may only read. Make that write in the same batch, or from a listener.',
    ],
  ],
};

it.each(Object.entries(CASES).flatMap(([code, cases]) => cases.map((one) => [code, ...one])))(
  'a refusal names the mistake and the remedy: %s, case %#',
  (code, act, message) => {
    const store = createStore({ n: 0, list: [0], when: new Date(0), account: new Account() });
    expect(expectRefusal(code, () => act(store)).message).toBe(message);
  },
);

it('options that are null, or that have always worked, are taken', () => {
  const store = createStore({ n: 0 }, null);
  const heard = [];
  const options = { equals: null, signal: null, defer: NaN, priority: null };
  store.subscribe('n', (n) => heard.push(n), options);
  store.subscribe('n', noop, { defer: '50' })();
  createStore({}, { onError: false });
  store.set('n', 1, null);
  expect(heard).toEqual([1]);
});
