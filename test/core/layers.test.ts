import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const FOLDER = 'src/store/drafts';

it('no files of the drafts import each other in a cycle, for types either', () => {
  const importsOf = (name) =>
    Array.from(
      readFileSync(`${FOLDER}/${name}`, 'utf8').matchAll(/from '\.\/(.*)'/g),
      ([, id]) => `${id}.ts`,
    );
  const left = new Map(readdirSync(FOLDER).map((name) => [name, importsOf(name)]));
  expect(left.get('update.ts')).toContain('draft.ts');
  // Taking out each file that imports none of the rest leaves only those in or above a cycle.
  for (let size = Infinity; left.size < size;) {
    size = left.size;
    for (const [name, imports] of left) if (!imports.some((id) => left.has(id))) left.delete(name);
  }
  expect([...left.keys()]).toEqual([]);
});
