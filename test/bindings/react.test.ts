// @vitest-environment jsdom
import { computed, createStore, cursor } from 'espalier';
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
  const { useValue, useValues } = hooks;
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
});
