import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePath } from '../../src/path/parse';
import { fuzzing, scaled } from '../fuzzing';
import { compilers, createEditor } from './compilers';

const MARKS = ['a', '0', '.', '->', '-', '>', '[', ']', '"', "'", '\\', '*'];
const PIECES = [...MARKS, '12', '01', ' ', 'é', '😀', '.b', '[0]', '["', '"]', "['", "']", '\\"'];

const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 4 });
const segment = fc
  .tuple(fc.constantFrom(['.', ''], ['->', ''], ['[', ']'], ['["', '"]'], ["['", "']"]), text)
  .map(([[open, close], key]) => open + key + close);
const nearlyValid = fc
  .tuple(fc.constantFrom('', 'a'), fc.array(segment, { maxLength: 3 }))
  .map(([first, rest]) => first + rest.join(''));

const paths = [
  ...MARKS.flatMap((first) => ['', ...MARKS].map((second) => first + second)),
  ...fc.sample(nearlyValid, fuzzing(600)),
];

/** A line that compiles only if the compiler splits `path` as the parser does, or refuses it too. */
function claim(path: string) {
  const literal = JSON.stringify(path);
  let keys;
  try {
    keys = parsePath(path);
  } catch {
    return `no(accepts<{}, ${literal}>());`;
  }
  const state = keys.reduceRight((inner, key) => `{ ${JSON.stringify(key)}: ${inner} }`, 'true');
  return `yes(accepts<${state}, ${literal}>(), reads<${state}, ${literal}>());`;
}

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  test('the types and the parser agree on every string path', () => {
    const claims = paths.map(claim);
    expect(claims.filter((line) => line.startsWith('yes')).length).toBeGreaterThan(scaled(200));
    expect(claims.filter((line) => line.startsWith('no')).length).toBeGreaterThan(scaled(200));
    const code = `
      import type { PathIn, ValueAt } from 'espalier';
      declare function accepts<S, P>(): P extends PathIn<S, P> ? true : false;
      declare function reads<S, P>(): ValueAt<S, P>;
      declare function yes(accepted: true, value: true): void;
      declare function no(accepted: false): void;
      ${claims.join('\n')}`;
    expect(createEditor(ts).errors(code)).toEqual([]);
  });
});
