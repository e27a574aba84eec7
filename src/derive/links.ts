import { withAddOnMethods } from '../store/add-ons/methods';
import type { CoreStore, Connection } from '../store/types';
import {
  isDerived,
  listen,
  type Derived,
  type Hearing,
  type PathSource,
  type ReadableLike,
  type Region,
  type Source,
} from './source';

/** The run of a connection that woke a follower. It has to be told again what to follow. */
export interface Turn {
  readonly store: CoreStore;
  readonly connection: Connection<unknown>;
}

/** The sources behind a derived one that have nothing behind them. */
interface Inputs {
  readonly stores: Map<CoreStore, (PathSource | Region)[]>;
  readonly foreign: Set<ReadableLike<unknown>>;
  /** Whether they were found without passing through another derived source. */
  readonly areDirect: boolean;
}

/** A follower's subscriptions: one connection to each store, and one to each foreign readable. */
export interface Links {
  /** Moves the subscriptions to the inputs of the last refresh. */
  renew(turn: Turn | undefined): void;
  /** Has a connection go on following what it did. */
  keep(turn: Turn): void;
  /** The stores that are followed, other than that of `turn`. */
  otherStores(turn: Turn | undefined): readonly CoreStore[];
  end(): void;
}

const NO_STORES: readonly CoreStore[] = [];

function inputsOf(sources: readonly Source[]): Inputs {
  const stores: Inputs['stores'] = new Map();
  const foreign: Inputs['foreign'] = new Set();
  const behind = new Set<Derived>();

  function add(source: Source): void {
    if (isDerived(source)) behind.add(source);
    else if (source.kind === 'foreign') foreign.add(source.origin);
    else if (stores.has(source.origin)) stores.get(source.origin)!.push(source);
    else stores.set(source.origin, [source]);
  }

  sources.forEach(add);
  // A set's loop also visits what is added during it, so a long chain needs no recursion.
  for (const derived of behind) derived.sources().forEach(add);
  return { stores, foreign, areDirect: behind.size === 0 };
}

/**
 * Subscribes to the inputs behind `derived`, and not to the computeds in between. So a commit calls
 * `wake` once, and the store orders that call and takes its errors like any listener's.
 */
export function createLinks(
  derived: Derived,
  hearing: Hearing,
  wake: (turn?: Turn) => void,
): Links {
  const connections = new Map<CoreStore, () => void>();
  const subscriptions = new Map<ReadableLike<unknown>, () => void>();
  let sources: readonly Source[] = [];
  let inputs = inputsOf(sources);

  function keep({ store, connection }: Turn): void {
    for (const { kind, keys } of inputs.stores.get(store) ?? []) {
      if (kind === 'path' && hearing === 'changes') connection.subscribe(keys);
      else connection.follow(keys);
    }
  }

  function connect(store: CoreStore): () => void {
    let isConnected = false;
    return withAddOnMethods(store).connect((connection) => {
      if (isConnected) wake({ store, connection });
      else keep({ store, connection });
      isConnected = true;
    });
  }

  function relink(waker: CoreStore | undefined): void {
    // Other stores are connected afresh, so that each compares with the values just read.
    for (const [store, stop] of connections) {
      if (store === waker && inputs.stores.has(store)) continue;
      connections.delete(store);
      stop();
    }
    for (const [readable, stop] of subscriptions) {
      if (inputs.foreign.has(readable)) continue;
      subscriptions.delete(readable);
      stop();
    }
    for (const store of inputs.stores.keys()) {
      if (!connections.has(store)) connections.set(store, connect(store));
    }
    for (const readable of inputs.foreign) {
      if (subscriptions.has(readable)) continue;
      const stop = listen(readable, () => wake());
      subscriptions.set(readable, stop);
    }
  }

  return {
    keep,

    renew(turn) {
      const latest = derived.sources();
      // A query gives the same list until it differs, which spares most commits the search.
      if (latest !== sources || !inputs.areDirect) {
        sources = latest;
        inputs = inputsOf(sources);
        relink(turn?.store);
      }
      if (turn) keep(turn);
    },

    otherStores(turn) {
      if (turn && connections.size === 1 && connections.has(turn.store)) return NO_STORES;
      return [...connections.keys()].filter((store) => store !== turn?.store);
    },

    end() {
      for (const stop of [...connections.values(), ...subscriptions.values()]) stop();
      connections.clear();
      subscriptions.clear();
    },
  };
}
