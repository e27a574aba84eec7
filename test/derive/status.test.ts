import { expect, it } from 'vitest';
import { initialOf, read, readableSource } from '../../src/derive/source';
import { createStatus } from '../../src/derive/status';
import { record } from './support';

it('a status keeps its object until a field differs, and remembers its first for hydration', () => {
  const first = { a: 1, b: undefined };
  const [status, update] = createStatus(first);
  const seen = record(status);
  update({ a: 1, b: undefined });
  expect(status.get()).toBe(first);
  for (const next of [{ a: 1, c: undefined }, { a: 1 }, null, null]) update(next);
  expect(seen).toStrictEqual([first, { a: 1, c: undefined }, { a: 1 }, null]);
  expect(read(initialOf(readableSource(status))).value).toBe(first);
});

it('a listener that changes a status hears the result after it has returned', () => {
  const [status, update] = createStatus(0);
  const calls = [];
  status.subscribe((n) => {
    if (n < 1) update(n + 1);
    calls.push(n);
  });
  expect(calls).toEqual([0, 1]);
});

it('a listener of a status that throws stops no other, and is not kept if it throws at once', () => {
  const [status, update] = createStatus(0);
  expect(() => status.subscribe(() => JSON.parse('{'))).toThrow(SyntaxError);
  status.subscribe((n) => n === 1 && null.missing);
  const seen = record(status);
  expect(() => update(1)).toThrow(TypeError);
  update(2);
  expect(seen).toEqual([0, 1, 2]);
});
