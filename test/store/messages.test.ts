import { createStore } from 'espalier';
import { expect, it } from 'vitest';

const noop = () => {};
const CHECK = 'Check the arguments.';

it.each([
  [
    (store) => store.set('list.constructor', 1),
    'Expected a key that cannot reach a prototype in "list.constructor", got "constructor". Rename it.',
  ],
  [
    (store) => store.set('list.2', 1),
    'Expected an index from 0 to 1 in "list.2", got 2. Use an object instead.',
  ],
  [
    (store) => store.set('when.year', 1),
    'Expected an array or plain object in "when.year", got Date. Replace it whole.',
  ],
  [(store) => store.unset(''), 'Expected a key, got "". Use reset for the root.'],
  [(store) => store.getAll(7), `Expected an array or object of paths, got 7. ${CHECK}`],
  [(store) => store.setAll([]), `Expected an object of paths, got Array. ${CHECK}`],
  [(store) => store.subscribe('n', null), `Expected a function, got null. ${CHECK}`],
  [(store) => store.unsubscribe('n'), `Expected a listener or name, got undefined. ${CHECK}`],
  [
    (store) => store.subscribe('n', noop, { priority: 'high' }),
    `Expected a number as priority, got "high". ${CHECK}`,
  ],
  [
    (store) => store.batch(async () => {}),
    `Expected a synchronous function, got Promise. ${CHECK}`,
  ],
  [
    (store) => store.dispatch('list', (list) => list.push(1)),
    `Expected no result from an updater that mutates (use braces), got 2. ${CHECK}`,
  ],
  [
    (store) => store.dispatch('n', () => (store.set('n', 1), 2)),
    `Expected no write from an updater to its path, got "n". ${CHECK}`,
  ],
  [
    (store) => {
      let kept;
      store.dispatch('', (draft) => void (kept = draft));
      kept.n = 1;
    },
    `Expected no write to a draft after its updater, got "n". ${CHECK}`,
  ],
  [
    (store) => {
      store.subscribe('n', (n) => store.set('n', n + 1));
      store.set('n', 1);
    },
    'Expected no new value from a cycle of listeners in "n", got 101. Write only on a change.',
  ],
  [
    () =>
      createStore({}, { allowConcurrent: false }).connect(({ dispatch }) => dispatch('n', () => 1)),
    'Expected no new value from a listener in "n", got 1. Write later, or set allowConcurrent.',
  ],
])('a refusal says what was expected, what came and what to do: %#', (act, message) => {
  const store = createStore({ n: 0, list: [0], when: new Date(0) });
  expect(() => act(store)).toThrow(expect.objectContaining({ message }));
});
