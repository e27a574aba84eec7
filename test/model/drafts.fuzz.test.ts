// Runs long random programs on a store and on plain mutable data, and holds the store to it: its
// state, its listeners, its exact record, its journal, and every snapshot that it ever handed out.

import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { types } from 'node:util';
import { createStore } from 'espalier';
import { expect, it } from 'vitest';
import { fuzzing, scaled } from '../fuzzing';
import { at, copyOf, createValue, isObject, mutate, REBUILDS, walk } from './mutations';
import { createRandom } from './random';

const STEPS = 60;
const FAILURE = new Error('rolled back');
/** Text compares the order of keys too. */
const text = (value) => JSON.stringify(value);

const holdsProxy = (value) =>
  isObject(value) && (types.isProxy(value) || Object.values(value).some(holdsProxy));

/** Makes an exact change in plain data, and checks what it says of that data. */
function replay(holder, change) {
  const keys = ['root', ...change.path];
  if (change.op === 'move') {
    const list = at(holder, keys);
    const items = change.from.map((index) => list[index]);
    strictEqual(text(change.items), text(items));
    for (const index of [...change.from].sort((a, b) => b - a)) list.splice(index, 1);
    change.to.forEach((index, n) => list.splice(index, 0, items[n]));
    return;
  }
  const key = keys.pop();
  const parent = at(holder, keys);
  const { op, before, after, inArray, laterKeys } = change;
  strictEqual(inArray, Array.isArray(parent));
  if (op !== 'add') strictEqual(text(parent[key]), text(before));
  else if (!inArray) ok(!(key in parent));
  if (laterKeys && typeof key === 'string') {
    const [names, later] = [Object.keys(parent), new Set(laterKeys())];
    const named = names.filter((name) => later.has(name) && isNaN(name));
    deepStrictEqual(named, names.slice(names.indexOf(key) + 1));
  }
  if (inArray && op !== 'replace') parent.splice(key, ...(op === 'add' ? [0, copyOf(after)] : [1]));
  else if (op === 'remove') delete parent[key];
  else parent[key] = copyOf(after);
}

/** Runs one program, and gives how many operations it made. */
function runProgram(seed) {
  const random = createRandom(seed);
  const part = () => createValue(random, 2, seed % 4 > 0);
  let model = { a: part(), b: part(), list: [part(), part()] };
  const store = createStore(copyOf(model), { freeze: random.oneIn(8) });
  let operations = 0;

  const snapshots = [];
  const keep = (value) => isObject(value) && snapshots.push([value, text(value)]);
  keep(store.initial);
  /** Drafts that have outlived their updaters, unread, each with the text that it should give. */
  const kept = [];

  const mirror = { root: copyOf(model) };
  const isMirrored = !random.oneIn(4);
  if (isMirrored) {
    const observer = ({ changes }) => {
      for (const change of changes) {
        keep([change.before, change.after, change.items]);
        replay(mirror, change);
      }
    };
    store.onCommit(observer, { exact: true });
  }
  if (random.oneIn(8)) store.onCommit(({ changes }) => keep(changes));

  const listeners = Array.from({ length: 8 }, () => {
    const path = [...walk(random, model, 3), random.pick(['n', 'n', 'length', 'k3', 0])];
    const listener = { path, heard: store.get(path) };
    store.subscribe(path, (value) => keep((listener.heard = value)));
    return listener;
  });

  // A view of one container, which looks again only at the keys that the journal names.
  const viewPath = walk(random, model, 1);
  const touches = store.track(viewPath);
  let view = copyOf(at(model, viewPath));
  function checkView() {
    const list = touches();
    const now = at(model, viewPath);
    if (!list) view = copyOf(now);
    const stale = new Set();
    for (const { op, path } of list ?? []) {
      const key = path[viewPath.length];
      const isOwn = path.length === viewPath.length + 1;
      const row = { stale: true };
      stale.add(row);
      if (isOwn && op === 'remove' && Array.isArray(view)) view.splice(key, 1);
      else if (isOwn && op === 'remove') delete view[key];
      else if (isOwn && op === 'add' && Array.isArray(view)) view.splice(key, 0, row);
      else view[key] = row;
    }
    for (const key of stale.size ? Object.keys(view) : []) {
      if (stale.has(view[key])) view[key] = copyOf(now[key]);
    }
    strictEqual(text(view), text(now));
  }

  function write(path, value) {
    if (path.length) at(model, path.slice(0, -1))[path.at(-1)] = value;
    else model = value;
  }

  function dispatch() {
    const path = walk(random, model, random.below(2));
    const count = random.below(12);
    const rebuilds = Array.isArray(at(model, path)) && random.oneIn(8);
    const [seed, extra] = [1 + random.below(1e9), random.below(30)];
    /** Gives the same result on the model as on a draft. `note` is shown each container touched. */
    function update(root, note) {
      const dice = createRandom(seed);
      if (rebuilds) return dice.pick(REBUILDS)(root, dice);
      for (let made = 0; made < count; made++) note(mutate(root, dice));
    }
    operations += rebuilds ? 1 : count;

    const [touched, texts] = [[], []];
    const result = update(at(model, path), (container) => {
      touched.push(container);
      if (extra === 0) texts.push(text(container));
    });
    if (result) write(path, result);

    const drafts = [];
    const other = extra === 0 && createStore();
    store.dispatch(path, (draft) => {
      if (extra === 1) keep(store.get(path));
      return update(draft, (container) => {
        drafts.push(container);
        if (!other) return;
        // A draft that leaves in the middle of its updater is a snapshot of that moment.
        other.set('copy', [container]);
        strictEqual(text(other.get('copy.0')), texts.shift());
        keep(other.get('copy'));
      });
    });
    if (extra < 20 || !drafts.length) return;
    const which = extra % drafts.length;
    kept.push([drafts[which], text(touched[which])]);
  }

  function writeOne() {
    const path = walk(random, model);
    const parent = at(model, path);
    const isArray = Array.isArray(parent);
    const key = isArray ? random.below(parent.length + 1) : random.pick(['n', 'a', 'k3', 'k9']);
    const action = random.below(4);
    const [draft, keptText] = (random.oneIn(4) && kept.pop()) || [];
    const value = draft ? { a: [draft] } : createValue(random);
    const plain = draft ? { a: [JSON.parse(keptText)] } : copyOf(value);
    if (action === 0) {
      store.unset([...path, key]);
      if (isArray) parent.splice(key, 1);
      else delete parent[key];
    } else if (action === 1 && isArray) {
      store.insert([...path, key], value);
      parent.splice(key, 0, plain);
    } else {
      store.set([...path, key], value);
      parent[key] = plain;
    }
    operations++;
  }

  function batch() {
    const saved = random.oneIn(2) && copyOf(model);
    try {
      store.batch(() => {
        for (let count = random.below(5); count; count--) step();
        if (saved) throw FAILURE;
      });
    } catch (error) {
      if (error !== FAILURE) throw error;
      model = saved;
    }
  }

  function read() {
    const path = walk(random, model);
    keep(store.get(path));
    strictEqual(text(store.get(path)), text(at(model, path)));
    operations++;
  }

  const ACTIONS = [dispatch, dispatch, dispatch, dispatch, writeOne, writeOne, writeOne, batch];
  const step = () => (random.oneIn(10) ? random.pick([read, checkView]) : random.pick(ACTIONS))();

  for (let made = 0; made < STEPS; made++) {
    step();
    for (const { path, heard } of listeners) strictEqual(text(heard), text(at(model, path)));
  }
  checkView();
  strictEqual(text(store.get()), text(model));
  ok(!holdsProxy(store.get()));
  if (isMirrored) strictEqual(text(mirror.root), text(model));
  for (const [value, expected] of [...kept, ...snapshots]) strictEqual(text(value), expected);
  return operations;
}

it('updaters, writes and rollbacks on small and large containers do what they do to plain data', () => {
  const { numRuns, seed } = fuzzing(100_000);
  let operations = 0;
  for (let program = seed; operations < numRuns; program++) {
    try {
      operations += runProgram(program);
    } catch (error) {
      error.message = `With FUZZ_SEED=${program}: ${error.message.slice(0, 2000)}`;
      throw error;
    }
  }
  expect(operations).toBeGreaterThanOrEqual(scaled(100_000));
});
