// The methods that add-ons need and a core store lacks. The main entry's store has them as its own.

import { mistake } from '../../mistakes';
import { isContainer } from '../../path/container';
import { checkHoles } from '../../path/holes';
import { parsePath } from '../../path/parse';
import type { Dispatcher } from '../dispatcher';
import { engineOf } from '../engine';
import { checkStore } from '../is-store';
import { exists, peek } from '../tree/state-tree';
import type { AnyStore, CoreStore, Store } from '../types';
import { connect } from './connect';
import { createJournal, track, type Journal } from './journal';
import { beforeCommit, onCommit } from './observers';

function phaseOf({ openBatches, backlog, isRunning }: Dispatcher): ReturnType<Store['phase']> {
  if (openBatches) return 'batching';
  if (backlog) return 'observing';
  return isRunning ? 'notifying' : 'idle';
}

/** `dispatch` is the store's, if it has one. */
export function addOnMethods(dispatcher: Dispatcher, dispatch?: unknown): object {
  const { tree } = dispatcher;
  return {
    kindOf(path: unknown) {
      const keys = parsePath(path);
      const value = peek(tree, keys);
      if (isContainer(value)) return Array.isArray(value) ? 'array' : 'object';
      return value !== undefined || exists(tree, keys) ? 'leaf' : undefined;
    },

    keys(path: unknown) {
      const value = peek(tree, parsePath(path));
      if (!Array.isArray(value)) return isContainer(value) ? Object.keys(value) : [];
      checkHoles(value);
      return [...value.keys()];
    },

    track(path: unknown) {
      const journal = (dispatcher.journal ??= createJournal()) as Journal;
      return track(journal, parsePath(path));
    },

    connect: connect.bind(null, dispatcher, dispatch),
    onCommit: onCommit.bind(null, dispatcher),
    beforeCommit: beforeCommit.bind(null, dispatcher),
    phase: () => phaseOf(dispatcher),
  };
}

const extended = /* @__PURE__ */ new WeakMap<CoreStore, AnyStore>();

/** The store itself or, for a core store, one on the same state that has the add-on methods too. */
export function withAddOnMethods(store: CoreStore): AnyStore {
  if ('onCommit' in store) return store as AnyStore;
  if (!extended.has(store)) {
    const dispatcher = engineOf(store);
    if (!dispatcher) throw mistake('INVALID_ARGUMENT', 'otherCoreStore', []);
    extended.set(store, Object.assign(Object.create(store), addOnMethods(dispatcher)));
  }
  return extended.get(store)!;
}

/** An add-on's first call. It needs the exact record, which the first release's stores do not keep. */
export function storeForAddOn(value: unknown): AnyStore {
  checkStore(value);
  const store = withAddOnMethods(value);
  if (typeof store.kindOf !== 'function') throw mistake('INVALID_ARGUMENT', 'olderStore', []);
  return store;
}
