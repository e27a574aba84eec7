import { StoreError } from '../error';
import { checkFunction } from '../mistakes';
import { sameItems } from '../path/container';
import type { Key } from '../path/types';
import type { Store } from '../store/types';
import { modelBacking, storeBacking, type ModelClass } from './app-state-backing';
import {
  createTransformer,
  type Transformer,
  type TransformFunction,
} from './app-state-transformer';
import { keysOf } from './keys';
import { produce } from './produce';
import type { Untyped } from './untyped';

type Callback<This> = (this: This, ...values: Untyped[]) => void;

export interface AppStateOptions<S = unknown> {
  /** The first state. Default: `{}`. */
  data?: S;
  /** Built as `new Model({ data })`, it answers every read and takes every write. */
  Model?: ModelClass;
  /** Sets the global `appState`, and exchanges events with app-state's browser extension. */
  devTools?: boolean;
  /** Lets a subscriber set. Default: `false`. */
  allowConcurrent?: boolean;
}

/** A store with app-state's API. Paths are dotted; `''` or none is the root. */
export interface AppState<S = unknown> {
  /** Short for `get`. */
  <T = Untyped>(path?: string): T;
  /** Short for `set`. */
  (path: string, value: unknown): this;
  /** The value at `path`. */
  get<T = Untyped>(path?: string): T;
  /** Stores `value`, and calls the subscribers above, at and below `path`, changed or not. */
  set(path: string, value: unknown): this;
  /** Calls `callback` with one value per path, once for each set that concerns any of them. */
  subscribe(...args: [...paths: string[], callback: Callback<this>]): this;
  /** Ends the subscriptions that have exactly these paths and this callback. */
  unsubscribe(...args: [...paths: string[], callback: Callback<this>]): this;
  /** How many subscriptions name exactly this path. */
  subscribers(path?: string): number;
  /** Sets `path` to `fn(value, ...args)` once both are given. A chain returns the new value. */
  transform(path?: string): Transformer;
  /** Sets `path` to `fn(value, ...args)`, and returns the new value. */
  transform(path: string, fn: TransformFunction, ...args: unknown[]): Untyped;
  /** The espalier store underneath. */
  readonly store: Store<S>;
}

const toKeys = (path: unknown): Key[] => (path ? keysOf(path) : []);

function parseSubscription(args: unknown[]): { paths: unknown[]; callback: Callback<unknown> } {
  const callback = args.pop() as Callback<unknown>;
  checkFunction(callback, 'the last argument, after the paths');
  return { paths: args.length ? args.map((path) => path || '') : [''], callback };
}

function connectDevTools(state: AppState, store: Store): void {
  Object.assign(globalThis, { appState: state });
  globalThis.addEventListener?.('change-app-state-from-panel', (event) =>
    state.set('', (event as CustomEvent).detail),
  );
  function announce(): void {
    if (typeof CustomEvent !== 'function') return;
    globalThis.dispatchEvent?.(new CustomEvent('change-app-state', { detail: state.get() }));
  }
  store.subscribe([], announce, { priority: -Infinity });
}

/**
 * Creates a store with app-state's API.
 *
 * @example
 * const state = init({ data: { user: { name: 'Ada' } } });
 * state.subscribe('user.name', (name) => console.log(name));
 * state('user.name', 'Grace');
 */
export function init<S = unknown>(options?: AppStateOptions<S>): AppState<S> {
  const { data, Model, devTools, allowConcurrent } = options ?? {};
  const { store, read, write } = Model ? modelBacking(data || {}, Model) : storeBacking(data || {});
  const subscriptions = new Map<() => void, ReturnType<typeof parseSubscription>>();
  let inSubscriber = false;

  const get = (path?: unknown): unknown => read(toKeys(path));

  function set(path: unknown, value: unknown): unknown {
    const keys = toKeys(path);
    if (inSubscriber && !allowConcurrent) {
      const message = 'Cannot set while another set is in progress.';
      throw new StoreError('CONCURRENT_WRITE', message, { path: keys });
    }
    write(keys, value);
    return state;
  }

  function subscribe(...args: unknown[]): unknown {
    const subscription = parseSubscription(args);
    const { paths, callback } = subscription;
    const keys = paths.map(toKeys);
    const stop = store.watch(keys, () => {
      inSubscriber = true;
      try {
        callback.apply(state, keys.map(read));
      } finally {
        inSubscriber = false;
      }
    });
    subscriptions.set(stop, subscription);
    return state;
  }

  function unsubscribe(...args: unknown[]): unknown {
    const { paths, callback } = parseSubscription(args);
    for (const [stop, made] of subscriptions) {
      if (made.callback !== callback || !sameItems(made.paths, paths)) continue;
      subscriptions.delete(stop);
      stop();
    }
    return state;
  }

  const subscribers = (path?: unknown): number =>
    [...subscriptions.values()].filter(({ paths }) => paths.includes(path || '')).length;

  function transform(path: unknown, ...rest: unknown[]): unknown {
    function run(fn: unknown, args: unknown[]): unknown {
      checkFunction(fn, 'the transform');
      const value = produce(get(path), (draft) => (fn as TransformFunction)(draft, ...args));
      set(path, value);
      return value;
    }
    return rest.length ? run(rest[0], rest.slice(1)) : createTransformer(run);
  }

  const state: unknown = Object.assign(
    (...args: unknown[]) => (args.length < 2 ? get(args[0]) : set(args[0], args[1])),
    { get, set, subscribe, unsubscribe, subscribers, transform, store },
  );
  if (devTools) connectDevTools(state as AppState, store);
  return state as AppState<S>;
}

// The original is CommonJS, so `import appState from` gave the whole module.
export default { init };
