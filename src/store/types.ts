import type {
  InputAt,
  InputsIn,
  Key,
  Path,
  PathIn,
  Paths,
  PathsIn,
  ValueAt,
  ValuesAt,
} from '../path/types';
import type { Generic, Probe } from '../path/types/generic';
import type { Abortable, Signal } from '../signal';
import type { Commit, ExactCommit, Touch } from './commit-types';
import type { Draft } from './draft-type';

export type * from './commit-types';
export type { Draft };

export interface StoreOptions {
  /** Takes what listeners and commit observers throw. Without it, the write throws it. */
  onError?: (error: unknown) => void;
  /** With `false`, a write from a listener throws `CONCURRENT_WRITE`. Default: `true`. */
  allowConcurrent?: boolean;
  /** Deep-freezes what goes in and comes out, to catch a mutation in development. */
  freeze?: boolean;
}

interface Labels {
  /** Anything that describes the commit. Listeners and observers are handed it. */
  meta?: unknown;
  /** For add-ons: marks the exact changes as one's own. An outer batch does not override it. */
  origin?: unknown;
}

export interface BatchOptions extends Labels {
  /** For add-ons: called once, when the batch's writes have been committed or undone. */
  onEnd?: (committed: boolean) => void;
}

export interface WriteOptions extends Labels {
  /** With `false`, does nothing where the parent of the path is missing. Default: `true`. */
  create?: boolean;
  /** Calls no listener. Commit observers still hear of the write. */
  silent?: boolean;
  /** Calls the listeners above, at and below the path, even where nothing differs. */
  force?: boolean;
}

export interface SubscribeOptions<T, Immediate extends boolean = boolean> {
  /** Higher is called first; among equals, the oldest is. Default: 0. */
  priority?: number;
  /** Calls the listener now too, with `undefined` as the previous value. */
  immediate?: Immediate;
  /** Unsubscribes at the first call. */
  once?: boolean;
  /** Calls later, once, with the latest value: `true` in a microtask, a number in that many ms. */
  defer?: boolean | number;
  /** Skips the call when this finds the value equal to the one the listener last saw. */
  equals?: (previous: T, value: T) => boolean;
  /** Calls the listener after each write that may concern its path, even if the value is the same. */
  always?: boolean;
  /** Unsubscribes when it aborts. */
  signal?: Signal;
  /** Replaces the path's earlier subscription of this name, and serves `store.unsubscribe`. */
  name?: string;
}

/** Takes the new value, the one that it last saw, and the `meta` of the write. */
export type Listener<T, Previous = T> = (value: T, previous: Previous, meta: unknown) => void;

/** An `immediate` listener's first call has no previous value. */
type PreviousOf<T, Immediate> = true extends NoInfer<Immediate> ? T | undefined : T;

/** A bare `void`, as when `Next` is `never`, would let a function return anything. */
type Returned<Next> = Next | Draft<Next> | undefined | void;

/** Refuses a function that returns a promise, but not one whose result is a type parameter. */
type Synchronous<R> =
  Probe<R> extends Generic<R>
    ? unknown
    : unknown extends R
      ? unknown
      : [Extract<R, Promise<unknown>>] extends [never]
        ? unknown
        : 'A batch is synchronous: await before it, not inside it';

/** Mutates the draft it is given, or returns the next value, but not both. */
export type Updater<T, Next = T> = (draft: Draft<T>) => Returned<Next>;

/** What `connect` hands to each run. */
export interface Connection<S> {
  /** Reads a path, and has the receiver run again when it changes. */
  subscribe<const P extends Path>(path: PathIn<S, P>): ValueAt<S, P>;
  /** Reads a path, and has the receiver run again when it changes. `fallback` stands in for `undefined`. */
  subscribe<const P extends Path, F>(
    path: PathIn<S, P>,
    fallback: F,
  ): Exclude<ValueAt<S, P>, undefined> | F;
  /** Has the receiver run again after any write that may concern `path`, and reads nothing. */
  follow<const P extends Path>(path: PathIn<S, P>): void;
  dispatch: Store<S>['dispatch'];
  /** Forgets a path that this run read or, with no path, stops for good. */
  unsubscribe<const P extends Path>(path?: PathIn<S, P>): void;
  /** The `meta` of the write that led to this run. */
  meta: unknown;
}

/** Any value. Naming the primitives keeps `'dark'` from being widened to `string`. */
type Argument = string | number | boolean | NonNullable<unknown> | null | undefined;

/** Runs once it has both the function and its arguments, in either order. */
type Transform<T, Next> = {
  with<A extends unknown[]>(
    fn: (draft: Draft<T>, ...args: A) => Returned<Next>,
  ): { using(...args: A): void };
  using<A extends Argument[]>(
    ...args: A
  ): { with(fn: (draft: Draft<T>, ...args: A) => Returned<Next>): void };
};

/** One state tree, addressed by path, as `espalier/core` gives it. Every method works when destructured. */
export interface CoreStore<S = unknown> {
  /** The state that the store was created with. */
  readonly initial: S;

  /** A snapshot of the whole state. */
  get(): S;
  /** A snapshot of the value at `path`, or `undefined` where the path leads nowhere. */
  get<const P extends Path>(path: PathIn<S, P>): ValueAt<S, P>;
  /** A snapshot of the value at `path`. `fallback` stands in for `undefined`. */
  get<const P extends Path, F>(
    path: PathIn<S, P>,
    fallback: F,
  ): Exclude<ValueAt<S, P>, undefined> | F;
  /** Whether the last key of `path` exists, even if it holds `undefined`. */
  has<const P extends Path>(path: PathIn<S, P>): boolean;

  /** Stores `value` as given, creating missing parents as objects. */
  set<const P extends Path>(path: PathIn<S, P>, value: InputAt<S, P>, options?: WriteOptions): void;
  /** Sets each path to its value, as one batch. */
  setAll<V extends object>(values: InputsIn<S, V>, options?: WriteOptions): void;
  /** Inserts `value` into an array at the index that ends `path`. The later items move up. */
  insert<const P extends Path>(
    path: PathIn<S, P>,
    value: InputAt<S, P>,
    options?: WriteOptions,
  ): void;
  /** Deletes a key, or splices out an array item. */
  unset<const P extends Path>(path: PathIn<S, P>, options?: WriteOptions): void;
  // Without `NoInfer`, the `undefined` of this parameter would be inferred as the state of a new store.
  /** Replaces the whole state, by default with `initial`. Subscriptions stay. */
  reset(state?: NoInfer<S>, options?: WriteOptions): void;
  /** Makes the writes in `fn` one commit, or undoes them if it throws. Returns what `fn` does. */
  batch<R>(fn: (() => R) & Synchronous<R>, options?: BatchOptions): R;

  /** Calls `listener` when the value at `path` changes. Returns the function that unsubscribes. */
  subscribe<const P extends Path, Immediate extends boolean = false>(
    path: PathIn<S, P>,
    listener: Listener<ValueAt<S, P>, PreviousOf<ValueAt<S, P>, Immediate>>,
    options?: SubscribeOptions<ValueAt<S, P>, Immediate>,
  ): () => void;
  /** Subscribes to several paths, with one call per commit and values shaped as by `getAll`. */
  watch<const M extends Paths, Immediate extends boolean = false>(
    paths: PathsIn<S, M>,
    listener: Listener<ValuesAt<S, M>, PreviousOf<ValuesAt<S, M>, Immediate>>,
    options?: SubscribeOptions<ValuesAt<S, M>, Immediate>,
  ): () => void;
}

/** A core store with drafts and all the rest, as the main entry gives it. */
export interface Store<S = unknown> extends CoreStore<S> {
  /** What is at `path`, or `undefined` if nothing is. It takes no snapshot. */
  kindOf<const P extends Path>(path: PathIn<S, P>): 'array' | 'object' | 'leaf' | undefined;
  /** The keys of the object, or the indexes of the array, at `path`. It takes no snapshot. */
  keys<const P extends Path>(path: PathIn<S, P>): Key[];
  /** Several values: a tuple for a list of paths, an object for a mapping. */
  getAll<const M extends Paths>(paths: PathsIn<S, M>): ValuesAt<S, M>;

  /** Hands `updater` a draft of the value at `path`, to mutate or to return a new value for. */
  dispatch<const P extends Path>(
    path: PathIn<S, P>,
    // `NoInfer` has the path settled first, so that a literal in the result is not widened.
    updater: NoInfer<Updater<ValueAt<S, P>, InputAt<S, P>>>,
    options?: WriteOptions,
  ): void;
  /** `transform(path).with(fn).using(...args)` dispatches `fn(draft, ...args)`. */
  transform<const P extends Path>(path: PathIn<S, P>): Transform<ValueAt<S, P>, InputAt<S, P>>;

  /** Runs `receiver` now, and again when a path that it last read changes. Returns a stop function. */
  connect(
    receiver: (connection: Connection<S>) => void,
    options?: Abortable & { priority?: number },
  ): () => void;
  /** Ends the subscriptions on `path` that have this listener or name. */
  unsubscribe<const P extends Path>(
    path: PathIn<S, P>,
    listenerOrName: ((...args: never[]) => void) | string,
  ): void;
  /** Ends every subscription. Commit observers stay. */
  unsubscribeAll(): void;
  /** How many subscriptions name exactly this path. */
  subscribers<const P extends Path>(path: PathIn<S, P>): number;
  /** Observes every commit, silent ones too, before its listeners. Returns a stop function. */
  onCommit(observer: (commit: Commit) => void, options?: Abortable & { exact?: false }): () => void;
  /** Observes every commit as the exact list of what was done, which costs no copy. */
  onCommit(
    observer: (commit: ExactCommit) => void,
    options: Abortable & { exact: true },
  ): () => void;
  /** Shows `check` each commit before anyone hears it. If that throws, the commit is undone. */
  beforeCommit(check: (commit: ExactCommit) => void, options?: Abortable): () => void;
  /**
   * Gives a function that lists the edits below `path` since it was last called, or gives
   * `undefined` if anything there may have changed. There is nothing to dispose of.
   */
  track<const P extends Path>(path: PathIn<S, P>): () => readonly Touch[] | undefined;
  /**
   * What the store is in the middle of. The first that holds: a batch or an updater is open
   * (`batching`), observers are being called (`observing`), or listeners are (`notifying`).
   */
  phase(): 'batching' | 'observing' | 'notifying' | 'idle';
}

/** What hooks and add-ons take. With both named, the compiler finds `S` without comparing methods. */
export type EitherStore<S> = Store<S> | CoreStore<S>;

type AddOnMethod = 'kindOf' | 'keys' | 'track' | 'connect' | 'onCommit' | 'beforeCommit' | 'phase';

/** A store as an add-on uses it. It takes any path, and reads give `unknown`. */
export type AnyStore = CoreStore & Pick<Store, AddOnMethod>;
