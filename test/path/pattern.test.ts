import { expect, test } from 'vitest';
import { ANY, covers, matches, overlaps, parsePattern } from '../../src/path/pattern';

test.each([
  ['', []],
  ['*', [ANY]],
  ['cards.*.title', ['cards', ANY, 'title']],
  ['cards->*->tags[0]', ['cards', ANY, 'tags', 0]],
  ['*.*', [ANY, ANY]],
  [
    ['cards', '*', '0'],
    ['cards', ANY, 0],
  ],
  ['ops["*"]', ['ops', '*']],
  ['a*.**', ['a*', '**']],
])('the pattern %j has the keys %j', (pattern, keys) => {
  expect(parsePattern(pattern)).toEqual(keys);
});

test.each(['cards[*]', 'cards.*.', '*..a', 5, [['a', null]]])('%j is no pattern', (pattern) => {
  expect(() => parsePattern(pattern)).toThrow(expect.objectContaining({ code: 'INVALID_PATH' }));
});

test.each([
  { path: [], is: 'above' },
  { path: ['cards', 'a'], is: 'above' },
  { path: ['cards', 'a', 'title'], is: 'at' },
  { path: ['cards', 0, 'title'], is: 'at' },
  { path: ['cards', 'a', 'title', 'en'], is: 'below' },
  { path: ['cards', 'a', 'notes'], is: 'beside' },
  { path: ['users'], is: 'beside' },
])('$path is $is a match of cards.*.title', ({ path, is }) => {
  const pattern = parsePattern('cards.*.title');
  expect(overlaps(pattern, path)).toBe(is !== 'beside');
  expect(covers(pattern, path)).toBe(is === 'at' || is === 'below');
  expect(matches(pattern, path)).toBe(is === 'at');
});

test('a quoted * matches only the key *', () => {
  const pattern = parsePattern('["*"]');
  expect([matches(pattern, ['*']), matches(pattern, ['a'])]).toEqual([true, false]);
});
