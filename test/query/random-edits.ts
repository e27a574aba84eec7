import { rowsIn } from './random-queries';

/** Seeded choices. */
export function diceFrom(seed) {
  const next = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const below = (limit) => Math.floor(next() * limit);
  return { below, chance: (odds) => next() < odds, pick: (list) => list[below(list.length)] };
}

const USERS = 24;

/** Half of the keys could index an array, so an object lists them in an order of their own. */
const randomKey = (dice, size) => `${dice.pick(['', 'k'])}${dice.below(size)}`;

const randomRow = (dice) => ({
  n: dice.below(6),
  rank: dice.pick([undefined, null, NaN, 0, 1, 2, 3, 4, 5]),
  tag: dice.pick(['a', 'b', 'c']),
  owner: dice.below(USERS),
  marks: [1, 2],
});

function randomRows(dice, size) {
  const rows = Array.from({ length: size }, () => randomRow(dice));
  if (dice.chance(0.4)) return rows;
  return Object.fromEntries(rows.map((row) => [randomKey(dice, size * 2), row]));
}

function randomUsers(dice) {
  const users = Array.from({ length: USERS }, () => ({ level: dice.below(4) }));
  return dice.chance(0.5) ? users : { ...users };
}

export const initialState = (dice, size) => ({
  data: { rows: randomRows(dice, size) },
  users: randomUsers(dice),
  ui: { limit: 2, tag: 'a' },
});

function editArray(dice, store, options) {
  const length = store.get('data.rows.length');
  const update = (updater) => store.dispatch('data.rows', (rows) => void updater(rows), options);
  dice.pick([
    () => store.insert(['data', 'rows', dice.below(length + 1)], randomRow(dice), options),
    () => store.set(['data', 'rows', length], randomRow(dice), options),
    () => update((rows) => rows.splice(dice.below(length), dice.below(3), randomRow(dice))),
    () => update((rows) => rows.sort((a, b) => a.n - b.n)),
    () => update((rows) => rows.unshift(...rows.splice(-1))),
    () => store.dispatch('data.rows', (rows) => rows.filter((row) => row.n !== 3), options),
  ])();
}

function editObject(dice, store, size, options) {
  const key = randomKey(dice, size * 2);
  const putLast = (rows) => {
    delete rows[key];
    rows[key] = randomRow(dice);
  };
  if (dice.chance(0.7)) store.set(['data', 'rows', key], randomRow(dice), options);
  else store.dispatch('data.rows', putLast, options);
}

function replaceRows(dice, store, size, options) {
  const reversed = () => Object.fromEntries(rowsIn(store, 'data.rows').reverse());
  dice.pick([
    () => store.set('data', { rows: randomRows(dice, size) }, options),
    () => store.set('data.rows', randomRows(dice, size), options),
    () => store.set('data.rows', reversed(), options),
    () => store.set('data.rows', dice.pick([null, 7, new Map([[1, 2]])]), options),
    () => store.unset('data', options),
    () => store.reset(undefined, options),
  ])();
}

function editUsers(dice, store, options) {
  const at = dice.below(USERS);
  if (dice.chance(0.1)) store.set('users', randomUsers(dice), options);
  else if (store.has(['users', at]) && dice.chance(0.3)) store.unset(['users', at], options);
  else if (store.has(['users', at])) store.set(['users', at, 'level'], dice.below(4), options);
  else if (store.kindOf('users') === 'array') store.insert('users.0', { level: 1 }, options);
  else store.set(['users', at], { level: 1 }, options);
}

function editRow(dice, store, path, options) {
  const field = dice.pick(['n', 'rank', 'tag', 'owner']);
  const roll = dice.below(20);
  if (roll < 3) store.unset(path, options);
  else if (roll < 5) store.set(path, randomRow(dice), options);
  else if (roll < 7) store.dispatch(path, (row) => void row.marks.reverse(), options);
  else if (roll < 8) store.set([...path, 'tag'], 'poison', options);
  else store.set([...path, field], randomRow(dice)[field], options);
}

/** Makes one write, of any kind. */
export function randomEdit(dice, store, size, options) {
  const kind = store.kindOf('data.rows');
  const keys = store.keys('data.rows');
  const roll = dice.below(40);
  if (roll < 2 || (kind !== 'array' && kind !== 'object')) replaceRows(dice, store, size, options);
  else if (roll < 5) store.set('ui.limit', dice.below(6), options);
  else if (roll < 7) store.set('ui', { limit: 2, tag: randomRow(dice).tag }, options);
  else if (roll < 12) editUsers(dice, store, options);
  else if (roll < 13) {
    const editAll = (state) => Object.values(state.data.rows).forEach((row) => (row.n ^= 1));
    store.dispatch('', editAll, options);
  } else if (roll >= 21 && keys.length > 0) {
    editRow(dice, store, ['data', 'rows', dice.pick(keys)], options);
  } else if (kind === 'array') editArray(dice, store, options);
  else editObject(dice, store, size, options);
}
