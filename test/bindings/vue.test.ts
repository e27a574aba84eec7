// @vitest-environment jsdom
import { computed, createStore, shallowEqual } from 'espalier';
import { useComputed, usePath, useValue } from 'espalier/vue';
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

it.each([null, undefined])('a key that is %s reads undefined, and refuses a write', (absent) => {
  const store = createStore({ cards: { a: 1, null: 2, undefined: 2 } });
  const id = ref(absent);
  const path = () => ['cards', id.value];
  const refs = [
    usePath(store, path),
    useValue(store, path),
    useComputed(store, (get) => get(path())),
  ];
  const seen = [];
  watch(refs, (values) => seen.push(values), { flush: 'sync', immediate: true });
  expectRefusal('INVALID_PATH', () => (refs[0].value = 3));
  id.value = 'a';
  refs[0].value = 3;
  expect([seen[0], seen.at(-1)]).toEqual([
    [undefined, undefined, undefined],
    [3, 3, 3],
  ]);
  id.value = absent;
  expect([seen.at(-1), store.subscribers('cards.a')]).toEqual([seen[0], 0]);
});

it.each([
  ['a path', (store) => useValue(store, 'a')],
  ['a computed', (store) => useValue(computed(store, (get) => get('a')))],
  ['useComputed', (store) => useComputed(store, (get) => get('a'))],
])('%s shows a write that undoes a silent one that it has rendered', async (_, use) => {
  const store = createStore({ a: 'old' });
  const renders = ref(0);
  const { root } = mount({
    setup: () => ({ a: use(store), renders }),
    template: '{{ a }} {{ renders }}',
  });
  store.set('a', 'silent', { silent: true });
  renders.value++;
  await nextTick();
  expect(root.textContent).toBe('silent 1');
  store.set('a', 'old');
  await nextTick();
  expect(root.textContent).toBe('old 1');
});

it('replacing a parent renders no component whose value is the same', async () => {
  const store = createStore({ user: { name: 'Ada', age: 36 } });
  const name = useValue(store, 'user.name');
  const render = vi.fn(() => name.value);
  mount({ render });
  store.set('user', { name: 'Ada', age: 37 });
  await nextTick();
  expect(render).toHaveBeenCalledTimes(1);
});

it('useComputed follows props and paths, and renders only for a new result', async () => {
  const store = createStore({ list: [1, 5] });
  const least = ref(3);
  const rendered = [];
  const Child = {
    props: ['least'],
    setup(props) {
      const large = useComputed(store, (get) => get('list').filter((n) => n >= props.least), {
        equals: shallowEqual,
      });
      return () => (rendered.push(large.value), large.value.join());
    },
  };
  const { root, app } = mount({ render: () => h(Child, { least: least.value }) });
  for (const step of [
    () => store.set('list.0', 2),
    () => (least.value = 4),
    () => (least.value = 2),
    () => store.set('list.1', 6),
  ]) {
    step();
    await nextTick();
  }
  expect([root.textContent, rendered]).toEqual(['2,6', [[5], [5], [2, 5], [2, 6]]]);
  expect(rendered[1]).toBe(rendered[0]);
  app.unmount();
  expect(store.subscribers('list')).toBe(0);
});

it('useComputed follows a ref that it first reads after a write, until its scope stops', () => {
  const store = createStore({ on: false });
  const word = ref('off');
  const compute = vi.fn((get) => (get('on') ? word.value : 'off'));
  const seen = [];
  const scope = effectScope();
  scope.run(() =>
    watch(useComputed(store, compute), (value) => seen.push(value), { flush: 'sync' }),
  );
  store.set('on', true);
  word.value = 'a';
  word.value = 'b';
  scope.stop();
  word.value = 'c';
  store.set('on', false);
  expect([seen, compute.mock.calls.length]).toEqual([['a', 'b'], 4]);
});

it('useComputed is current in a batch, and throws to its reader until a ref mends it', () => {
  const store = createStore({ json: '1' });
  const end = ref('');
  const parsed = useComputed(store, (get) => JSON.parse(get('json') + end.value));
  store.batch(() => {
    store.set('json', '2');
    expect(parsed.value).toBe(2);
  });
  store.set('json', '[');
  expect(() => parsed.value).toThrow(SyntaxError);
  end.value = ']';
  expect(parsed.value).toEqual([]);
});

it('bad arguments, and a write to a read-only ref, are refused', () => {
  const store = createStore({ a: 1 });
  expectRefusal('INVALID_PATH', () => usePath(store, () => 'a..b'));
  expectRefusal('INVALID_PATH', () => useValue(store));
  expectRefusal('INVALID_ARGUMENT', () => usePath(atom(1)));
  expectRefusal('INVALID_ARGUMENT', () => (useValue(store, 'a').value = 2));
  expectRefusal('INVALID_ARGUMENT', () => useComputed(null, () => 1));
  expectRefusal('INVALID_ARGUMENT', () => useComputed(store, 'a'));
  expectRefusal('INVALID_ARGUMENT', () => useComputed(store, () => 1, { equals: true }));
  expectRefusal('INVALID_ARGUMENT', () => (useComputed(store, () => 1).value = 2));
});
