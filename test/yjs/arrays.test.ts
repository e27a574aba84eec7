import { describe, expect, test } from 'vitest';
import { createPair, deliver, EITHER_WINS, exchange, link, stepsOf } from './clients';

const rows = (...ids) => ids.map((id) => ({ id }));

function pairWith(list, ids) {
  const pair = createPair({ list: [] }, {}, ids);
  pair[0].store.set('list', list);
  exchange(...pair);
  return pair;
}

describe.each(EITHER_WINS)('between clients $ids', ({ ids }) => {
  /** What the list becomes when one client makes `edit` while another ticks the second row. */
  function tickedDuring(list, edit) {
    const [a, b] = pairWith(list, ids);
    edit(a.store);
    b.store.set('list.1.done', true);
    exchange(a, b);
    expect(b.store.get()).toEqual(a.store.get());
    return a.store.get('list');
  }

  test('an edit follows its row past insertions and removals', () => {
    const shift = (store) =>
      store.dispatch('list', (list) => void list.splice(0, 1, ...rows(7, 8)));
    expect(tickedDuring(rows(1, 2), shift)).toEqual([...rows(7, 8), { id: 2, done: true }]);
  });

  test.each(['_id', 'key', 'uuid'])('an edit follows its row into a copy, by its %s', (field) => {
    const replace = (store) => store.set('list.1', { [field]: 2, n: 1 });
    expect(tickedDuring([{ [field]: 1 }, { [field]: 2 }], replace)[1]).toEqual({
      [field]: 2,
      n: 1,
      done: true,
    });
  });

  test('an object that is no row is merged though its `key` changes', () => {
    const [a, b] = pairWith([{ song: { key: 'C', tempo: 1 } }], ids);
    a.store.set('list.0.song', { key: 'D', tempo: 1 });
    b.store.set('list.0.song.tempo', 2);
    exchange(a, b);
    expect(b.store.get('list.0.song')).toEqual({ key: 'D', tempo: 2 });
  });

  test('an edit follows its row into a new array, by its id', () => {
    const replace = (store) => store.set('list', [{ id: 2, n: 1 }, { id: 3 }]);
    expect(tickedDuring(rows(1, 2, 3), replace)).toEqual([{ id: 2, n: 1, done: true }, { id: 3 }]);
  });

  test.each([
    ['another id', rows(1, 2), { id: 9 }],
    ['no id', [{ t: 'a' }, { t: 'b' }], { t: 'z' }],
  ])('a row with %s that takes its place does not get the edit', (_, list, row) => {
    expect(tickedDuring(list, (store) => store.set('list.1', row))).toEqual([list[0], row]);
    expect(tickedDuring(list, (store) => store.set('list', [list[0], row]))).toEqual([
      list[0],
      row,
    ]);
  });

  test('after a sort, no other row has the edit', () => {
    const reverse = (store) => store.dispatch('list', (list) => void list.reverse());
    const list = tickedDuring(rows(1, 2, 3, 4), reverse);
    expect(list.map(({ id }) => id)).toEqual([4, 3, 2, 1]);
    expect(list.filter(({ id, done }) => done && id !== 2)).toEqual([]);
  });

  test('a row with another id that takes its key does not get the edit', () => {
    const [a, b] = pairWith([{ owner: { id: 1 } }], ids);
    a.store.set('list.0.owner', { id: 2 });
    b.store.set('list.0.owner.admin', true);
    exchange(a, b);
    expect(b.store.get('list')).toEqual([{ owner: { id: 2 } }]);
  });
});

test('one transaction that shifts rows and edits them arrives as just those changes', () => {
  const [a, b] = pairWith(rows(1, 2, 3));
  a.store.batch(() => {
    a.store.set('list.2.n', 1);
    a.store.unset('list.0');
    a.store.insert('list.1', { id: 4 });
  });
  deliver(a, b);
  expect(b.store.get()).toEqual(a.store.get());
  expect(stepsOf(b.commits.at(-1))).toEqual(['remove list.0', 'add list.1', 'add list.2.n']);
});

test('a moved row takes its arrays along, and they can still be edited', () => {
  const [a, b] = pairWith([{ tags: [1] }, { tags: [2, 3] }, { tags: [] }]);
  link(a, b);
  a.store.dispatch('list', (list) => void list.reverse());
  a.store.dispatch('list', (list) => list.forEach(({ tags }) => tags.splice(0, 1, 0)));
  expect(b.store.get('list')).toEqual([{ tags: [0] }, { tags: [0, 3] }, { tags: [0] }]);
});

test('many scattered changes arrive as insertions and removals, and rows keep their identity', () => {
  const [a, b] = pairWith(rows(...Array(200).keys()));
  const kept = b.store.get('list.1');
  a.store.dispatch('list', (list) => list.flatMap((row) => (row.id % 2 ? [row, 'new'] : [])));
  deliver(a, b);
  expect(b.store.get()).toEqual(a.store.get());
  expect(b.store.get('list.0')).toBe(kept);
  expect(new Set(b.commits.at(-1).changes.map(({ op }) => op))).toEqual(new Set(['add', 'remove']));
});

test('an array too long to spread into a call is shared, at the top and further down', () => {
  const long = Array.from({ length: 150_000 }, (_, at) => at);
  const [a, b] = pairWith(long);
  a.store.set('deep', { long });
  deliver(a, b);
  expect(JSON.stringify(b.store.get())).toBe(JSON.stringify({ list: long, deep: { long } }));
});

test('an item that only gains or loses empty places is sent', () => {
  const [a, b] = createPair({ grid: [] });
  a.store.set('grid', [[], new Array(2)]);
  a.store.setAll({ 'grid.0': new Array(3), 'grid.1': [] });
  deliver(a, b);
  expect(b.store.get('grid').map((row) => row.length)).toEqual([3, 0]);
});
