// @vitest-environment jsdom
import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import { useValue as useVueValue } from 'espalier/vue';
import { derived } from 'svelte/store';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createApp, createSSRApp, h as vueH, nextTick } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { loadReact } from '../bindings/load-react';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function board() {
  const store = createStore({ cards: { a: { rank: 2 }, b: { rank: 1 }, c: { rank: 9 } }, max: 5 });
  const cards = query(store, 'cards');
  const shown = cards.where((card, get) => card.rank < get('max')).orderBy((card) => card.rank);
  return { store, cards, shown };
}

describe.each([await loadReact(18), await loadReact(19)])('React $React.version', (loaded) => {
  const { act, createElement: h, StrictMode } = loaded.React;
  const { createRoot, hydrateRoot } = loaded.require('react-dom/client');
  const { useValue } = loaded.hooks;

  it('renders a list again only when its keys differ, and leaves no subscription', () => {
    const { store, shown } = board();
    const List = vi.fn(() => useValue(shown).join());
    const container = document.createElement('div');
    const root = createRoot(container);
    act(() => root.render(h(StrictMode, null, h(List))));
    List.mockClear();
    act(() => store.set('cards.a.rank', 3));
    expect([container.textContent, List.mock.calls.length]).toEqual(['b,a', 0]);
    act(() => store.set('max', 10));
    expect(container.textContent).toBe('b,a,c');
    act(() => root.unmount());
    expect(['cards', 'max'].map(store.subscribers)).toEqual([0, 0]);
  });

  it('shows a query that is made in the render', () => {
    const { store, shown } = board();
    const Odd = () => useValue(shown.groupBy((card) => card.rank % 2).group(1)).join();
    const container = document.createElement('div');
    act(() => createRoot(container).render(h(Odd)));
    act(() => store.set('cards.a.rank', 3));
    expect(container.textContent).toBe('b,a');
  });

  it('renders the current state on a server', () => {
    const { store, shown } = board();
    const server = loaded.require('react-dom/server');
    store.set('max', 10);
    vi.stubGlobal('document', undefined);
    expect(server.renderToString(h(() => useValue(shown).join()))).toBe('b,a,c');
    expect(store.subscribers('cards')).toBe(0);
  });

  it('hydrates from the initial state, then catches up', () => {
    const { store, cards, shown } = board();
    const other = createStore({ bonus: [1, 2] });
    const double = computed(store, (get) => get('max') * 2);
    const readables = [
      shown.slice(0, 5),
      shown.groupBy((card) => card.rank),
      shown.groupBy((card) => card.rank).group(2),
      cards.sum((_, get) => get(double) + get(cursor(other, 'bonus.0'))),
      computed(store, (get) => get(shown.count())),
      query(other, 'bonus').rows(),
      query(other, 'later'),
    ];
    const View = () => h('p', null, readables.map((one) => useValue(one)).join(' '));
    const container = document.createElement('div');
    container.innerHTML = '<p>b,a 1,2 a 33 2 1,2 </p>';
    const served = container.firstChild;
    const complain = vi.spyOn(console, 'error');
    store.setAll({ max: 10, 'cards.b.rank': 2 });
    other.setAll({ bonus: [0], later: { x: 1 } });
    act(() => void hydrateRoot(container, h(View), { onRecoverableError: console.error }));
    expect(complain).not.toHaveBeenCalled();
    expect(container.firstChild).toBe(served);
    expect(container.textContent).toBe('a,b,c 2,9 a,b 60 3 0 x');
  });
});

it('Vue shows a query, in a page and on a server, and leaves no subscription', async () => {
  const { store, shown } = board();
  const List = {
    setup() {
      const ids = useVueValue(shown);
      return () => vueH('p', ids.value.join());
    },
  };
  const container = document.createElement('div');
  const app = createApp(List);
  app.mount(container);
  store.set('cards.c.rank', 0);
  await nextTick();
  expect(container.textContent).toBe('c,b,a');
  app.unmount();
  expect(await renderToString(createSSRApp(List))).toBe('<p>c,b,a</p>');
  expect(store.subscribers('cards')).toBe(0);
});

it('Svelte takes a query as a store', () => {
  const { store, shown } = board();
  const seen = [];
  const stop = derived(shown, (ids) => ids.join()).subscribe((text) => seen.push(text));
  store.unset('cards.b');
  stop();
  expect([seen, store.subscribers('cards')]).toEqual([['b,a', 'a'], 0]);
});
