import type { ReadableLike } from '../derive/source';
import type {
  HookPath,
  HookPaths,
  InputAt,
  PathIn,
  PathsIn,
  ValueAt,
  ValuesAt,
} from '../path/types';
import type { EitherStore } from '../store/types';
import type { ComputedOptions, HookGetter } from './selector';

// Each hook has a named interface, since only that carries its comments into the declarations.
export interface UseValue {
  /**
   * The value at `path`. The component renders again when it changes, and only then. A key that is
   * `null` or `undefined` reads `undefined`.
   *
   * @example
   * const name = useValue(store, 'user.name');
   */
  <S, const P extends HookPath>(store: EitherStore<S>, path: PathIn<S, P>): ValueAt<S, P>;
  /** The value of a cursor, a computed, a query or any other readable. */
  <T>(readable: ReadableLike<T>): T;
}

export interface UseValues {
  /**
   * The values at several paths: a tuple for a list, an object for a mapping. The result keeps
   * its identity until one of them changes.
   *
   * @example
   * const { name, theme } = useValues(store, { name: 'user.name', theme: 'settings.theme' });
   */
  <S, const M extends HookPaths>(store: EitherStore<S>, paths: PathsIn<S, M>): ValuesAt<S, M>;
}

export interface UsePath {
  /**
   * The value at `path`, and a function that sets it. That function stays the same while the
   * path does, and stores what it is given, a function too. It throws while a key is `null` or
   * `undefined`.
   *
   * @example
   * const [name, setName] = usePath(store, 'user.name');
   */
  <S, const P extends HookPath>(
    store: EitherStore<S>,
    path: PathIn<S, P>,
  ): [value: ValueAt<S, P>, set: (value: InputAt<S, P>) => void];
}

export interface UseComputed {
  /**
   * What `compute` makes of the paths and readables that it reads with `get`. It may be written
   * inline, and sees this render's props. The component renders again when the result changes, which
   * a new array or object always has, unless `equals` says otherwise.
   *
   * @example
   * const selected = useComputed(store, (get) => get('selectedId') === props.id);
   */
  <S, T>(
    store: EitherStore<S>,
    compute: (get: HookGetter<S>) => T,
    options?: ComputedOptions<T>,
  ): T;
}
