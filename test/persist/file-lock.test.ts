// Processes on one directory, when one of them is paused.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { fileStorage } from 'espalier/persist/file';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { bundle, scratch } from './bundle';
import { start } from './storages';

afterEach(() => vi.restoreAllMocks());

const STORED = { list: [{ id: 'a' }, { id: 'b' }], user: { token: 'secret' } };

function directoryWith(values) {
  const directory = scratch();
  const { store, stop } = start(fileStorage(directory));
  store.setAll(values);
  stop();
  return directory;
}

const stateIn = (directory, options) => start(fileStorage(directory), {}, options).store.get();

/** Runs `work` once for each rename that it makes, with `meanwhile` done just before that one. */
function atEachRename(prepare, work, meanwhile, check) {
  const { renameSync } = fs;
  vi.spyOn(fs, 'fsyncSync').mockImplementation(() => {});
  let pauses = 0;
  for (let hasPaused = true; hasPaused; pauses++) {
    const directory = directoryWith(STORED);
    const app = prepare(directory);
    let renames = 0;
    hasPaused = false;
    const rename = vi.spyOn(fs, 'renameSync').mockImplementation((...names) => {
      if (renames++ === pauses && (hasPaused = true)) meanwhile(directory);
      renameSync(...names);
    });
    work(app, directory);
    rename.mockRestore();
    if (hasPaused) check(directory, app);
  }
  expect(pauses).toBeGreaterThan(3);
}

describe('a writer that is paused just before any rename', () => {
  const open = (directory) => start(fileStorage(directory));

  it('overwrites nothing, and its edit finds its row', () => {
    atEachRename(
      open,
      ({ store, stop }) => [store.set('list.1.mine', true), stop()],
      (directory) => {
        const { store, stop } = open(directory);
        store.insert('list.0', { id: 'new' });
        stop();
      },
      (directory, { errors }) => {
        const list = [{ id: 'new' }, { id: 'a' }, { id: 'b', mine: true }];
        expect([stateIn(directory).list, errors]).toEqual([list, []]);
      },
    );
  });

  it('does not undo a clear', () => {
    atEachRename(
      open,
      ({ store, stop }) => [store.set('user', { token: 'secret', seen: 1 }), stop()],
      (directory) => open(directory).clear(),
      (directory) => {
        const texts = fs
          .readdirSync(directory)
          .map((name) => fs.readFileSync(`${directory}/${name}`));
        expect(texts.join()).not.toContain('secret');
      },
    );
  });

  it('in a migration loses no save of an older version that was flushed', () => {
    const v1 = {
      version: 1,
      migrate: (state) => ({ ...state, list: state.list.map(({ id }) => id) }),
    };
    let old, isSaved;
    atEachRename(
      (directory) => {
        old = open(directory);
        old.store.set('n', 1);
        old.flush();
      },
      (_, directory) => start(fileStorage(directory), {}, v1),
      () => {
        old.store.insert('list.2', { id: 'late' });
        old.flush().catch(() => {});
        isSaved = !old.status.get().unsaved;
      },
      (directory) => {
        expect(stateIn(directory, v1).list).toEqual(isSaved ? ['a', 'b', 'late'] : ['a', 'b']);
        expect(old.codes()).toEqual(isSaved ? [] : ['NEWER_VERSION']);
      },
    );
  });
});

it('a record that is appended while another process compacts is found, with no listing', () => {
  // A name this long is shortened, so the directory cannot be read back.
  const directory = directoryWith({ [`["${'?'.repeat(100)}"]`]: 1 });
  const [appending, compacting] = [start(fileStorage(directory)), start(fileStorage(directory))];
  for (const [n, { store, flush }] of [appending, compacting].entries()) {
    store.set('n', n);
    flush();
  }
  const { unlinkSync } = fs;
  const unlink = vi.spyOn(fs, 'unlinkSync').mockImplementation((file) => {
    unlinkSync(file);
    if (!file.includes('_log')) return;
    unlink.mockRestore();
    appending.store.set('note', 'kept');
    appending.flush();
  });
  compacting.stop();
  expect(stateIn(directory).note).toBe('kept');
});

describe.skipIf(process.platform === 'win32')(
  'a process that stops as it is about to write a page',
  () => {
    it.each(['SIGCONT', 'SIGKILL'])('blocks no one, and loses nothing at %s', async (signal) => {
      const directory = directoryWith({ notes: {} });
      const child = spawn(process.execPath, [
        '-e',
        `const { createStore, persist, fileStorage } = require(${JSON.stringify(bundle('cjs'))});
       const fs = require('fs'), { renameSync } = fs;
       fs.renameSync = (from, to) => {
         if (to.endsWith('app._state.notes.json')) {
           fs.renameSync = renameSync;
           fs.writeSync(1, 'stopping\\n');
           process.kill(process.pid, 'SIGSTOP');
         }
         renameSync(from, to);
       };
       const store = createStore();
       persist(store, { key: 'app', storage: fileStorage(${JSON.stringify(directory)}) });
       store.set('notes.a', 1);`,
      ]);
      onTestFinished(() => child.kill('SIGKILL'));
      await once(createInterface(child.stdout), 'line');
      const { store, flush, stop, errors } = start(fileStorage(directory));
      store.set('notes.b', 2);
      await flush();
      stop();
      expect(fs.readdirSync(directory).join()).not.toMatch(/_log|tmp/);

      const resume = setInterval(() => child.kill(signal), 20);
      await once(child, 'exit');
      clearInterval(resume);
      expect([stateIn(directory), errors]).toEqual([{ notes: { a: 1, b: 2 } }, []]);
    });
  },
);
