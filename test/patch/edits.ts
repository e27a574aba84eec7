import fc from 'fast-check';

export const KEYS = ['a', 'b', 'c', '0', '1', '', '-', 'length', 'x/y', '~0', 'é'];
const key = fc.constantFrom(...KEYS);

/** JSON with few distinct keys and values, so that they collide and repeat. */
export const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, 'a', '', true, null),
    fc.array(tie('json'), { maxLength: 6 }),
    fc.dictionary(key, tie('json'), { maxKeys: 4, noNullPrototype: true }),
  ),
}));

export const state = fc.record({ a: json, b: fc.array(json), c: json }, { noNullPrototype: true });

export const isContainer = (value) => typeof value === 'object' && value !== null;

/** Every path in `value`, the root first. */
export const pathsIn = (value, path = []) => [
  path,
  ...Object.keys(isContainer(value) ? value : {}).flatMap((name) =>
    pathsIn(value[name], [...path, name]),
  ),
];

const mutation = fc.record({ kind: fc.nat(5), i: fc.nat(), j: fc.nat(), key, value: json });

function mutate(target, { kind, i, j, key, value }) {
  if (!Array.isArray(target)) {
    if (kind < 2) delete target[key];
    else target[key] = value;
    return;
  }
  const [at, to] = [i % (target.length + 1), j % (target.length + 1)];
  if (kind === 0) target.splice(at, 1);
  else if (kind === 1) target.splice(at, 0, value);
  else if (kind === 2) target.splice(to, 0, ...target.splice(at, 1));
  else if (kind === 3) target.reverse();
  else if (kind === 4) target.push(value);
  else target[at] = value;
}

const write = fc.record({
  method: fc.constantFrom('set', 'unset', 'dispatch', 'dispatch', 'add'),
  place: fc.nat(),
  mutations: fc.array(mutation, { minLength: 1, maxLength: 4 }),
});

/** The writes of one commit, for `commit`. */
export const writes = fc.array(write, { minLength: 1, maxLength: 3 });

/** Makes generated writes, each at some place that exists, as one batch. */
export function commit(store, generated, options) {
  store.batch(() => {
    for (const { method, place, mutations } of generated) {
      const paths = pathsIn(store.get());
      const path = paths[place % paths.length];
      const target = store.get(path);
      const { key, value } = mutations[0];
      if (method === 'unset' && path.length) store.unset(path);
      else if (method === 'set' || !isContainer(target)) store.set(path, value);
      else if (method === 'add') {
        store.set([...path, Array.isArray(target) ? target.length : key], value);
      } else store.dispatch(path, (draft) => mutations.forEach((one) => mutate(draft, one)));
    }
  }, options);
}

export const rows = (length) =>
  Array.from({ length }, (_, id) => ({ id, text: `row ${id}`, done: false }));

/** A store that lists the containers handed out by its `get`, each of which the next write copies. */
export function spyOnReads(store) {
  const handedOut = [];
  const get = (...args) => {
    const value = store.get(...args);
    if (isContainer(value)) handedOut.push(value);
    return value;
  };
  return [{ ...store, get }, handedOut];
}
