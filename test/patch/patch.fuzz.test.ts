import { createStore, StoreError } from 'espalier';
import { applyPatch, onPatch } from 'espalier/patch';
import fc from 'fast-check';
import reference from 'fast-json-patch';
import { afterEach, expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';
import { commit, isContainer, json, KEYS, pathsIn, state, writes } from './edits';

const UNSAFE = ['__proto__', 'constructor', 'prototype'];
const clone = (value) => JSON.parse(JSON.stringify(value));
const toPointer = (path) => path.map((key) => `/${reference.escapePathComponent(key)}`).join('');
const applyByReference = (document, patch) =>
  reference.applyPatch(clone(document), clone(patch), true).newDocument;

const prototypes = () =>
  [Object.prototype, Array.prototype].map((one) =>
    Reflect.ownKeys(one).map((key) => [key, Object.getOwnPropertyDescriptor(one, key)]),
  );
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

/** The RFCs, read literally and applied to a copy. Throws where they call for an error. */
function model(document, operation) {
  const demand = (condition) => {
    if (!condition) throw new RangeError('refused');
  };
  const holder = { root: clone(document) };
  const isIndex = (key) => /^(0|[1-9]\d*)$/.test(key);
  const holds = (parent, key) =>
    isContainer(parent) && Object.hasOwn(parent, key) && (!Array.isArray(parent) || isIndex(key));

  function locate(pointer) {
    demand(typeof pointer === 'string' && /^(\/([^/~]|~[01])*)*$/.test(pointer));
    let [parent, key] = [holder, 'root'];
    for (const token of pointer.split('/').slice(1)) {
      demand(holds(parent, key) && !UNSAFE.includes(token));
      [parent, key] = [parent[key], reference.unescapePathComponent(token)];
    }
    return [parent, key];
  }
  function read(pointer) {
    const [parent, key] = locate(pointer);
    demand(holds(parent, key));
    return parent[key];
  }
  function remove(pointer) {
    read(pointer);
    const [parent, key] = locate(pointer);
    if (Array.isArray(parent)) parent.splice(key, 1);
    else delete parent[key];
  }
  function add(pointer, value) {
    const [parent, key] = locate(pointer);
    demand(isContainer(parent));
    if (!Array.isArray(parent)) return void (parent[key] = clone(value));
    demand(key === '-' || (isIndex(key) && key <= parent.length));
    parent.splice(key === '-' ? parent.length : key, 0, clone(value));
  }

  const { op, path, from, value } = operation ?? {};
  if (op === 'move') {
    const moved = read(from);
    demand(typeof path === 'string' && !path.startsWith(`${from}/`));
    remove(from);
    add(path, moved);
  } else if (op === 'copy') add(path, read(from));
  else if (op === 'remove') remove(path || undefined);
  else {
    demand(['add', 'replace', 'test'].includes(op) && value !== undefined);
    if (op === 'test') demand(reference._areEquals(read(path), value));
    if (op === 'replace') remove(path);
    if (op !== 'test') add(path, value);
  }
  return holder.root;
}

/** What the model makes of `operation`, in an array; `undefined` if it refuses. */
function attempt(document, operation) {
  try {
    return [model(document, operation)];
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}

/** Applies `patch`, and expects the model's result or, where it refuses, a refusal and no change. */
function expectAgreement(initial, patch) {
  const expected = patch.reduce((result, one) => result && attempt(result[0], one), [initial]);
  const store = createStore(initial, { freeze: true });
  const apply = () => applyPatch(store, patch);
  if (expected) {
    apply();
    expect(clone(store.get())).toEqual(clone(expected[0]));
  } else {
    expect(apply).toThrow(StoreError);
    expect(store.get()).toBe(initial);
  }
}

const op = fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test');
const place = fc.tuple(fc.nat(), fc.option(fc.constantFrom(...KEYS, '2', '3'), { freq: 2 }));
const plans = fc.array(fc.record({ op, path: place, from: place, value: json }), {
  size: 'medium',
});

/** Aims each planned operation at or just below a place that exists, and keeps those that apply. */
function validPatch(initial, planned) {
  let document = initial;
  return planned.flatMap((plan) => {
    const paths = pathsIn(document);
    const aim = ([at, key]) => toPointer(paths[at % paths.length].concat(key ?? []));
    const operation = { ...plan, path: aim(plan.path), from: aim(plan.from) };
    const result = paths.length < 200 && attempt(document, operation);
    if (!result) return [];
    [document] = result;
    return [operation];
  });
}

const token = fc.oneof(
  fc.constantFrom(
    ...KEYS,
    ...UNSAFE,
    'toString',
    '00',
    '-1',
    '1e0',
    ' 1',
    '4294967295',
    '~',
    '~01',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const pointer = fc.oneof(
  { weight: 8, arbitrary: fc.array(token, { maxLength: 3 }).map((t) => ['', ...t].join('/')) },
  fc.string({ unit: fc.constantFrom('/', '~', '0', '1', 'a', 'b', '-', '#', '\n') }),
  fc.jsonValue(),
);
const wild = fc.oneof(
  { weight: 8, arbitrary: fc.record({ op, path: pointer, from: pointer, value: json }) },
  fc.record(
    { op: fc.oneof(op, token), path: pointer, from: pointer, value: fc.jsonValue() },
    { requiredKeys: [] },
  ),
  fc.jsonValue(),
);

it('any pointer or operation gives the right result, or a StoreError and no change', () => {
  fc.assert(
    fc.property(state, plans, wild, (initial, planned, operation) =>
      expectAgreement(initial, [...validPatch(initial, planned.slice(0, 3)), operation]),
    ),
    fuzzing(1000),
  );
});

it('a long patch gives the right result, and so does it, or a StoreError, on other state', () => {
  fc.assert(
    fc.property(state, state, plans, (initial, other, planned) => {
      const patch = validPatch(initial, planned);
      expectAgreement(initial, patch);
      expectAgreement(other, patch.slice(0, 2));
    }),
    fuzzing(200),
  );
});

it('anything at all, given as a patch, is a StoreError unless it is empty', () => {
  const anything = fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true });
  fc.assert(
    fc.property(
      fc.oneof(anything, fc.array(fc.record({ op: anything, path: anything }))),
      (patch) => {
        fc.pre(!Array.isArray(patch) || patch.length > 0);
        expect(() => applyPatch(createStore(), patch)).toThrow(StoreError);
      },
    ),
    fuzzing(300),
  );
});

it('fast-json-patch follows the patches of any commits, and their inverses back', () => {
  fc.assert(
    fc.property(state, fc.array(writes, { maxLength: 6 }), (initial, made) => {
      const [store, mirror] = [createStore(initial, { freeze: true }), createStore(initial)];
      let document = initial;
      onPatch(store, (patch, inverse) => {
        const next = applyByReference(document, patch);
        expect(applyByReference(next, inverse)).toEqual(document);
        document = next;
        applyPatch(mirror, patch);
      });
      for (const one of made) {
        commit(store, one);
        expect([document, mirror.get()]).toEqual([store.get(), store.get()]);
      }
    }),
    fuzzing(200),
  );
});

it('the patch that fast-json-patch finds between two states leads from one to the other', () => {
  fc.assert(
    fc.property(state, state, fc.boolean(), (before, after, withTests) => {
      const store = createStore(before, { freeze: true });
      applyPatch(store, reference.compare(before, after, withTests));
      expect(store.get()).toEqual(after);
    }),
    fuzzing(300),
  );
});
