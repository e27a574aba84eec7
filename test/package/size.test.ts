import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BUNDLES, minify, sizeOf } from '../../bench/size.mjs';

it.each(BUNDLES)('$title stays within $budget bytes, minified and gzipped', async (bundle) => {
  expect(await sizeOf(bundle)).toBeLessThanOrEqual(bundle.budget);
});

it('every entry has a budget', () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.keys(exports).filter((subpath) => /^\.\/(?!dist|package)/.test(subpath));
  expect(entries).toContain('./persist');
  for (const subpath of entries) {
    expect(BUNDLES.map(({ title }) => title)).toContain(`\`espalier${subpath.slice(1)}\``);
  }
});

it('a bundle of createStore alone keeps its messages, and holds no add-on', async () => {
  const alone = await minify("export { createStore } from 'espalier';");
  const everything = await minify(
    ['', '/persist', '/history', '/patch', '/devtools']
      .map((entry) => `export * from 'espalier${entry}';`)
      .join(''),
  );
  expect(alone).toContain('a key that cannot reach a prototype');
  const marks = [
    'observable',
    'yield',
    'espalier.stores',
    'SAVE_FAILED',
    'canUndo',
    'INVALID_PATCH',
    'REDUX',
  ];
  expect(marks.filter((mark) => everything.includes(mark))).toEqual(marks);
  expect(marks.filter((mark) => alone.includes(mark))).toEqual([]);
});
