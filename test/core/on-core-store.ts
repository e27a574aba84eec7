// Set-up for the project "core", which runs other folders' tests on a core store.
//
// A test gets a whole store that lies over a core store, so that it can still use `dispatch` to act.
// Every hook and add-on that it calls is handed the bare core store. The store's own tests get only
// what a core store and its add-ons have, and one that asks for more is skipped.

import { beforeEach, expect, vi } from 'vitest';
import { withAddOnMethods } from '../../src/store/add-ons/methods';
import { createCoreStore } from '../../src/store/create-core-store';
import { toWholeStore } from '../../src/store/create-store';

const isStoreTest = /test.store./.test(expect.getState().testPath);
const cores = new WeakMap();

/** These tests load the module twice, spy on the test's own store, or dispatch from `connect`. */
const UNFIT = /of another copy|takes no snapshot of the rows|can dispatch to a path/;

let skip;
beforeEach((context) => {
  skip = () => context.skip('it needs a whole store');
  if (UNFIT.test(context.task.name)) skip();
});

function createStore(...args) {
  const core = createCoreStore(...args);
  const store = toWholeStore(core);
  if (isStoreTest) {
    const allowed = withAddOnMethods(core);
    for (const name of Object.keys(store))
      store[name] = name in allowed ? allowed[name] : () => skip();
  }
  cores.set(store, core);
  return store;
}

async function onCore(importOriginal) {
  const exported = { ...(await importOriginal()) };
  for (const [name, original] of Object.entries(exported)) {
    if (name === 'StoreError') continue;
    exported[name] = (store, ...rest) => original(cores.get(store) ?? store, ...rest);
  }
  return exported;
}

vi.doMock('espalier', async (original) => ({
  ...(await onCore(original)),
  createStore,
  default: createStore,
}));
const ADD_ONS = [
  'devtools',
  'history',
  'patch',
  'persist',
  'query',
  'validate',
  'yjs',
  'preact',
  'vue',
];
for (const name of ADD_ONS) vi.doMock(`espalier/${name}`, onCore);
