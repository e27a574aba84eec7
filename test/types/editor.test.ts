import { describe, expect, test } from 'vitest';
import { compilers, createEditor } from './compilers';

const PRELUDE = `
  import { createStore } from 'espalier';
  const store = createStore({
    user: { name: 'Ada', age: 36 },
    todos: [{ text: 'ship', done: false }],
    hosts: { 'a.example': 1, local: 2 },
    pair: [1, 2] as [number, number],
  });
  declare const i: number;
`;
const TOP = ['hosts', 'pair', 'todos', 'user'];

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  const editor = createEditor(ts);

  test.each([
    [`store.get('|')`, ['', ...TOP]],
    [`store.get('us|')`, TOP],
    [`store.get('user.|')`, ['user.age', 'user.name']],
    [`store.get('user.na|')`, ['user.age', 'user.name']],
    [`store.get('user->|')`, ['user->age', 'user->name']],
    [`store.get('todos[0].|')`, ['todos[0].done', 'todos[0].text']],
    [`store.get('pair.|')`, ['pair.0', 'pair.1', 'pair.length']],
    [`store.get('hosts.|')`, ['hosts.local', 'hosts["a.example"]']],
    [`store.get('hosts["|')`, ['hosts["a.example"]', 'hosts["local"]']],
    [`store.get(['|'])`, TOP],
    [`store.get(['todos', i, '|'])`, ['done', 'text']],
    [`store.set('user.|')`, ['user.age', 'user.name']],
    [`store.subscribe('user.|', () => {})`, ['user.age', 'user.name']],
    [`store.getAll(['todos', '|'])`, ['', ...TOP]],
    [`store.watch({ name: 'user.|' }, () => {})`, ['user.age', 'user.name']],
  ])('the editor completes the next key in %s', (code, expected) => {
    expect(editor.completions(PRELUDE + code)).toEqual(expected);
  });

  test.each([
    [`store.get('usr.name')`, TOP.map((key) => `"${key}"`)],
    [`store.get('user.nmae')`, ['"user.name"', '"user.age"']],
    [`store.get('user.nmae', '')`, ['"user.name"', '"user.age"']],
    [`store.set('user->nmae', 'Grace')`, ['"user->name"', '"user->age"']],
    ['store.get(`todos.${i}.txet`)', ['`todos.${number}.text`', '`todos.${number}.done`']],
    [`store.get('todos.-1')`, ['`todos.${number}`']],
    [`store.get('user.name.first')`, ['"user.name"']],
    [`store.get(['todos', i, 'txet'])`, ['"text"', '"done"']],
    [`store.getAll(['todos', 'user.nmae'])`, ['"user.name"', '"user.age"']],
    [`store.setAll({ 'user.nmae': 'Grace' })`, ['"user.name"', '"user.age"']],
    [`store.subscribe('user.nmae', (name) => name.length)`, ['"user.name"', '"user.age"']],
    [`store.dispatch('user.nmae', (name) => name + '!')`, ['"user.name"', '"user.age"']],
    [`store.set('user.age', '36')`, [`parameter of type 'number'`]],
  ])('%s gives one error, which says what is valid there', (code, expected) => {
    const errors = editor.errors(PRELUDE + code);
    expect(errors).toHaveLength(1);
    for (const text of expected) expect(errors[0]).toContain(text);
  });

  test.each([
    { strict: false },
    { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true },
  ])('paths and values are checked with %o too', (options) => {
    const code = `${PRELUDE}
      const age: number = store.get('user.age');
      store.set(['todos', i, 'done'], true);
      store.dispatch('todos', (todos) => void todos.push({ text: 'test', done: false }));
      store.subscribe('user.age', (age, previous) => age - previous);
      createStore().set('a.b', 1);
      // @ts-expect-error
      store.get('user.nmae');
      // @ts-expect-error
      store.get('user..name');
      // @ts-expect-error
      store.set('user.age', '36');
      // @ts-expect-error
      store.dispatch('todos', (todos) => todos.push({ text: 'test', done: false }));`;
    expect(createEditor(ts, options).errors(code)).toEqual([]);
  });

  test('without strict, generic code compiles and known types are still checked', () => {
    const code = `${PRELUDE}
      type User = typeof store.initial.user;
      const edit = <K extends keyof User>(key: K, value: User[K]) => store.set(['user', key], value);
      const transact = <R>(fn: () => R) => store.batch(fn);
      createStore([1] as readonly number[]).dispatch('', (list) => void list.push(2));
      // @ts-expect-error
      store.set(['user', 'age'], '36');
      // @ts-expect-error
      store.batch(async () => {});`;
    expect(createEditor(ts, { strict: false }).errors(code)).toEqual([]);
  });
});
