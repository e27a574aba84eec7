import { lastOf, parentOf } from '../path/keys';
import { checkArgument, StoreError } from '../error';
import { checkFunction } from '../mistakes';
import { isObject } from '../path/container';
import { createStore } from '../store/create-store';
import type { Store } from '../store/types';
import { keysOf } from './keys';
import { createPathIndex } from './path-index';
import type { Untyped } from './untyped';

type Values = Record<string, Untyped>;
type Watcher = (values: Values) => void;

export interface WatchOptions {
  /** Higher is called first; among equals, `watchAll` comes last. Default: 0. */
  priority?: number;
  /** Calls the watcher from a `setTimeout`: with `true` soon, with a number in that many ms. */
  async?: boolean | number;
}

/** A store with toystore's API. Paths are dotted, and values are copied as JSON both ways. */
export interface Toystore<S = unknown> {
  /** A copy of the value at `path`. Throws if there is none. */
  get<T = Untyped>(path: string): T;
  /** Copies of several values, keyed by path, or a copy of the whole state. */
  getAll(paths?: readonly string[] | null): Values;
  /** Stores `value` and calls the watchers, unless `compare` finds it equal to the present one. */
  set(path: string, value: unknown, options?: { compare?: boolean }): void;
  /** Stores `value`, and calls no watcher. */
  setSilent(path: string, value: unknown): void;
  /** Sets each path to its value, then calls each watcher concerned once. */
  setAll(values: Values): void;
  /** Removes a value, and calls no watcher. Array items keep their places. */
  unset(path: string): void;
  /** Replaces the state, by default with the first one, and calls every watcher. */
  reset(state?: object): void;
  /**
   * Calls `callback` on each set above, at or below the paths, with values keyed by those paths and
   * by the ones that were set below them. Returns an id for `unwatch`.
   */
  watch(paths: string | readonly string[], callback: Watcher, options?: WatchOptions): string;
  /** Calls `callback` with the whole state on each set. Returns an id for `unwatch`. */
  watchAll(callback: Watcher, options?: WatchOptions): string;
  /** Like `watch`, for one call. */
  watchOnce(paths: string | readonly string[], callback: Watcher, options?: WatchOptions): string;
  /** Removes the watcher with this id, or the oldest one with this callback. */
  unwatch(idOrCallback: string | Watcher): void;
  /** Removes every watcher. Subscriptions made on `store` stay. */
  unwatchAll(): void;
  /** The espalier store underneath. */
  readonly store: Store<S>;
}

/** A deep copy by way of JSON. In the array, `undefined` becomes `null`. */
function copy(value: unknown): Untyped {
  try {
    return JSON.parse(JSON.stringify([value]))[0];
  } catch (cause) {
    const message = `toystore copies values as JSON, which failed with "${cause}". Use .store.set and .store.get for such a value.`;
    throw new StoreError('NOT_SERIALIZABLE', message, { cause });
  }
}

function storable(path: string, value: unknown): unknown {
  if (typeof value !== 'function') return copy(value);
  const message = `[toystore] Cannot set "${path}" with value type "function". All store values must be serializable.`;
  throw new StoreError('NOT_SERIALIZABLE', message, { path: keysOf(path) });
}

const isRecord = (value: unknown): value is Values => isObject(value) && !Array.isArray(value);

/** The path of everything in `value` that is no object itself. */
function leafPaths(path: string, value: unknown): string[] {
  if (!isRecord(value)) return [path];
  return Object.keys(value).flatMap((key) => leafPaths(`${path}.${key}`, value[key]));
}

/** A priority that comes after `priority`, and before any other that a program would choose. */
const justBelow = (priority: number): number => priority - 1e-6;

/**
 * Creates a store with toystore's API.
 *
 * @example
 * const toy = create({ user: { name: 'Ada' } });
 * toy.watch('user.name', (values) => console.log(values['user.name']));
 * toy.set('user.name', 'Grace');
 */
export function create<S = unknown>(state?: S): Toystore<S> {
  const store: Store = createStore<unknown>(copy(state ?? {}));
  const watchers = new Map<string, { callback: Watcher; stops: (() => void)[] }>();
  const setPathIndex = createPathIndex<string[]>();
  let count = 0;

  const read = (path: string): unknown => store.get(keysOf(path));

  /** Sets a value so that its watchers are called, and know which paths were set. */
  function announce(path: string, value: unknown): void {
    const keys = keysOf(path);
    const dotted = keys.join('.');
    // toystore counts an object that replaces another as a set of each of its leaves.
    setPathIndex.tell(keys, isRecord(read(path)) ? leafPaths(dotted, value) : [dotted]);
    store.set(keys, value, { force: true });
  }

  function get(path: string): Untyped {
    const value = read(path);
    if (value !== undefined) return copy(value);
    const message = `[toystore] Requested store key "${path}" was not found in store.`;
    throw new StoreError('INVALID_PATH', message, { path: keysOf(path) });
  }

  function getAll(paths?: readonly string[] | null): Values {
    if (paths === undefined || paths === null) return copy(store.get());
    checkArgument(
      Array.isArray(paths),
      "an array of paths as getAll's argument",
      paths,
      'Use get for one path',
    );
    return Object.fromEntries(paths.map((path) => [path, get(path)]));
  }

  function watch(paths: unknown, callback: Watcher, options?: WatchOptions, once = false): string {
    checkFunction(callback, 'the watcher');
    const list = paths === '*' ? undefined : ([paths].flat() as string[]);
    const keys = list?.map((path) => keysOf(path)) ?? [[]];
    const { priority, async: delay = false } = options ?? {};
    const id = `watcher-${++count}`;
    /** The paths below the watched ones that were set since the last call. */
    const setBelow = new Set<string>();

    function noteSet(setPaths: string[]): void {
      for (const path of setPaths) {
        if (list?.some((watched) => path.startsWith(`${watched}.`))) setBelow.add(path);
      }
    }

    function listener(): void {
      if (once) unwatch(id);
      const wanted = list && [...list, ...setBelow];
      setBelow.clear();
      const values = getAll(wanted?.filter((path) => read(path) !== undefined));
      if (delay === false) callback(values);
      else setTimeout(() => callback(values), delay === true ? 0 : delay);
    }

    const stops = [
      store.watch(keys, listener, { priority: list ? priority : justBelow(priority ?? 0) }),
      setPathIndex.add(keys, noteSet),
    ];
    watchers.set(id, { callback, stops });
    return id;
  }

  function unwatch(handle: string | Watcher): void {
    if (typeof handle === 'string') {
      watchers.get(handle)?.stops.forEach((stop) => stop());
      return void watchers.delete(handle);
    }
    for (const [id, { callback }] of watchers) if (callback === handle) return unwatch(id);
  }

  return {
    store: store as Store<S>,
    get,
    getAll,

    set(path, value, options) {
      const next = storable(path, value);
      if (options?.compare && JSON.stringify(next) === JSON.stringify(read(path))) return;
      announce(path, next);
    },

    setSilent: (path, value) => store.set(keysOf(path), storable(path, value), { silent: true }),

    setAll(values) {
      checkArgument(
        isObject(values),
        "an object keyed by path as setAll's argument",
        values,
        'Use set for one path',
      );
      store.batch(() => {
        for (const path of Object.keys(values)) announce(path, storable(path, values[path]));
      });
    },

    unset(path) {
      const keys = keysOf(path);
      if (!store.has(keys)) return;
      // `store.unset` would move the later items up.
      const isItem = typeof lastOf(keys) === 'number' && Array.isArray(store.get(parentOf(keys)));
      if (isItem) store.set(keys, undefined, { silent: true });
      else store.unset(keys, { silent: true });
    },

    reset: (next) => store.reset(next ? copy(next) : store.initial, { force: true }),
    watch: (paths, callback, options) => watch(paths, callback, options),
    watchAll: (callback, options) => watch('*', callback, options),
    watchOnce: (paths, callback, options) => watch(paths, callback, options, true),
    unwatch,
    unwatchAll: () => [...watchers.keys()].forEach(unwatch),
  };
}

// The original is CommonJS, so `import toystore from` gave the whole module.
export default { create };
