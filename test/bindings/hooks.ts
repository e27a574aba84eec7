import { computed, createStore, cursor, shallowEqual } from 'espalier';
import { query } from 'espalier/query';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { atom } from '../derive/support';
import { expectRefusal } from '../refusal';

/** The promises that the React and Preact hooks share. `render` returns a function that unmounts. */
export function testHooks({ h, Component, useLayoutEffect, act, render, hooks }) {
  const { useValue, useValues, usePath, useComputed } = hooks;
  let root, unmount;
  const show = (element) => act(() => void (unmount = render(element, root)));
  const write = (fn) => act(() => void fn());
  beforeEach(() => void (root = document.createElement('div')));
  afterEach(async () => {
    await write(() => unmount?.());
    unmount = undefined;
    vi.restoreAllMocks();
  });

  class Boundary extends Component {
    state = {};
    static getDerivedStateFromError = (error) => ({ error });
    render() {
      const { error } = this.state;
      return error ? `caught ${error.code ?? error.name}` : this.props.children;
    }
  }

  const readA = (get) => get('a');
  const useReadable = (readable) => () => useValue(readable);
  const readers = [
    ['useValue', (store) => () => useValue(store, 'a')],
    ['useValues', (store) => () => useValues(store, ['a'])[0]],
    ['usePath', (store) => () => usePath(store, 'a')[0]],
    ['useComputed', (store) => () => useComputed(store, readA)],
    ['useValue of a cursor', (store) => useReadable(cursor(store, 'a'))],
    [
      'useValue of a query',
      (store) => {
        const rows = query(store, '').rows();
        return () => useValue(rows).join();
      },
    ],
    ['useValue of a computed', (store) => useReadable(computed(store, readA))],
  ];

  it('one write to one of 1,000 rows renders one component', async () => {
    const rows = Array.from({ length: 1000 }, () => ({ n: 0 }));
    const store = createStore({ rows });
    const Row = vi.fn(({ at }) => h('p', null, useValue(store, ['rows', at]).n));
    await show(
      h(
        'div',
        null,
        rows.map((_, at) => h(Row, { at, key: at })),
      ),
    );
    Row.mockClear();
    await write(() => store.set('rows.500.n', 7));
    expect(Row).toHaveBeenCalledTimes(1);
    expect(root.firstChild.children[500].textContent).toBe('7');
  });

  it('inline paths and mappings subscribe once, and give stable results', async () => {
    const real = createStore({ a: { b: 1 }, c: 2 });
    const store = { ...real, subscribe: vi.fn(real.subscribe), watch: vi.fn(real.watch) };
    const results = [];
    function View({ path }) {
      const [value, set] = usePath(store, path);
      results.push([
        value,
        set,
        useValues(store, { b: ['a', 'b'] }),
        useValues(store, ['c', path]),
      ]);
      return null;
    }
    await show(h(View, { path: ['a', 'b'] }));
    await show(h(View, { path: 'a->b' }));
    expect(results).toHaveLength(2);
    expect(results[0]).toEqual([1, expect.any(Function), { b: 1 }, [2, 1]]);
    results[1].forEach((result, at) => expect(result).toBe(results[0][at]));
    expect(store.subscribe).toHaveBeenCalledTimes(1);
    expect(store.watch).toHaveBeenCalledTimes(2);
  });

  it('a changed path, name or store shows in that same render', async () => {
    const [one, two] = [createStore({ a: 1, b: 2 }), createStore({ b: 3 })];
    const seen = [];
    function View({ store, path, name }) {
      seen.push([useValue(store, path), useValues(store, { [name]: path })]);
      return null;
    }
    await show(h(View, { store: one, path: 'a', name: 'x' }));
    await show(h(View, { store: one, path: 'b', name: 'x' }));
    await show(h(View, { store: one, path: 'b', name: 'y' }));
    await show(h(View, { store: two, path: 'b', name: 'y' }));
    await write(() => two.set('b', 4));
    expect(seen).toEqual([
      [1, { x: 1 }],
      [2, { x: 2 }],
      [2, { y: 2 }],
      [3, { y: 3 }],
      [4, { y: 4 }],
    ]);
    expect(['a', 'b'].map(one.subscribers)).toEqual([0, 0]);
  });

  it('usePath sets the path it has now, and stores a function as it is', async () => {
    const store = createStore({ a: 1, b: 2 });
    let pair;
    const View = ({ path }) => ((pair = usePath(store, path)), null);
    await show(h(View, { path: 'a' }));
    await show(h(View, { path: 'b' }));
    await write(() => pair[1](Math.max));
    expect(store.get()).toEqual({ a: 1, b: Math.max });
    expect(pair[0]).toBe(Math.max);
  });

  it('useValue takes any readable, one made in the render too, and lets go on unmount', async () => {
    const store = createStore({ a: 1 });
    const foreign = atom('x');
    const double = computed(store, (get) => get('a') * 2);
    const View = () =>
      [
        useValue(cursor(store, 'a')),
        useValue(double),
        useValue(computed(store, (get) => [get('a')])),
        useValue(foreign),
      ].join();
    await show(h(View));
    await write(() => store.set('a', 2));
    await write(() => foreign.set('y'));
    expect(root.textContent).toBe('2,4,2,y');
    await write(unmount);
    unmount = undefined;
    expect([store.subscribers('a'), foreign.listeners.size]).toEqual([0, 0]);
  });

  it('a write between the render and the subscription is not missed', async () => {
    const store = createStore({ a: 'old' });
    const Child = () => (useLayoutEffect(() => store.set('a', 'new'), []), null);
    await show(h(() => h('p', null, useValue(store, 'a'), h(Child))));
    expect(root.textContent).toBe('new');
  });

  it('removing a mounted row throws nothing, even if a computed of its own then fails', async () => {
    const store = createStore({ rows: [{ text: 'a' }, { text: 'b' }] });
    const loud = [0, 1].map((at) => computed(store, (get) => get(['rows', at]).text.toUpperCase()));
    const Row = ({ at }) => useValue(store, ['rows', at]).text + useValue(loud[at]);
    const List = () =>
      Array.from({ length: useValue(store, 'rows.length') }, (_, at) => h(Row, { at, key: at }));
    await show(h(List));
    await write(() => store.unset('rows.0'));
    expect(root.textContent).toBe('bB');
  });

  it("a computed's error goes to the error boundary, not to the write", async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const store = createStore({ json: '1' });
    const parsed = computed(store, (get) => JSON.parse(get('json')));
    await show(
      h(
        Boundary,
        null,
        h(() => useValue(parsed)),
      ),
    );
    await write(() => store.set('json', '{'));
    expect(root.textContent).toBe('caught SyntaxError');
  });

  it.each([null, undefined])('a key that is %s reads undefined in every hook', async (absent) => {
    const store = createStore({
      cards: { a: { n: 1 }, null: { n: 2 }, undefined: { n: 2 }, '': { n: 2 } },
    });
    let seen, set;
    function View({ id }) {
      const path = ['cards', id, 'n'];
      const pair = usePath(store, path);
      set = pair[1];
      seen = [
        pair[0],
        useValue(store, path),
        useValues(store, [path, 'cards.null.n']),
        useValues(store, { n: path }),
        useComputed(store, (get) => get(path, 'none')),
      ];
      return null;
    }
    const nothing = [undefined, undefined, [undefined, 2], { n: undefined }, 'none'];
    await show(h(View, { id: absent }));
    expect(seen).toStrictEqual(nothing);
    expectRefusal('INVALID_PATH', () => set(3));
    expect(store.get()).toBe(store.initial);
    await show(h(View, { id: 'a' }));
    await write(() => set(3));
    expect(seen).toEqual([3, 3, [3, 2], { n: 3 }, 3]);
    await show(h(View, { id: absent }));
    expect([seen, store.subscribers('cards.a.n')]).toStrictEqual([nothing, 0]);
  });

  it.each(readers)(
    '%s shows a write that undoes a silent one that it has rendered',
    async (_, prepare) => {
      const store = createStore({ a: 'old' });
      const use = prepare(store);
      const View = () => use();
      await show(h(View, { n: 1 }));
      await write(() => store.set('a', 'silent', { silent: true }));
      expect(root.textContent).toBe('old');
      await show(h(View, { n: 2 }));
      expect(root.textContent).toBe('silent');
      await write(() => store.set('a', 'old'));
      expect(root.textContent).toBe('old');
    },
  );

  it('replacing a parent renders no component whose value is the same', async () => {
    const store = createStore({ user: { name: 'Ada', age: 36 } });
    const View = vi.fn(() => useValue(store, 'user.name') + useValues(store, ['user.name']));
    await show(h(View));
    await write(() => store.set('user', { name: 'Ada', age: 37 }));
    expect(View).toHaveBeenCalledTimes(1);
  });

  it("a list of a query's keys renders when they change, and a row when it does", async () => {
    const store = createStore({ todos: { a: { text: 'dig' }, b: { text: 'sow' } } });
    const open = query(store, 'todos').where((todo) => !todo.done);
    const Row = vi.fn(({ id }) => useComputed(store, (get) => get(['todos', id]).text));
    const List = vi.fn(() => useValue(open).map((id) => h(Row, { id, key: id })));
    await show(h(List));
    await write(() => store.set('todos.b.text', 'reap'));
    expect([root.textContent, List.mock.calls.length, Row.mock.calls.length]).toEqual([
      'digreap',
      1,
      3,
    ]);
    await write(() => store.unset('todos.a'));
    expect(root.textContent).toBe('reap');
  });

  it('useComputed renders only the components whose result changed', async () => {
    const store = createStore({ selected: 0 });
    const Row = vi.fn(({ at }) =>
      useComputed(store, (get) => get('selected') === at) ? 'x' : '-',
    );
    await show([0, 1, 2, 3].map((at) => h(Row, { at, key: at })));
    Row.mockClear();
    await write(() => store.set('selected', 2));
    expect([root.textContent, Row.mock.calls.length]).toEqual(['--x-', 2]);
  });

  it("useComputed sees this render's props and store, and follows what it read last", async () => {
    const [one, two] = [createStore({ a: 1, b: 2 }), createStore({ b: 4 })];
    const seen = [];
    const View = ({ store, name }) => (
      seen.push(useComputed(store, (get) => name + get(name))),
      null
    );
    await show(h(View, { store: one, name: 'a' }));
    await show(h(View, { store: one, name: 'b' }));
    await write(() => one.set('a', 0));
    await write(() => one.set('b', 3));
    await show(h(View, { store: two, name: 'b' }));
    expect(seen).toEqual(['a1', 'b2', 'b3', 'b4']);
    expect(['a', 'b'].map(one.subscribers)).toEqual([0, 0]);
  });

  it.each([undefined, () => false])(
    'a new array renders once a write (equals: %s)',
    async (equals) => {
      const store = createStore({ a: 1, other: 1 });
      const View = vi.fn(() => useComputed(store, (get) => [get('a')], { equals }).join());
      await show(h(View));
      await write(() => store.set('a', 2));
      await write(() => store.set('other', 2));
      expect([root.textContent, View.mock.calls.length]).toEqual(['2', 2]);
    },
  );

  it('a result that equals finds equal keeps its identity, across writes and renders', async () => {
    const store = createStore({ list: [1, 5] });
    const seen = [];
    function View({ least }) {
      const large = (get) => get('list').filter((n) => n >= least);
      seen.push(useComputed(store, large, { equals: shallowEqual }));
      return null;
    }
    await show(h(View, { least: 3 }));
    await write(() => store.set('list.0', 2));
    await show(h(View, { least: 4 }));
    await write(() => store.set('list.0', 6));
    await show(h(View, { least: 5 }));
    expect(seen).toEqual([[5], [5], [6, 5], [6, 5]]);
    expect(new Set(seen).size).toBe(2);
  });

  it('useComputed does not miss a write between the render and the subscription', async () => {
    const store = createStore({ a: 'old' });
    const Child = () => (useLayoutEffect(() => store.set('a', 'new'), []), null);
    await show(
      h(() =>
        h(
          'p',
          null,
          useComputed(store, (get) => get('a')),
          h(Child),
        ),
      ),
    );
    expect(root.textContent).toBe('new');
  });

  it('a function that stays the same runs once a change, however many renders', async () => {
    const store = createStore({ a: 1 });
    const compute = vi.fn((get) => [get('a')]);
    const View = () => useComputed(store, compute, { equals: (a, b) => a[0] === b[0] }).join();
    await show(h(View, { n: 1 }));
    await show(h(View, { n: 2 }));
    await write(() => store.set('a', 2));
    expect([root.textContent, compute.mock.calls.length]).toEqual(['2', 2]);
  });

  it('useComputed may fail for a removed row, and otherwise fails to the boundary', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const store = createStore({ rows: ['a', 'b'] });
    const Row = ({ at }) => useComputed(store, (get) => get(['rows', at]).toUpperCase());
    const List = () =>
      Array.from({ length: useValue(store, 'rows.length') }, (_, at) => h(Row, { at, key: at }));
    await show(h(Boundary, null, h(List)));
    await write(() => store.unset('rows.0'));
    expect(root.textContent).toBe('B');
    await write(() => store.set('rows.0', null));
    expect(root.textContent).toBe('caught TypeError');
  });

  it.each([
    ['useValue with no path', 'INVALID_PATH', () => useValue(createStore())],
    ['useValue with no store', 'INVALID_ARGUMENT', () => useValue(null, 'a')],
    ['useValue of a path alone', 'INVALID_ARGUMENT', () => useValue('a')],
    ['useValues with no store', 'INVALID_ARGUMENT', () => useValues(null, ['a'])],
    ['usePath with no store', 'INVALID_ARGUMENT', () => usePath(null, 'a')],
    ['a bad key beside a null one', 'INVALID_PATH', () => useValue(createStore(), [null, {}])],
    ['useValues of one path', 'INVALID_ARGUMENT', () => useValues(createStore(), 'a')],
    ['useComputed with no store', 'INVALID_ARGUMENT', () => useComputed(null, () => 1)],
    ['useComputed of a path', 'INVALID_ARGUMENT', () => useComputed(createStore(), 'a')],
    ['a bad equals', 'INVALID_ARGUMENT', () => useComputed(createStore(), () => 1, { equals: 1 })],
  ])('%s is refused with %s', async (_, code, use) => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    await show(h(Boundary, null, h(use)));
    expect(root.textContent).toBe(`caught ${code}`);
  });
}
