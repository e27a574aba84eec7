import { types } from 'node:util';
import { createStore } from 'espalier';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';

const key = fc.constantFrom('a', 'b', 'c');
const { tree } = fc.letrec((tie) => {
  const list = fc.array(tie('tree'), { maxLength: 3 });
  const entries = fc.array(fc.tuple(key, tie('tree')), { maxLength: 3 });
  return {
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, NaN, undefined),
      list,
      entries.map(Object.fromEntries),
      entries.map((pairs) => new Map(pairs)),
    ),
  };
});

const isObject = (value) => typeof value === 'object' && value !== null;
const keysOf = (value) => (value instanceof Map ? [...value.keys()] : Object.keys(value));
const childOf = (value, key) => (value instanceof Map ? value.get(key) : value[key]);

/** The object that `turns` lead to, reading no more than it has to. */
function follow(value, turns) {
  for (const turn of turns) {
    const keys = keysOf(value);
    const child = childOf(value, keys[turn % keys.length]);
    if (isObject(child)) value = child;
  }
  return value;
}

function take(container, key) {
  if (Array.isArray(container)) return container.shift();
  const value = childOf(container, key);
  if (container instanceof Map) container.delete(key);
  else delete container[key];
  return value;
}

function put(container, key, value) {
  if (Array.isArray(container)) container.push(value);
  else if (container instanceof Map) container.set(key, value);
  else container[key] = value;
}

const WRAPPERS = {
  nothing: (value) => value,
  object: (value) => ({ a: value }),
  nested: (value) => [{ b: [value] }],
  map: (value) => new Map([['c', { a: value }]]),
  copy: (value) => (Array.isArray(value) ? value.filter(() => true) : value),
};

// A value is moved and never shared, since a draft, unlike plain data, gives each place its own.
const STEPS = {
  read: () => {},
  add: (target, { key, value }) => put(target, key, structuredClone(value)),
  remove: (target, { key }) => take(target, key),
  reverse: (target) => Array.isArray(target) && target.reverse(),
  move(target, { key, wrap, further }) {
    const value = WRAPPERS[wrap](take(target, key));
    put(follow(target, further), key, value);
  },
};

const turns = fc.array(fc.nat(5), { maxLength: 5 });
const step = fc.record({
  kind: fc.constantFrom(...Object.keys(STEPS), 'move'),
  wrap: fc.constantFrom(...Object.keys(WRAPPERS)),
  turns,
  further: turns,
  key,
  value: tree,
});
const perform = (root, steps) => {
  for (const one of steps) STEPS[one.kind](follow(root, one.turns), one);
};

const holdsProxy = (value) =>
  types.isProxy(value) ||
  (isObject(value) && keysOf(value).some((key) => holdsProxy(childOf(value, key))));

it('any mutations of a draft give what they give on plain data, and leave no draft behind', () => {
  const property = fc.property(tree, tree, fc.array(step, { maxLength: 8 }), (a, b, steps) => {
    const [initial, untouched, expected] = [0, 1, 2].map(() => ({
      a: structuredClone(a),
      b: structuredClone(b),
    }));
    const store = createStore(initial);
    store.dispatch('', (draft) => perform(draft, steps));
    perform(expected, steps);

    expect(holdsProxy(store.get())).toBe(false);
    expect(store.get()).toStrictEqual(expected);
    expect(initial).toStrictEqual(untouched);
    if (steps.every(({ kind }) => kind === 'read')) expect(store.get()).toBe(initial);
  });
  fc.assert(property, fuzzing(2000));
});
