import { customRef, effect, shallowRef, toValue, watch, type Ref } from 'vue';
import {
  read,
  sameOutcome,
  unwrap,
  type Outcome,
  type ReadableLike,
  type Source,
} from '../derive/source';
import { wake } from '../derive/wake';
import { checkArgument } from '../error';
import type { HookPath, Path, PathIn, ValueAt } from '../path/types';
import { checkStore } from '../store/is-store';
import type { EitherStore } from '../store/types';
import {
  checkSelector,
  createKeeper,
  selectorSource,
  type Compute,
  type ComputedOptions,
  type Get,
  type HookGetter,
} from './selector';
import { idOfPath, sourceOf } from './sources';

/** A ref or getter. It has overloads of its own: in a union with the path, nothing is inferred. */
type Reactive<T> = Readonly<Ref<T>> | (() => T);

type Setter = (value: unknown) => void;

/** A ref of what `currentSource` gives. `sourceId` is reactive, and changes when that does. */
function createRef(
  sourceId: () => unknown,
  currentSource: () => Source,
  set: Setter,
): Ref<unknown> {
  return customRef((track, trigger) => {
    let announced: Outcome | undefined;
    // Whether a reader was given anything else since, as after a silent write.
    let strayed = false;

    function check(source: Source): void {
      const outcome = read(source);
      if (!strayed && sameOutcome(announced, outcome)) return;
      announced = outcome;
      strayed = false;
      trigger();
    }

    // A synchronous watcher stops with its scope and, on a server, at the end of the render.
    watch(
      sourceId,
      (_id, _previous, onCleanup) => {
        const source = currentSource();
        onCleanup(wake(source, () => check(source)));
        check(source);
      },
      { immediate: true, flush: 'sync' },
    );

    function get(): unknown {
      track();
      const outcome = read(currentSource());
      if (!sameOutcome(announced, outcome)) strayed = true;
      return unwrap(outcome);
    }
    return { get, set };
  });
}

function createValueRef(from: unknown, path: unknown, set: Setter): Ref<unknown> {
  const currentSource = (): Source => sourceOf(from, toValue(path));
  // Refuses bad arguments here, since Vue would only log what a watcher throws.
  currentSource();
  return createRef(() => path !== undefined && idOfPath(toValue(path)), currentSource, set);
}

const refuseWrite: Setter = (value) =>
  checkArgument(false, 'no write to a read-only ref', value, 'usePath gives a writable one');

/** A read-only ref of the value at a path that a ref or getter gives. It stops with its scope. */
export function useValue<S, const P extends HookPath>(
  store: EitherStore<S>,
  path: Reactive<PathIn<S, P>>,
): Readonly<Ref<ValueAt<S, P>>>;
/** A read-only ref of the value at `path`. It stops with its component or effect scope. */
export function useValue<S, const P extends HookPath>(
  store: EitherStore<S>,
  path: PathIn<S, P>,
): Readonly<Ref<ValueAt<S, P>>>;
/** A read-only ref of a cursor, a computed, a query or any readable. It stops with its scope. */
export function useValue<T>(readable: ReadableLike<T>): Readonly<Ref<T>>;
export function useValue(from: unknown, path?: unknown): Ref<unknown> {
  return createValueRef(from, path, refuseWrite);
}

/**
 * A writable ref of the value at a path that a ref or getter gives. It stops with its scope.
 *
 * @example
 * const text = usePath(store, () => ['todos', props.index, 'text']);
 */
export function usePath<S, const P extends HookPath>(
  store: EitherStore<S>,
  path: Reactive<PathIn<S, P>>,
): Ref<ValueAt<S, P>>;
/**
 * A writable ref of the value at `path`, fit for `v-model`. The value is a snapshot, so assign to
 * `.value` and do not mutate it. It stops with its component or effect scope.
 */
export function usePath<S, const P extends HookPath>(
  store: EitherStore<S>,
  path: PathIn<S, P>,
): Ref<ValueAt<S, P>>;
export function usePath(store: unknown, path: unknown): Ref<unknown> {
  checkStore(store);
  // The store refuses an absent key, and says which it is.
  return createValueRef(store, path, (value) => store.set(toValue(path) as Path, value));
}

/**
 * A read-only ref of what `compute` makes of the paths and readables that it reads with `get`. It
 * follows the props and refs that `compute` reads too, and stops with its scope.
 *
 * @example
 * const selected = useComputed(store, (get) => get('selectedId') === props.id);
 */
export function useComputed<S, T>(
  store: EitherStore<S>,
  compute: (get: HookGetter<S>) => T,
  options?: ComputedOptions<T>,
): Readonly<Ref<T>>;
export function useComputed(
  store: unknown,
  compute: (get: never) => unknown,
  options?: ComputedOptions<unknown>,
): Ref<unknown> {
  checkStore(store);
  checkSelector(compute, options);
  const keep = createKeeper(options?.equals);
  let getOfRun: Get | undefined;
  let revisions = 0;
  const revision = shallowRef(revisions);

  // Every run goes through one effect, so Vue sees what it reads even when the store started it.
  const runTracked = effect(() => getOfRun && (compute as Compute)(getOfRun), {
    // A computed knows nothing of Vue's values, so a change to one of them takes a new computed.
    scheduler() {
      source = selectorSource(store, run);
      revision.value = ++revisions;
    },
  });
  function run(get: Get): unknown {
    getOfRun = get;
    return keep(runTracked());
  }
  let source = selectorSource(store, run);
  return createRef(
    () => revision.value,
    () => source,
    refuseWrite,
  );
}
