import highland from 'highland';
import { init as initState, type AppState, type AppStateOptions } from './app-state';
import type { Untyped } from './untyped';

// Not the global `Highland.Stream`: the declarations would then not import Highland's types.
type StreamOf<T> = ReturnType<typeof highland.of<T>>;
type ValueStream = StreamOf<Untyped[]>;

/** A store with app-state's API, streams included. */
export interface StreamingAppState<S = unknown> extends AppState<S> {
  /**
   * A Highland stream of arrays with one value per path: the current values, then those after each
   * set that concerns any of the paths. Ending or destroying it ends its subscription.
   */
  stream(...paths: string[]): ValueStream;
}

/**
 * Creates a store with app-state's API and its `stream` method. Needs the `highland` package.
 *
 * @example
 * const state = init();
 * state.stream('user', 'theme').each(([user, theme]) => console.log(user, theme));
 */
export function init<S = unknown>(options?: AppStateOptions<S>): StreamingAppState<S> {
  const state = initState(options);

  function stream(...paths: string[]): ValueStream {
    if (!paths.length) paths = [''];
    const values = highland<Untyped[]>();
    const write = (...next: unknown[]): void => void values.write(next);
    write(...paths.map((path) => state.get(path)));
    state.subscribe(...paths, write);

    // `destroy` calls `end` too. The 'end' event would not do: it waits for a consumer.
    const { end } = values;
    values.end = () => {
      state.unsubscribe(...paths, write);
      end.call(values);
    };
    return values;
  }

  return Object.assign(state, { stream }) as StreamingAppState<S>;
}

// The original is CommonJS, so `import appState from` gave the whole module.
export default { init };
