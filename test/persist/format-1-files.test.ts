// The files of format 1 have other names in format 2. What the user had set up for them stays.
import fs from 'node:fs';
import { join } from 'node:path';
import { fileStorage } from 'espalier/persist/file';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { scratch } from './bundle';
import { start } from './storages';

afterEach(() => vi.restoreAllMocks());

/** A directory of format 1 with these values by entry name, in files that a group may write. */
function oldDirectory(values) {
  const directory = scratch();
  const storage = fileStorage(directory);
  storage.setItem('app', '{"format":1,"version":0}');
  for (const copy of [1, 2])
    storage.setItem(`app@index${copy}`, JSON.stringify(Object.keys(values)));
  for (const [name, value] of Object.entries(values)) {
    storage.setItem(`app@${name}`, JSON.stringify({ version: 0, value }));
  }
  for (const name of fs.readdirSync(directory)) fs.chmodSync(join(directory, name), 0o664);
  return directory;
}

function moveBehindLink(file) {
  const target = join(scratch(), 'kept.json');
  fs.renameSync(file, target);
  fs.symlinkSync(target, file);
  return target;
}

function run(directory, values, options = {}) {
  const { store, stop, errors } = start(fileStorage(directory), {}, options);
  store.setAll(values);
  stop();
  expect(errors).toEqual([]);
  return store.get();
}

const modesIn = (directory) =>
  Object.fromEntries(
    fs
      .readdirSync(directory)
      .map((name) => [name, fs.statSync(join(directory, name)).mode & 0o777]),
  );

describe.skipIf(process.platform === 'win32')('the upgrade of a directory', () => {
  it.each([
    ['a file for each key', { '.a': 1, '.b': 2 }, {}],
    ['one file for the whole state', { '': { a: 1, b: 2 } }, { paths: [''] }],
  ])('keeps the modes of %s', (_, values, options) => {
    const directory = oldDirectory(values);
    run(directory, { a: 3, added: 4 }, options);
    expect(modesIn(directory)).toEqual({
      'app.json': 0o664,
      'app._index1.json': 0o664,
      'app._index2.json': 0o664,
      'app._state.a.json': 0o664,
      'app._state.b.json': 0o664,
      'app._state.added.json': 0o600,
    });
  });

  it('leaves a file private that takes the place of several', () => {
    const directory = oldDirectory({ '.user.name': 'Ann', '.user.token': 'secret' });
    fs.chmodSync(join(directory, 'app@.user.token.json'), 0o600);
    run(directory, { 'user.name': 'Anne' }, { paths: ['user.name', 'user.token'] });
    expect(modesIn(directory)['app._state.user.json']).toBe(0o600);
  });

  it.each([
    ['a save', {}],
    ['a migration', { version: 1, migrate: ({ a, b }) => ({ a: a + '!', b: b + 1 }) }],
  ])('keeps a link through %s, and goes on saving to its target', (_, options) => {
    const directory = oldDirectory({ '.a': 'the largest', '.b': 2 });
    const target = moveBehindLink(join(directory, 'app@.a.json'));
    const state = run(directory, { n: 1 }, options);
    expect(run(directory, {}, options)).toEqual(state);
    run(directory, { a: 'new' }, options);
    expect(fs.readlinkSync(join(directory, 'app._state.a.json'))).toBe(target);
    expect(JSON.parse(fs.readFileSync(target, 'utf8')).state).toEqual({ a: 'new' });
    expect(fs.readdirSync(directory).join()).not.toMatch(/@|tmp/);
  });

  it('loses nothing, whichever rename is its last', () => {
    const { renameSync } = fs;
    for (let allowed = 0, renames = Infinity; allowed < renames; allowed++) {
      const directory = oldDirectory({ '.a': 1, '.b': 2 });
      for (const name of ['app@.a.json', 'app@index1.json']) moveBehindLink(join(directory, name));
      renames = 0;
      const rename = vi.spyOn(fs, 'renameSync').mockImplementation((...names) => {
        if (renames++ >= allowed) throw new Error('cut off');
        renameSync(...names);
      });
      const { store, stop } = start(fileStorage(directory));
      store.set('n', 1);
      stop();
      rename.mockRestore();
      if (renames > allowed) renames = Infinity;
      expect(run(directory, { n: 2 })).toEqual({ a: 1, b: 2, n: 2 });
    }
  });
});
