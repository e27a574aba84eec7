// Each query is paired with `plain`, which works its [key, row] pairs out with the array methods.
import { computed } from 'espalier';

export const POISON = new Error('poison');

export function rowsIn(store, path) {
  const rows = store.get(path);
  if (Array.isArray(rows)) return [...rows.entries()];
  return typeof rows === 'object' && rows ? Object.entries(rows) : [];
}

const isMissing = (value) => value === undefined || value === null || Number.isNaN(value);

function compare(a, b, direction) {
  if (isMissing(a) || isMissing(b)) return isMissing(a) - isMissing(b);
  if (Array.isArray(a)) return compare(a[0], b[0], direction) || compare(a[1], b[1], direction);
  return direction * ((a > b) - (a < b));
}

const level = (row, get) => get(['users', row.owner, 'level']);

const numbers = ({ limit }) => [
  (row) => row.n,
  level,
  (row, get) => row.n * get(limit),
  (row, get) => (row.n > 2 ? get('ui.limit') : get('users.length', -1)),
  (row, get, key) => `${key}`.length + row.marks[0],
  (row, get) => get(['data', 'rows', row.owner, 'n'], 0),
];

const tests = (world) => [
  (row) => row.n % 2,
  (row, get) => row.n >= get('ui.limit'),
  (row, get) => row.tag !== get('ui').tag,
  (row, get) => row.n > 1 && level(row, get) > 0,
  (row, get) => row.n !== get(world.limit),
  (row) => {
    if (row.tag === 'poison') throw POISON;
    return row.n < 5;
  },
];

const names = [(row) => row.tag, (row) => row.rank, level];

/** Calls a query's callback on a [key, row] pair. */
function plainly({ store, limit }, fn) {
  const get = (target, fallback) =>
    target === limit ? store.get('ui.limit') % 3 : store.get(target, fallback);
  return ([key, row]) => fn(row, get, key);
}

function sorted(pairs, valueOf, direction) {
  return pairs
    .map((pair) => [valueOf(pair), pair])
    .sort(([a], [b]) => compare(a, b, direction))
    .map(([, pair]) => pair);
}

/** A query with one more step. */
export function randomChain(dice, world, { live, plain }) {
  const roll = dice.below(7);
  if (roll < 2) {
    const fn = dice.pick(tests(world));
    return { live: live.where(fn), plain: () => plain().filter(plainly(world, fn)) };
  }
  if (roll < 4) {
    const fn = dice.pick([...numbers(world), ...names, (row) => [row.tag, row.rank]]);
    const descending = dice.chance(0.4);
    const options = fn === level ? { descending, compare: (a, b) => a - b } : { descending };
    return {
      live: live.orderBy(fn, options),
      plain: () => sorted(plain(), plainly(world, fn), descending ? -1 : 1),
    };
  }
  if (roll < 6) {
    const index = () => dice.below(world.size) * dice.pick([1, 1, -1]);
    const window = [dice.pick([0, 1, index()]), dice.pick([undefined, index(), index()])];
    return { live: live.slice(...window), plain: () => plain().slice(...window) };
  }
  const [fn, name] = dice.pick(names.map((fn, at) => [fn, ['a', NaN, 1][at]]));
  return {
    live: live.groupBy(fn).group(name),
    plain: () => plain().filter((pair) => Object.is(plainly(world, fn)(pair), name)),
  };
}

/** A readable that a query ends in, and the plain way to its value. */
export function randomEnding(dice, world, { live, plain }) {
  const fn = dice.pick(numbers(world));
  const nameOf = dice.pick(names);
  const values = (of) => plain().map(plainly(world, of));
  const present = (of) => values(of).filter((value) => !isMissing(value));
  const keys = () => plain().map(([key]) => key);
  const [readable, value] = dice.pick([
    [live, keys],
    [computed(world.store, (get) => get(live).join()), () => keys().join()],
    [live.rows(), () => plain().map(([, row]) => row)],
    [live.count(), () => plain().length],
    [live.sum(fn), () => present(fn).reduce((a, b) => a + b, 0)],
    [live.min(nameOf), () => present(nameOf).sort()[0]],
    [live.max(nameOf), () => present(nameOf).sort().pop()],
    [live.groupBy(nameOf), () => [...new Set(values(nameOf))]],
  ]);
  return { readable, plain: value };
}
