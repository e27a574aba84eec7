// @vitest-environment jsdom
import { computed, createStore, cursor, shallowEqual } from 'espalier';
import { createStore as createCoreStore } from 'espalier/core';
import { describe, expect, it, vi } from 'vitest';
import { atom } from '../derive/support';
import { testHooks } from './hooks';
import { loadReact } from './load-react';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;
// React 18 reports an error that a boundary catches to the window as well.
window.addEventListener('error', (event) => event.preventDefault());

describe.each([await loadReact(18), await loadReact(19)])('React $React.version', (loaded) => {
  const { React, require, hooks } = loaded;
  const { act, createElement: h } = React;
  const { createRoot, hydrateRoot } = require('react-dom/client');
  const { useValue, useValues, useComputed } = hooks;
  const roots = new WeakMap();

  function render(element, container) {
    if (!roots.has(container)) roots.set(container, createRoot(container));
    roots.get(container).render(element);
    return () => roots.get(container).unmount();
  }

  testHooks({ ...React, h, render, hooks });

  it('StrictMode leaves one subscription a hook, and none after unmounting', () => {
    const store = createStore({ a: 1 });
    const double = computed(store, (get) => get('a') * 2);
    const View = () => [useValue(store, 'a'), useValues(store, ['a']), useValue(double)].join();
    const container = document.createElement('div');
    let unmount;
    act(() => void (unmount = render(h(React.StrictMode, null, h(View)), container)));
    act(() => store.set('a', 2));
    expect([container.textContent, store.subscribers('a')]).toEqual(['2,2,4', 3]);
    act(unmount);
    expect(store.subscribers('a')).toBe(0);
  });

  it('a write in the middle of a transition does not tear', () => {
    const store = createStore({ a: 0 });
    const container = document.createElement('div');
    const committed = [];
    const Reader = () => useValue(store, 'a');
    // Stands for an event that comes while React has yielded between the two readers.
    const Interruption = () => (store.set('a', 1), null);
    function App() {
      React.useLayoutEffect(() => void committed.push(container.textContent));
      return [Reader, Interruption, Reader].map((type, key) => h(type, { key }));
    }
    act(() => React.startTransition(() => void render(h(App), container)));
    expect(committed).toEqual(['11']);
  });

  it('useComputed keeps its result and one subscription under StrictMode', () => {
    const store = createStore({ a: 1 });
    const effects = [];
    function View() {
      const signs = useComputed(store, (get) => [Math.sign(get('a'))], { equals: shallowEqual });
      React.useEffect(() => void effects.push(signs), [signs]);
      return signs.join();
    }
    const container = document.createElement('div');
    const show = () => render(h(React.StrictMode, null, h(View)), container);
    act(() => void show());
    effects.length = 0;
    act(() => store.set('a', 2));
    act(() => void show());
    act(() => store.set('a', -1));
    expect([effects, store.subscribers('a')]).toEqual([[[-1]], 1]);
    act(() => render(null, container)());
    expect(store.subscribers('a')).toBe(0);
  });

  it('a suspended transition leaves useComputed with the props and result on screen', async () => {
    const store = createStore({ a: 1, b: 10 });
    const never = new Promise(() => {});
    const committed = new Set();
    let setName;
    function View({ name }) {
      const list = useComputed(store, (get) => [get(name)], { equals: shallowEqual });
      React.useEffect(() => void committed.add(list));
      if (name === 'b') throw never;
      return list.join();
    }
    function App() {
      const [name, set] = React.useState('a');
      setName = set;
      return h(React.Suspense, { fallback: 'waiting' }, h(View, { name }));
    }
    const container = document.createElement('div');
    await act(async () => void render(h(App), container));
    await act(async () => React.startTransition(() => setName('b')));
    await act(async () => void render(h(App), container));
    await act(async () => store.set('a', 2));
    expect([container.textContent, ...committed]).toEqual(['2', [1], [2]]);
  });

  it.runIf(React.Activity)('useComputed shows a write that came while it was hidden', async () => {
    const store = createStore({ a: 1 });
    const view = h(() => useComputed(store, (get) => get('a')));
    const container = document.createElement('div');
    const show = (mode) =>
      act(async () => void render(h(React.Activity, { mode }, view), container));
    await show('visible');
    await show('visible');
    await show('hidden');
    store.set('a', 2);
    await show('visible');
    expect(container.textContent).toBe('2');
  });

  it('a write inside startTransition is not deferred, and useDeferredValue is', async () => {
    const never = new Promise(() => {});
    function Page({ name }) {
      if (name === 'slow') throw never;
      return name;
    }
    async function shownAfterWrite(useName) {
      const store = createStore({ page: 'home' });
      const App = () => h(React.Suspense, { fallback: '…' }, h(Page, { name: useName(store) }));
      const container = document.createElement('div');
      await act(async () => void render(h(App), container));
      await act(async () => React.startTransition(() => store.set('page', 'slow')));
      return container.textContent;
    }
    expect(await shownAfterWrite((store) => useValue(store, 'page'))).toBe('…');
    expect(await shownAfterWrite((store) => React.useDeferredValue(useValue(store, 'page')))).toBe(
      'home',
    );
  });

  it('useComputed hydrates with the initial state, then catches up', () => {
    const store = createStore({ theme: 'light' });
    const View = () => h('p', null, useComputed(store, (get) => [get('theme')]).join());
    const container = document.createElement('div');
    container.innerHTML = '<p>light</p>';
    const complain = vi.spyOn(console, 'error');
    store.set('theme', 'dark');
    act(() => void hydrateRoot(container, h(View), { onRecoverableError: console.error }));
    expect(complain).not.toHaveBeenCalled();
    expect(container.textContent).toBe('dark');
  });

  it('hydration uses the initial state, for cursors and computeds too, then catches up', () => {
    const store = createStore({ theme: 'light' });
    const theme = cursor(store, 'theme');
    const foreign = atom('!');
    const loud = computed(store, (get) => get(theme).toUpperCase());
    const list = computed(store, (get) => [get(loud) + get(foreign)]);
    const View = () =>
      h(
        'p',
        null,
        [
          useValue(store, 'theme'),
          useValues(store, ['theme']),
          useValue(theme),
          useValue(list),
        ].join(),
      );
    const container = document.createElement('div');
    container.innerHTML = '<p>light,light,light,LIGHT!</p>';
    const served = container.firstChild;
    const complain = vi.spyOn(console, 'error');
    store.set('theme', 'dark');
    act(() => void hydrateRoot(container, h(View), { onRecoverableError: console.error }));
    expect(complain).not.toHaveBeenCalled();
    expect(container.firstChild).toBe(served);
    expect(container.textContent).toBe('dark,dark,dark,DARK!');
  });

  it('every hook takes a core store', () => {
    const store = createCoreStore({ n: 1 });
    const container = document.createElement('div');
    let setN;
    function Numbers() {
      const [n, set] = hooks.usePath(store, 'n');
      setN = set;
      const doubled = useComputed(store, (get) => get('n') * 2);
      return [n, useValue(store, 'n'), useValues(store, ['n']), doubled].join();
    }
    act(() => void render(h(Numbers), container));
    act(() => setN(2));
    expect(container.textContent).toBe('2,2,2,4');
  });
});
