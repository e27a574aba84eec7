import { expect } from 'vitest';

/** Runs `fn` in a batch that then fails. */
export function failAfter(store, fn) {
  const run = () => {
    fn();
    throw new Error('undo');
  };
  expect(() => store.batch(run)).toThrow('undo');
}

/** Gives the list that each exact change goes into, as text such as `add list.0`. */
export function recordExactly(store) {
  const record = [];
  const describe = ({ op, path, from, to }) =>
    `${op} ${path.join('.')}${op === 'move' ? ` ${from}→${to}` : ''}`;
  store.onCommit(({ changes }) => record.push(...changes.map(describe)), { exact: true });
  return record;
}

export const rows = (length) => Array.from({ length }, (_, id) => ({ id, n: 0 }));

export const keyed = (length) => Object.fromEntries(rows(length).map((row) => [`k${row.id}`, row]));
