import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { onPatch } from 'espalier/patch';
import { describe, expect, it } from 'vitest';

describe.each(['id', '_id', 'key', 'uuid'])('a row that is named by its %s', (field) => {
  const row = (name, rest) => ({ [field]: name, ...rest });

  it('is found by an undo after it was copied and moved', () => {
    const store = createStore({ rows: [row('a'), row('b', { n: 1 })] });
    const { undo } = createHistory(store);
    store.set('rows.1.n', 2);
    store.set('rows', [row('b', { n: 2, seen: true }), row('a')], { meta: { history: false } });
    undo();
    expect(store.get('rows')).toEqual([row('b', { n: 1, seen: true }), row('a')]);
  });

  it('is edited by a patch, and replaced whole by one with another name', () => {
    const store = createStore({ rows: [row('a', { n: 1 }), row('b', { n: 1 })] });
    const patches = [];
    onPatch(store, (patch) => patches.push(...patch));
    store.set('rows', [row('a', { n: 2 }), row('c', { n: 1 })]);
    expect(patches).toEqual([
      { op: 'replace', path: '/rows/0/n', value: 2 },
      { op: 'replace', path: '/rows/1', value: row('c', { n: 1 }) },
    ]);
  });
});
