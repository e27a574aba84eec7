import { createStore } from 'espalier';
import { applyPatch } from 'espalier/patch';
import specCases from 'json-patch-test-suite/spec_tests.json';
import cases from 'json-patch-test-suite/tests.json';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { rows, spyOnReads } from './edits';

describe('json-patch-test-suite', () => {
  // Two cases repeat the "op" member, which no longer shows once the JSON is parsed.
  const suite = [...specCases, ...cases]
    .filter(({ error }) => !error?.includes("two 'op'"))
    .map((one) => [one.comment ?? one.error ?? JSON.stringify(one.patch), one]);

  it.each(suite)('%s', (_, { doc, patch, expected = doc, error }) => {
    const store = createStore(doc, { freeze: true });
    const apply = () => applyPatch(store, patch);
    if (error) expect(apply).toThrow(expect.objectContaining({ name: 'StoreError' }));
    else apply();
    expect(store.get()).toStrictEqual(expected);
  });
});

it('is one commit, with the meta it is given', () => {
  const store = createStore({ list: [1], n: 0 });
  const observer = vi.fn();
  store.onCommit(observer);
  const patch = [
    { op: 'add', path: '/list/0', value: 0 },
    { op: 'replace', path: '/n', value: 1 },
  ];
  applyPatch(store, patch, { meta: 'remote' });
  expect(observer.mock.calls).toMatchObject([[{ meta: 'remote' }]]);
});

describe('a refusal names the operation and changes nothing', () => {
  const initial = { list: [1, 2], map: { n: 1 }, nothing: null, when: new Date(0), text: 'abc' };

  it.each([
    ['INVALID_PATCH', null],
    ['INVALID_PATCH', 'add'],
    ['INVALID_PATCH', { op: 'toString', path: '' }],
    ['INVALID_PATCH', Object.create({ op: 'remove', path: '/map' })],
    ['INVALID_PATCH', { op: 'remove', path: ['map'] }],
    ['INVALID_PATCH', { op: 'remove', path: 'map' }],
    ['INVALID_PATCH', { op: 'remove', path: '/~2' }],
    ['INVALID_PATCH', { op: 'remove', path: '/a~' }],
    ['INVALID_PATCH', { op: 'remove', path: '/'.repeat(1e7) }],
    ['INVALID_PATCH', { op: 'remove', path: '' }],
    ['INVALID_PATCH', { op: 'move', from: '/map', path: '/map/inner' }],
    ['UNSAFE_KEY', { op: 'add', path: '/__proto__/x', value: 1 }],
    ['UNSAFE_KEY', { op: 'replace', path: '/constructor/prototype/x', value: 1 }],
    ['UNSAFE_KEY', { op: 'copy', from: '/map/constructor', path: '/x' }],
    ['PATCH_CONFLICT', { op: 'test', path: '/map', value: { m: 1 } }],
    ['PATCH_CONFLICT', { op: 'test', path: '/list', value: { 0: 0, 1: 1, 2: 2 } }],
    ['PATCH_CONFLICT', { op: 'test', path: '/when', value: new Date(1) }],
    ['PATCH_CONFLICT', { op: 'test', path: '/list/length', value: 3 }],
    ['PATCH_CONFLICT', { op: 'copy', from: '/map/toString', path: '/x' }],
    ['PATCH_CONFLICT', { op: 'move', from: '/x', path: '/x' }],
    ['PATCH_CONFLICT', { op: 'replace', path: '/list/length', value: 0 }],
    ['PATCH_CONFLICT', { op: 'replace', path: '/list/3', value: 0 }],
    ['PATCH_CONFLICT', { op: 'remove', path: '/list/-' }],
    ['PATCH_CONFLICT', { op: 'add', path: '/list/01', value: 0 }],
    ['PATCH_CONFLICT', { op: 'add', path: '/list/4', value: 0 }],
    ['PATCH_CONFLICT', { op: 'add', path: '/nothing/x', value: 0 }],
    ['PATCH_CONFLICT', { op: 'add', path: '/when/x', value: 0 }],
    ['PATCH_CONFLICT', { op: 'add', path: '/text/-', value: 0 }],
  ])('%s, case %#', (code, operation) => {
    const store = createStore(initial);
    const observer = vi.fn();
    store.onCommit(observer);
    const patch = [{ op: 'add', path: '/list/0', value: 0 }, operation];
    const { message } = expectRefusal(code, () => applyPatch(store, patch));
    expect(message).toMatch(/^Operation 1 .{40,600}$/);
    expect(store.get()).toBe(initial);
    expect(observer).not.toHaveBeenCalled();
  });

  it('says what was expected and what came', () => {
    const patch = [{ op: 'test', path: '/map/n', value: 2 }];
    expect(
      expectRefusal('PATCH_CONFLICT', () => applyPatch(createStore(initial), patch)),
    ).toMatchObject({
      path: ['map', 'n'],
      message: expect.stringContaining(
        'Operation 0 ("test" at "/map/n"): expected a value equal to 2, got 1.',
      ),
    });
  });
});

it.each([[undefined], ['[]'], [{ length: 0 }], [new Array(2 ** 32 - 1)]])(
  'refuses what is not a list of operations, case %#',
  (patch) => void expectRefusal('INVALID_PATCH', () => applyPatch(createStore(), patch)),
);

it('refuses copies that would double a value beyond all use', () => {
  const store = createStore({ a: ['x'.repeat(1000)] });
  const patch = Array(60).fill({ op: 'copy', from: '/a', path: '/a/-' });
  expectRefusal('INVALID_PATCH', () => applyPatch(store, patch));
  expect(store.get('a.length')).toBe(1);
});

it('keeps an unsafe key inside a value as data', () => {
  const store = createStore();
  const text = '[{"op":"add","path":"/a","value":{"__proto__":{"x":1}}}]';
  applyPatch(store, [...JSON.parse(text), { op: 'add', path: '/a/b', value: 1 }]);
  expect(JSON.stringify(store.get())).toBe('{"a":{"__proto__":{"x":1},"b":1}}');
  expect(store.get('a').x).toBeUndefined();
});

it('does not take an object with a length for an array', () => {
  const store = createStore({ length: 1, 0: 'a' });
  applyPatch(store, [
    { op: 'add', path: '/-', value: 'b' },
    { op: 'add', path: '/0', value: 'c' },
    { op: 'test', path: '/length', value: 1 },
  ]);
  expect(store.get()).toEqual({ length: 1, 0: 'c', '-': 'b' });
});

it('tests deep and cyclic values, and leaves other than Dates, Maps and Sets by identity', () => {
  const make = () => {
    const end = {};
    return (end.start = Array.from({ length: 50_000 }).reduce((next) => [next], end));
  };
  const store = createStore({ deep: make(), pattern: /a/ });
  applyPatch(store, [{ op: 'test', path: '/deep', value: make() }]);
  const patch = [{ op: 'test', path: '/pattern', value: /b/ }];
  expectRefusal('PATCH_CONFLICT', () => applyPatch(store, patch));
});

it('reads no container to edit, append, insert, remove or add a key', () => {
  const [store, handedOut] = spyOnReads(createStore({ rows: rows(3), byId: { a: 1 } }));
  for (const operation of [
    { op: 'replace', path: '/rows/1/done', value: true },
    { op: 'add', path: '/rows/-', value: 3 },
    { op: 'add', path: '/rows/4', value: 4 },
    { op: 'add', path: '/rows/1', value: 5 },
    { op: 'remove', path: '/rows/0' },
    { op: 'add', path: '/byId/b', value: 2 },
    { op: 'add', path: '/byId/c', value: 3 },
  ]) {
    applyPatch(store, [operation]);
  }
  expect(handedOut).toEqual([]);
});

it('copies no array for a run of insertions and moves', () => {
  const [store, handedOut] = spyOnReads(createStore([0]));
  const run = (value) => [
    { op: 'add', path: '/0', value },
    { op: 'move', from: '/0', path: '/-' },
  ];
  applyPatch(store, [1, 2, 3].flatMap(run));
  expect(handedOut).toEqual([]);
  expect(store.get()).toEqual([0, 1, 2, 3]);
});

it('adds keys to any number of objects', () => {
  const store = createStore(rows(300));
  applyPatch(
    store,
    rows(300).map(({ id }) => ({ op: 'add', path: `/${id}/n`, value: id })),
  );
  expect(store.get()).toEqual(rows(300).map((row) => ({ ...row, n: row.id })));
});

it.each([16, 17, 500])(
  'removes %s items, and splices the store for only the first few',
  (count) => {
    const store = createStore(rows(1000));
    const observer = vi.fn();
    store.onCommit(observer);
    applyPatch(
      store,
      rows(count).map(({ id }) => ({ op: 'remove', path: `/${id}` })),
    );
    expect(store.get()).toEqual(rows(1000).filter(({ id }) => id % 2 || id >= count * 2));
    expect(observer.mock.calls[0][0].changes.length).toBeLessThan(20);
  },
);
