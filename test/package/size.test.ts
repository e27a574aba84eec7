import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { BUNDLES, minify, sizeOf } from '../../bench/size.mjs';

it.each(BUNDLES)('$title stays within $budget bytes, minified and gzipped', async (bundle) => {
  expect(await sizeOf(bundle)).toBeLessThanOrEqual(bundle.budget);
});

it('every entry has a budget', () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.keys(exports).filter((subpath) => /^\.\/(?!dist|package)/.test(subpath));
  expect(entries).toContain('./persist');
  for (const subpath of entries) {
    expect(BUNDLES.map(({ title }) => title).join()).toContain(`\`espalier${subpath.slice(1)}\``);
  }
});

it('a bundle of createStore alone holds no add-on', async () => {
  const alone = await minify("export { createStore } from 'espalier';");
  const everything = await minify(
    ['', '/persist', '/history', '/patch', '/devtools']
      .map((entry) => `export * from 'espalier${entry}';`)
      .join(''),
  );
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

it('a bundle of the core has no drafts, and one hook brings no other', async () => {
  const marks = ['new Proxy', 'beforeCommit', 'second argument of useComputed'];
  const found = async (source) => {
    const text = await minify(source);
    return marks.filter((mark) => text.includes(mark));
  };
  const everything = "export * from 'espalier'; export * from 'espalier/react';";
  expect(await found(everything)).toEqual(marks);
  const small = `export { createStore } from 'espalier/core';
    export { useValue } from 'espalier/react';
    export { remember } from 'espalier/remember';`;
  expect(await found(small)).toEqual([]);
});

describe('the messages of a bundle', () => {
  const PROGRAM = `
    import { createStore } from 'espalier/core';
    import { remember } from 'espalier/remember';
    const store = createStore({ n: 1 });
    const storage = { getItem: () => '{', setItem() {}, removeItem() {} };
    remember(store, { key: 'app', storage, onError: report });
    try { store.set('n.x', 1); } catch (error) { report(error); }`;

  function errorsOf(code) {
    const errors = [];
    runInNewContext(code, { report: (error) => errors.push(error), clearTimeout });
    return errors;
  }

  it('for production shrink to the code and the path for a mistake, and stay whole for data', async () => {
    const code = await minify(PROGRAM);
    expect(code).not.toContain('Set that value whole');
    expect(errorsOf(code)).toMatchObject([
      { code: 'CORRUPT_DATA', message: expect.stringMatching(/^Could not read "app".*backup\.$/) },
      {
        code: 'NOT_A_CONTAINER',
        path: ['n', 'x'],
        message: 'NOT_A_CONTAINER (notAContainer) at "n.x"',
      },
    ]);
  });

  it('for development are whole', async () => {
    const [, { message }] = errorsOf(await minify(PROGRAM, '', 'development'));
    expect(message).toContain('Set that value whole');
  });
});
