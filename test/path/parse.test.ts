import { createStore } from 'espalier';
import { describe, expect, it } from 'vitest';
import { parsePath } from '../../src/path/parse';
import { expectRefusal } from '../refusal';

describe('a well-formed path gives its keys', () => {
  it.each([
    ['', []],
    [[], []],
    ['user', ['user']],
    ['user.name', ['user', 'name']],
    ['user->name', ['user', 'name']],
    ['a->b.c->d', ['a', 'b', 'c', 'd']],
    ['todos[0].text', ['todos', 0, 'text']],
    ['todos.0.text', ['todos', 0, 'text']],
    ['todos[10]->text', ['todos', 10, 'text']],
    ['[0][19]', [0, 19]],
    ['hosts["a.example"].up', ['hosts', 'a.example', 'up']],
    ["hosts['a->b[0]']", ['hosts', 'a->b[0]']],
    [String.raw`["say \"hi\" \\"]`, ['say "hi" \\']],
    [`["it's"]['\\\n']`, ["it's", '\n']],
    ['[""]', ['']],
    ['["*"]', ['*']],
    ['["7"]', [7]],
    ['a*.**', ['a*', '**']],
    ['first name.名前.🌳', ['first name', '名前', '🌳']],
    ['x-y.a>b.-.a-->b', ['x-y', 'a>b', '-', 'a-', 'b']],
    [`"a".b'c\\`, ['"a"', "b'c\\"]],
    ['a.01.-1.1e3.1a.a1./.:', ['a', '01', '-1', '1e3', '1a', 'a1', '/', ':']],
    ['a[01]', ['a', '01']],
    ['4294967295.4294967296', [4294967295, '4294967296']],
    ['12345678901234567890123', ['12345678901234567890123']],
    [
      ['a.b', '*', ''],
      ['a.b', '*', ''],
    ],
    [
      ['0', '9', '01', 0, -0, -1, 1.5, NaN],
      [0, 9, '01', 0, 0, '-1', '1.5', 'NaN'],
    ],
  ])('%j', (path, keys) => expect(parsePath(path)).toEqual(keys));
});

describe('a malformed path is INVALID_PATH', () => {
  const strings = [
    'a..b',
    'a.',
    '.a',
    '.',
    '->a',
    'a->',
    'a->->b',
    'a.->b',
    'a[',
    'a]',
    ']',
    'a[]',
  ];
  const brackets = ['a[0', 'a[0]b', 'a[0]-b', 'a.[0]', 'a[b]', 'a[-1]', 'a[0.5]', 'a[*]', 'a[[0]]'];
  const quotes = ['a["b', 'a["b"', 'a["b\']', 'a["b"c]', 'a["b\\"]'];
  const others = [null, 5, {}, Symbol('s'), ['a', undefined], [['a']], [null], [1n], Array(1)];
  it.each(
    [...strings, ...brackets, ...quotes, '*', 'a.*', '*->a', ...others].map((path) => [path]),
  )('%o', (path) => void expectRefusal('INVALID_PATH', () => parsePath(path)));

  it('in every method', () => {
    const store = createStore();
    const names = ['get', 'has', 'set', 'unset', 'dispatch', 'transform', 'subscribe'];
    for (const name of [...names, 'unsubscribe', 'subscribers']) {
      expectRefusal('INVALID_PATH', () => store[name]('a..b', () => {}));
    }
    expectRefusal('INVALID_PATH', () => store.getAll(['a', 'a..b']));
    expectRefusal('INVALID_PATH', () => store.getAll(Array(1)));
    expectRefusal('INVALID_PATH', () => store.watch({ a: 'a..b' }, () => {}));
    expectRefusal('INVALID_PATH', () => store.setAll({ 'a..b': 1 }));
    expectRefusal('INVALID_PATH', () => store.set(undefined, 1));
  });

  it('with a message that quotes it and shows the forms', () => {
    const { message, name } = expectRefusal('INVALID_PATH', () => parsePath('a..b'));
    expect(name).toBe('StoreError');
    expect(message).toMatch(/^The path "a\.\.b" is malformed at character 3\. .*"a\.b".*\.$/);
  });
});

it('a path has 1,000 keys at most', () => {
  const keys = (length) => Array(length).fill('k');
  expect(parsePath(keys(1000))).toHaveLength(1000);
  expect(parsePath(keys(1000).join('.'))).toHaveLength(1000);
  expectRefusal('INVALID_PATH', () => parsePath(keys(1001)));
  const { message } = expectRefusal('INVALID_PATH', () => parsePath(keys(1001).join('.')));
  expect(message.length).toBeLessThan(500);
});
