import { readFileSync } from 'node:fs';
import { createStore } from 'espalier';
import { expect, test } from 'vitest';
import { nodesOf, textOf } from './pages';

const headingsOf = async (page: string) =>
  (await nodesOf(page)).filter(({ type, depth }) => type === 'heading' && depth === 3).map(textOf);

test('the errors page has a section for each code, and for no other', async () => {
  const [, union] = /type ErrorCode =(.*?);/s.exec(readFileSync('src/error.ts', 'utf8'))!;
  expect((await headingsOf('docs/errors.md')).sort()).toEqual(union.match(/\w+/g)!.sort());
});

test('the API page has a section for each member of a store, and for no other', async () => {
  const members = (await headingsOf('docs/api.md')).map((heading) => heading.split('(')[0]);
  expect(members.sort()).toEqual(Object.keys(createStore()).sort());
});
