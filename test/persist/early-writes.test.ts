import { describe, expect, it } from 'vitest';
import { reopen, slow, start, storageWith } from './storages';

async function loadAfter(write, initial, stored) {
  const storage = storageWith(stored);
  const { store, flush } = start(slow(storage), initial);
  write(store);
  await flush();
  expect(reopen(storage, initial)).toEqual(store.get());
  return store.get();
}

describe('an item that was pushed before loading ended', () => {
  const [a, b] = [{ text: 'a' }, { text: 'b' }];
  const [x, y] = [{ text: 'x' }, { text: 'y' }];

  it.each([
    ['edited', (s) => s.set('list.0.text', 'z'), [a, b, { text: 'z' }, y]],
    ['replaced', (s) => s.set('list.1', 5), [a, b, x, 5]],
    ['removed', (s) => [0, 0].forEach((at) => s.unset(['list', at])), [a, b]],
    ['moved', (s) => s.dispatch('list', (list) => void list.reverse()), [a, b, y, x]],
    ['preceded', (s) => s.insert('list.1', 5), [a, b, x, 5, y]],
    [
      'added to after a shift',
      (s) => {
        s.set('list.1.tags', []);
        s.insert('list.1.tags.0', 'p');
        s.unset('list.0');
        s.set('list.0.tags.0', 'q');
      },
      [a, b, { ...y, tags: ['q'] }],
    ],
  ])('is the one that is then %s', async (_, then, list) => {
    function write(store) {
      store.dispatch('list', (items) => void items.push(x, y));
      then(store);
    }
    expect(await loadAfter(write, { list: [] }, { list: [a, b] })).toEqual({ list });
  });

  it('is found in a stored list that is shorter than the default', async () => {
    function write(store) {
      store.insert('list.3', 'x');
      store.set('list.3', 'y');
    }
    expect(await loadAfter(write, { list: [1, 2, 3] }, { list: ['a'] })).toEqual({
      list: ['a', 'y'],
    });
  });
});

it.each([
  ['prefs', ({ b }) => ({ a: 1, b })],
  ['', (state) => ({ ...state, prefs: { a: 1, b: state.prefs.b } })],
])('an early updater of %j that returns a copy wins only where that differs', async (at, copy) => {
  const state = await loadAfter(
    (store) => store.dispatch(at, copy),
    { prefs: { a: 0, b: 0, c: 0 } },
    { prefs: { a: 5, b: 6, c: 7, d: 8 } },
  );
  expect(state).toEqual({ prefs: { a: 1, b: 6, d: 8 } });
});
