import { computed, createStore } from 'espalier';
import { useComputed, usePath } from 'espalier/vue';
import { expect, it } from 'vitest';
import { createSSRApp, h } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { loadReact } from './load-react';

it.each([18, 19])("React %i on a server shows each request's current state", async (major) => {
  const { React, require, hooks } = await loadReact(major);
  expect(parseInt(React.version)).toBe(major);
  const Context = React.createContext();
  function View() {
    const store = React.useContext(Context);
    return [
      hooks.useValue(store, 'name'),
      hooks.useValues(store, ['name']),
      hooks.useValue(computed(store, (get) => get('name').length)),
    ].join();
  }
  for (const name of ['Ada', 'Grace']) {
    const store = createStore({ name: '' });
    store.set('name', name);
    const page = React.createElement(Context.Provider, { value: store }, React.createElement(View));
    expect(require('react-dom/server').renderToString(page)).toBe(`${name},${name},${name.length}`);
    expect(store.subscribers('name')).toBe(0);
  }
});

it('Vue on a server shows the current state, and leaves no subscription', async () => {
  const store = createStore({ name: '' });
  store.set('name', 'Ada');
  const app = createSSRApp({
    setup() {
      const name = usePath(store, 'name');
      return () => h('p', name.value);
    },
  });
  expect(await renderToString(app)).toBe('<p>Ada</p>');
  expect(store.subscribers('name')).toBe(0);
});

it('useComputed on a server shows the current state, and leaves no subscription', async () => {
  const store = createStore({ name: '' });
  store.set('name', 'Ada');
  const loud = (get) => get('name').toUpperCase();
  const app = createSSRApp({
    setup() {
      const name = useComputed(store, loud);
      return () => name.value;
    },
  });
  const { React, require, hooks } = await loadReact(19);
  const page = React.createElement(() => hooks.useComputed(store, loud));
  expect(await renderToString(app)).toBe('ADA');
  expect(require('react-dom/server').renderToString(page)).toBe('ADA');
  expect(store.subscribers('name')).toBe(0);
});
