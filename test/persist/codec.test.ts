import { runInNewContext } from 'node:vm';
import { deserialize, serialize } from 'espalier/persist';
import { JSDOM } from 'jsdom';
import { describe, expect, it } from 'vitest';
import { expectRefusal } from '../refusal';

const copy = (value) => deserialize(serialize(value));
const nest = (levels, wrap, core = 1) => Array.from({ length: levels }).reduce(wrap, core);

describe('a round trip', () => {
  it.each([
    ['a Date', new Date(-8.64e15)],
    ['an invalid Date', new Date(NaN)],
    [
      'a Map with any keys',
      new Map([
        [{ a: 1 }, new Set([1n])],
        [NaN, undefined],
      ]),
    ],
    ['a BigInt', -(10n ** 40n)],
    ['undefined', undefined],
    ['undefined in containers', { a: undefined, b: [undefined] }],
    ['special numbers', [NaN, Infinity, -Infinity, -0]],
    ['half a surrogate pair', '\ud800'],
    ['data that looks like a tag', { $: ['Date', null], $$: { $: 1 }, $ref: 2 }],
    ['a toJSON field', { toJSON: 1 }],
  ])('keeps %s', (_, value) => {
    expect(copy(value)).toStrictEqual(value);
  });

  it('writes plain data as plain JSON', () => {
    const data = { a: [1, 'é', null, true], $ref: {} };
    expect(serialize(data)).toBe(JSON.stringify(data));
  });

  it('takes values from another realm, and an object that appears twice', () => {
    const foreign = runInNewContext('const a = {}; [a, a, new Date(1), new Map([[1, new Set]])]');
    expect(copy(foreign)).toStrictEqual([{}, {}, new Date(1), new Map([[1, new Set()]])]);
  });

  it('keeps a __proto__ key as data', () => {
    const value = copy(JSON.parse('{"__proto__":{"polluted":true}}'));
    expect(Object.keys(value)).toEqual(['__proto__']);
    expect(value.polluted).toBeUndefined();
  });

  it.each([
    ['arrays', (inner) => [inner]],
    ['objects', (inner) => ({ inner })],
    ['Maps', (inner) => new Map([[0, inner]])],
    ['Sets', (inner) => new Set([inner])],
  ])('takes 1,000 levels of %s, and refuses more', (_, wrap) => {
    const text = serialize(nest(1000, wrap, NaN));
    expect(serialize(deserialize(text))).toBe(text);
    expect(expectRefusal('NOT_SERIALIZABLE', () => serialize(nest(1001, wrap))).path).toHaveLength(
      1000,
    );
    expectRefusal('CORRUPT_DATA', () => deserialize(`[${text}]`));
  });

  it('survives a <script> element', () => {
    const value = { '</script>': '<!--<script></SCRIPT ><img>\u2028\u2029' };
    const html = `<script type="application/json">${serialize(value)}</script><p>`;
    const { document } = new JSDOM(html).window;
    expect(deserialize(document.scripts[0].text)).toEqual(value);
    expect(document.body.innerHTML).toBe('<p></p>');
  });
});

describe('serialize', () => {
  const cycle = { list: [] };
  cycle.list.push(cycle);
  it.each([
    ['a function', { b: [() => {}] }, ['b', 0]],
    ['a symbol', new Map([['b', Symbol()]]), ['b']],
    ['a cycle', cycle, ['list', 0]],
    ['a class instance', new (class Point {})(), []],
    ['a subclass of Map', new (class Cache extends Map {})(), []],
    ['a RegExp', new Set([1, /x/]), [1]],
    [
      'a getter that throws',
      {
        b: {
          get c() {
            throw new Error('no');
          },
        },
      },
      ['b'],
    ],
  ])('refuses %s, and names its path', (_, value, path) => {
    const error = expectRefusal('NOT_SERIALIZABLE', () => serialize({ a: value }));
    expect(error.path).toEqual(['a', ...path]);
    expect(error.message).toContain(`"${['a', ...path].join('.')}"`);
  });
});

describe('deserialize', () => {
  it.each([
    '',
    '{"a":',
    '{"$":1}',
    '{"$":[]}',
    '{"$":["undefined"],"a":1}',
    '{"$":["Function","return 1"]}',
    '{"$":["Map",1]}',
    '{"$":["Date","01/02/2024"]}',
    '{"$":["Date","2024-02-30T00:00:00Z"]}',
    '{"$":["Date","2024-02-01T00:00:00"]}',
    '{"$":["Date","2024-02-01T25:00:00Z"]}',
    '{"$":["BigInt",""]}',
    '{"$":["Number","1"]}',
  ])('refuses %s', (text) => {
    expectRefusal('CORRUPT_DATA', () => deserialize(text));
  });

  it('refuses a million levels', () => {
    expectRefusal('CORRUPT_DATA', () => deserialize('['.repeat(1e6) + ']'.repeat(1e6)));
  });

  it('refuses what is not text', () => {
    expectRefusal('INVALID_ARGUMENT', () => deserialize(null));
  });

  it.each(['T00:00Z', ' 02:00:00+02:00', 'T00:00:00.000+0000'])(
    'reads the edited time %s',
    (time) => {
      expect(deserialize(`{"$":["Date","1970-01-01${time}"]}`)).toEqual(new Date(0));
    },
  );

  it('reads past a byte-order mark', () => {
    expect(deserialize('\ufeff[1]\r\n')).toEqual([1]);
  });
});

it('a large object that appears again is written again, and counted for depth where it stands', () => {
  const nest = (levels, value) => Array.from({ length: levels }).reduce((inner) => [inner], value);
  const large = nest(600, { text: 'x'.repeat(2000), at: new Date(0) });
  const value = { a: [large], b: large };
  expect(deserialize(serialize(value))).toEqual(value);
  expect(() => serialize([large, nest(600, large)])).toThrow('at most 1000 levels');
});
