// A short tour of the package, in the JavaScript of the oldest supported runtime.

const { deepStrictEqual: same, throws } = require('assert');
const { mkdtempSync } = require('fs');

/** `load` is `require` or `import`. */
async function smoke(load) {
  const { computed, createStore, cursor, namedStore, stream, StoreError } = await load('espalier');
  const { createHistory } = await load('espalier/history');
  const { applyPatch, onPatch } = await load('espalier/patch');
  const { persist } = await load('espalier/persist');
  const { fileStorage } = await load('espalier/persist/file');
  const { query } = await load('espalier/query');
  const { validate } = await load('espalier/validate');

  const defaults = { user: { name: 'Ada' }, todos: [], tags: new Set(), since: new Date(0) };
  const store = createStore(defaults);
  const copy = createStore(defaults);
  const history = createHistory(store);
  const left = computed(store, (get) => get('todos').filter((todo) => !todo.done).length);
  const names = stream(store, ['user.name'])[Symbol.asyncIterator]();
  const settings = { key: 'app', storage: fileStorage(mkdtempSync('data-')) };
  const saving = persist(store, settings);
  onPatch(store, (patch) => applyPatch(copy, patch));

  const heard = [];
  store.subscribe('user.name', (name, previous) => heard.push(`${previous} to ${name}`));
  const deferred = new Promise((resolve) => store.subscribe('user', resolve, { defer: true }));
  same((await names.next()).value, ['Ada']);
  cursor(store, 'user["name"]').set('Grace');
  same(heard, ['Ada to Grace']);
  same(await deferred, { name: 'Grace' });
  same((await names.next()).value, ['Grace']);
  await names.return();

  store.dispatch('', (draft) => {
    draft.todos.push({ done: false }, { done: false });
    draft.tags.add('new');
  });
  same([left.get(), defaults.todos, defaults.tags.size], [2, [], 0]);

  const failing = () => {
    store.set('user.name', 'Nobody');
    store.set('__proto__.polluted', true);
  };
  throws(
    () => store.batch(failing),
    (error) => error instanceof StoreError && error.code === 'UNSAFE_KEY',
  );
  same(store.get('user.name'), 'Grace');

  store.set('todos.0.done', true);
  history.undo();
  same(left.get(), 2);
  history.redo();
  same(left.get(), 1);

  validate(store, { 'todos.*.done': (done) => typeof done === 'boolean' });
  throws(() => store.set('todos.1.done', 'yes'), { code: 'INVALID_VALUE' });
  same(
    query(store, 'todos')
      .where((todo) => !todo.done)
      .get(),
    [1],
  );

  await saving.flush();
  const reopened = namedStore('reopened', defaults);
  persist(reopened, settings);
  const expected = {
    user: { name: 'Grace' },
    todos: [{ done: true }, { done: false }],
    tags: new Set(['new']),
    since: new Date(0),
  };
  same([store.get(), copy.get(), reopened.get()], [expected, expected, expected]);

  const core = await load('espalier/core');
  const { remember } = await load('espalier/remember');
  const [small, again] = [core.createStore({ n: 0 }), core.createStore({ n: 0 })];
  const remembering = remember(small, { ...settings, key: 'small' });
  small.set('n', 1);
  await remembering.flush();
  remember(again, { ...settings, key: 'small' });
  same(again.get(), { n: 1 });
}

smoke(process.argv[2] === 'import' ? (id) => import(id) : require).then(
  () => console.log('passed'),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
