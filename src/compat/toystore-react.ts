import { checkArgument } from '../error';
import { isObject } from '../path/container';
import type { Toystore, WatchOptions } from './toystore';
import type { Untyped } from './untyped';

type Props = Record<string, Untyped>;
type Mapping = string | readonly string[] | Readonly<Record<string, string>> | null;
type Source = Pick<Toystore, 'getAll' | 'watch' | 'watchAll' | 'unwatch'>;

/** React, Preact, or Inferno's `Component` beside the `createElement` of its own package. */
type Library = {
  Component: abstract new (...args: Untyped[]) => object;
  createElement?: (...args: Untyped[]) => unknown;
  h?: (...args: Untyped[]) => unknown;
};

/** A component class that takes any props. Its members are those that each library asks for. */
type Subscribed<C> = new (props: Props) => {
  props: Props;
  state: Untyped;
  context: Untyped;
  refs: Untyped;
  setState(...args: Untyped[]): void;
  forceUpdate(callback?: () => void): void;
  render(): Untyped;
  getOriginalComponent(): C;
};

type Binding = {
  /**
   * Wraps `component` so that it gets values from `store` as props, and renders when they are set.
   *
   * @param mapping None: every top-level key. A path or a list: the top-level key of each path. An
   * object `{ prop: path }`: those props.
   */
  subscribe<C>(
    store: Source,
    component: C,
    mapping?: Mapping,
    options?: WatchOptions,
  ): Subscribed<C>;
};

/** A path that holds nothing gives no prop. The store's only way of saying so is to throw. */
function readProp(store: Source, prop: string, path: string): [string, unknown][] {
  try {
    return [[prop, store.getAll([path])[path]]];
  } catch (error) {
    if (String(error).includes('was not found in store')) return [];
    throw error;
  }
}

/** The paths to watch, if not all, and how to read the props. */
function plan(store: Source, mapping: Mapping): [string[] | undefined, () => [string, unknown][]] {
  if (mapping === null) return [undefined, () => Object.entries(store.getAll())];
  const given = typeof mapping === 'string' ? [mapping] : mapping;
  const paths = isObject(given) && (Object.values(given) as string[]);
  const valid = paths && paths.every((path) => typeof path === 'string');
  checkArgument(
    valid,
    'a path, or an array or object of paths, as the mapping',
    mapping,
    "Write 'user', ['user'] or { name: 'user.name' }, or null for every key",
  );
  const sources = Array.isArray(given)
    ? paths.map((path) => path.split('.')[0]!).map((key) => [key, key] as const)
    : Object.entries(given as Record<string, string>);
  return [paths, () => sources.flatMap(([prop, path]) => readProp(store, prop, path))];
}

/**
 * Creates toystore-react's `subscribe` for React, Preact or Inferno.
 *
 * @example
 * const { subscribe } = toystoreReact(React);
 * const Greeting = subscribe(toy, ({ name }) => name, { name: 'user.name' });
 */
export default function toystoreReact(library: Library): Binding {
  const createElement = library?.createElement ?? library?.h;
  const Base = library?.Component as Untyped;
  checkArgument(
    createElement && Base,
    'a library with Component, and createElement or h',
    library,
    'Pass React, Preact, or for Inferno { Component, createElement }',
  );

  return {
    subscribe(store, component, mapping = null, options) {
      checkArgument(
        typeof store?.getAll === 'function',
        "a toystore as subscribe's first argument",
        store,
        'Make one with create from espalier/compat/toystore',
      );
      const [paths, readEntries] = plan(store, mapping);
      // `createElement` copies props by assignment, which would make this key their prototype.
      const read = (): Props =>
        Object.fromEntries(readEntries().filter(([prop]) => prop !== '__proto__'));

      return class ToystoreConnect extends Base {
        state = { values: read() };
        /** Set while mounted. An `async` watcher can still be called after that. */
        private watcher?: () => void;

        componentDidMount(): void {
          const watcher = (this.watcher = () => {
            if (this.watcher) this.setState({ values: read() });
          });
          if (paths) store.watch(paths, watcher, options);
          else store.watchAll(watcher, options);
          // Children mount first, and may have set something since the render.
          if (JSON.stringify(read()) !== JSON.stringify(this.state.values)) watcher();
        }

        componentWillUnmount(): void {
          if (this.watcher) store.unwatch(this.watcher);
          this.watcher = undefined;
        }

        getOriginalComponent(): unknown {
          return component;
        }

        render(): unknown {
          const props = { ...this.props, ...this.state.values };
          if (this.props.children !== undefined) props.children = this.props.children;
          return createElement(component, props);
        }
      } as Untyped;
    },
  };
}
