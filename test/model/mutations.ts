// Random mutations, which do the same to plain data and to a draft of equal data.

export const isObject = (value) => typeof value === 'object' && value !== null;

/** A deep copy that shares nothing, even where the original does, and reads through drafts. */
export function copyOf(value) {
  if (Array.isArray(value)) return Array.from(value, copyOf);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.keys(value).map((key) => [key, copyOf(value[key])]));
}

const KEYS = ['a', 'b', 'c', 'list', '7', 'k3', 'k65'];

/** Containers above 64 keys are edited in place, and smaller ones copied. */
export function createValue(random, depth = 2, mayBeLarge = false) {
  const kind = random.below(depth ? 5 : 2);
  if (kind < 2) return random.below(4);
  const size = mayBeLarge && random.oneIn(2) ? 62 + random.below(12) : random.below(4);
  const item = () =>
    size > 4 && !random.oneIn(20)
      ? { n: random.below(9) }
      : createValue(random, depth - 1, size < 4 && mayBeLarge);
  if (kind === 2)
    return Object.fromEntries(Array.from({ length: size }, (_, at) => [`k${at}`, item()]));
  return kind === 3 ? Array.from({ length: size }, item) : { n: random.below(9), list: [item()] };
}

/** The keys of a container at or below `value`. */
export function walk(random, value, steps = random.below(4)) {
  const path = [];
  for (; steps; steps--) {
    const key = Array.isArray(value)
      ? random.below(value.length || 1)
      : random.pick(Object.keys(value));
    if (!isObject(value[key])) break;
    path.push(key);
    value = value[key];
  }
  return path;
}

export const at = (value, path) => path.reduce((parent, key) => parent?.[key], value);

const rankOf = (item) => (isObject(item) ? (typeof item.n === 'number' ? item.n : 9) : item);
const byRank = (a, b) => rankOf(a) - rankOf(b);

const ON_ARRAYS = [
  (list, random) => list.push(createValue(random), createValue(random)),
  (list) => list.pop(),
  (list) => list.shift(),
  (list, random) => list.unshift(createValue(random)),
  (list, random) => list.splice(random.below(9) - 4, random.below(3), createValue(random)),
  (list, random) => list.splice(random.below(list.length + 1), 1),
  (list) => list.reverse(),
  (list) => list.sort(byRank),
  (list, random) => (list[random.below(list.length + 1)] = createValue(random)),
  (list, random) => (list.length = Math.max(0, list.length - random.below(3))),
  (list) => Array.prototype.shift.call(list),
  (list) => Array.prototype.reverse.call(list),
  (list, random) =>
    list.splice(random.below(list.length + 1), 0, ...list.splice(random.below(70), 2)),
  function scatter(list, random) {
    for (let count = 12; count--;)
      list.splice(
        random.below(list.length + 1),
        random.below(2),
        ...(random.oneIn(2) ? [count] : []),
      );
  },
  function swap(list, random) {
    const [a, b] = [random.below(list.length || 1), random.below(list.length || 1)];
    if (list.length) [list[a], list[b]] = [list[b], list[a]];
  },
  function editAll(list) {
    for (const item of list) if (isObject(item) && !Array.isArray(item)) item.n = 5;
  },
];

/** Each makes a new array from the items of another. */
export const REBUILDS = [
  (list, random) => list.filter(() => !random.oneIn(9)),
  (list) => [...list].sort(byRank),
  (list, random) => [createValue(random), ...list],
  (list, random) => list.map((item) => (random.oneIn(9) ? createValue(random) : item)),
];

const ON_OBJECTS = [
  (object, random) => (object[random.pick(KEYS)] = createValue(random, 2, random.oneIn(9))),
  (object, random) => (object.n = random.below(3)),
  (object, random) => delete object[random.pick(KEYS)],
  function rename(object, random) {
    const key = random.pick(Object.keys(object)) ?? 'a';
    const value = object[key] ?? 0;
    delete object[key];
    object[random.oneIn(2) ? key : random.pick(KEYS)] = value;
  },
  function rebuild(object, random) {
    const key = random.pick(Object.keys(object));
    if (Array.isArray(object[key])) object[key] = random.pick(REBUILDS)(object[key], random);
  },
];

/** Takes a value out of one container and puts it, bare or wrapped, into another. */
function move(root, source, random) {
  const key = random.pick(Object.keys(source));
  if (key === undefined) return;
  const taken = Array.isArray(source) ? source.splice(+key, 1)[0] : source[key];
  if (!Array.isArray(source)) delete source[key];
  const value = random.oneIn(3) ? { a: [taken] } : taken;
  const target = at(root, walk(random, root));
  if (Array.isArray(target)) target.push(value);
  else target[random.pick(KEYS)] = value;
}

/** Makes one mutation at or below `root`, and gives the container that it was made in. */
export function mutate(root, random) {
  const target = at(root, walk(random, root));
  if (random.oneIn(8)) move(root, target, random);
  else random.pick(Array.isArray(target) ? ON_ARRAYS : ON_OBJECTS)(target, random);
  return target;
}
