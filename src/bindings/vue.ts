import { customRef, toValue, watch, type Ref } from 'vue';
import { checkArgument } from '../error';
import { checkStore } from '../store/is-store';
import { read, unwrap, type ReadableLike } from '../derive/source';
import { parsePath } from '../path/parse';
import type { Path, PathIn, ValueAt } from '../path/types';
import type { Store } from '../store/types';
import { idOf, onChange, sourceOf } from './changes';

/** A ref or getter. It has overloads of its own: in a union with the path, nothing is inferred. */
type Reactive<T> = Readonly<Ref<T>> | (() => T);

function createRef(from: unknown, path: unknown, set: (value: unknown) => void): Ref<unknown> {
  // Refuses bad arguments here, since Vue would only log what a watcher throws.
  sourceOf(from, toValue(path));
  return customRef((track, trigger) => {
    // A synchronous watcher stops with its scope and, on a server, at the end of the render.
    watch(
      () => path !== undefined && idOf(toValue(path)),
      (_id, _previous, onCleanup) => onCleanup(onChange(sourceOf(from, toValue(path)), trigger)),
      { immediate: true, flush: 'sync' },
    );
    return {
      get() {
        track();
        return unwrap(read(sourceOf(from, toValue(path))));
      },
      set,
    };
  });
}

/** A read-only ref of the value at a path that a ref or getter gives. It stops with its scope. */
export function useValue<S, const P extends Path>(
  store: Store<S>,
  path: Reactive<PathIn<S, P>>,
): Readonly<Ref<ValueAt<S, P>>>;
/** A read-only ref of the value at `path`. It stops with its component or effect scope. */
export function useValue<S, const P extends Path>(
  store: Store<S>,
  path: PathIn<S, P>,
): Readonly<Ref<ValueAt<S, P>>>;
/** A read-only ref of a cursor, a computed or any other readable. It stops with its scope. */
export function useValue<T>(readable: ReadableLike<T>): Readonly<Ref<T>>;
export function useValue(from: unknown, path?: unknown): Ref<unknown> {
  return createRef(from, path, (value) =>
    checkArgument(false, 'no write to a ref from useValue (usePath gives a writable one)', value),
  );
}

/**
 * A writable ref of the value at a path that a ref or getter gives. It stops with its scope.
 *
 * @example
 * const text = usePath(store, () => ['todos', props.index, 'text']);
 */
export function usePath<S, const P extends Path>(
  store: Store<S>,
  path: Reactive<PathIn<S, P>>,
): Ref<ValueAt<S, P>>;
/**
 * A writable ref of the value at `path`, fit for `v-model`. The value is a snapshot, so assign to
 * `.value` and do not mutate it. It stops with its component or effect scope.
 */
export function usePath<S, const P extends Path>(
  store: Store<S>,
  path: PathIn<S, P>,
): Ref<ValueAt<S, P>>;
export function usePath(store: unknown, path: unknown): Ref<unknown> {
  checkStore(store);
  return createRef(store, path, (value) => store.set(parsePath(toValue(path)), value));
}
