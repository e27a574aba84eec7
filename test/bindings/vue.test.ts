// @vitest-environment jsdom
import { computed, createStore } from 'espalier';
import { usePath, useValue } from 'espalier/vue';
import { expect, it, vi } from 'vitest';
import { createApp, effectScope, h, nextTick, ref, watch } from 'vue';
import { atom } from '../derive/support';
import { expectRefusal } from '../refusal';

function mount(component) {
  const root = document.createElement('div');
  const app = createApp(component);
  app.mount(root);
  return { root, app };
}

it('usePath works with v-model both ways, and stops with its component', async () => {
  const store = createStore({ user: { name: 'Ada' } });
  const { root, app } = mount({
    setup: () => ({ name: usePath(store, 'user.name') }),
    template: '<input v-model="name">',
  });
  const input = root.firstChild;
  expect(input.value).toBe('Ada');
  input.value = 'Grace';
  input.dispatchEvent(new Event('input'));
  expect(store.get('user.name')).toBe('Grace');
  store.set('user', { name: 'Edith' });
  await nextTick();
  expect(input.value).toBe('Edith');
  app.unmount();
  expect(store.subscribers('user.name')).toBe(0);
});

it.each([
  ['a ref', (path) => path],
  ['a getter', (path) => () => `rows.${path.value[1]}`],
])('a path given as %s is followed, until the scope stops', (_, give) => {
  const store = createStore({ rows: ['a', 'b'] });
  const path = ref(['rows', 0]);
  const seen = [];
  const scope = effectScope();
  const row = scope.run(() => usePath(store, give(path)));
  scope.run(() => watch(row, (value) => seen.push(value), { flush: 'sync' }));
  const counts = () => ['rows.0', 'rows.1'].map(store.subscribers);
  path.value[1] = 1;
  expect(counts()).toEqual([0, 1]);
  row.value = 'B';
  expect([seen, store.get('rows')]).toEqual([
    ['b', 'B'],
    ['a', 'B'],
  ]);
  scope.stop();
  expect(counts()).toEqual([0, 0]);
});

it('a ref holds the snapshot itself, and is current inside a batch', () => {
  const store = createStore({ user: {} });
  const user = useValue(store, 'user');
  store.batch(() => {
    store.set('user.name', 'Ada');
    expect(user.value).toBe(store.get('user'));
  });
});

it('useValue takes a computed or a foreign readable', async () => {
  const store = createStore({ a: 1 });
  const foreign = atom('x');
  const { root, app } = mount({
    setup: () => ({
      double: useValue(computed(store, (get) => get('a') * 2)),
      letter: useValue(foreign),
    }),
    template: '{{ double }}{{ letter }}',
  });
  store.set('a', 2);
  foreign.set('y');
  await nextTick();
  expect(root.textContent).toBe('4y');
  app.unmount();
  expect([store.subscribers('a'), foreign.listeners.size]).toEqual([0, 0]);
});

it('one write renders one row, and removing a mounted row throws nothing', async () => {
  const store = createStore({ rows: [{ text: 'a' }, { text: 'b' }, { text: 'c' }] });
  const rendered = vi.fn();
  const Row = {
    props: ['at'],
    setup({ at }) {
      const text = useValue(computed(store, (get) => get(['rows', at]).text));
      return () => (rendered(), text.value);
    },
  };
  const { root } = mount({
    setup() {
      const length = useValue(store, 'rows.length');
      return () => Array.from({ length: length.value }, (_, at) => h(Row, { at, key: at }));
    },
  });
  rendered.mockClear();
  store.set('rows.1.text', 'B');
  await nextTick();
  expect(rendered).toHaveBeenCalledTimes(1);
  store.unset('rows.0');
  await nextTick();
  expect(root.textContent).toBe('Bc');
});

it('bad arguments, and a write to a read-only ref, are refused', () => {
  const store = createStore({ a: 1 });
  expectRefusal('INVALID_PATH', () => usePath(store, () => 'a..b'));
  expectRefusal('INVALID_PATH', () => useValue(store));
  expectRefusal('INVALID_ARGUMENT', () => usePath(atom(1)));
  expectRefusal('INVALID_ARGUMENT', () => (useValue(store, 'a').value = 2));
});
