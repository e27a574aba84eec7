import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileStorage } from 'espalier/persist/file';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { bundle, scratch } from './bundle';
import { start } from './storages';

describe('fileStorage', () => {
  it('creates its directory on the first save, and not before', () => {
    const directory = join(scratch(), 'a', 'b');
    const storage = fileStorage(directory);
    storage.removeItem('key');
    expect([storage.getItem('key'), fs.existsSync(directory)]).toEqual([null, false]);
    storage.setItem('key', 'é😀');
    expect([storage.getItem('key'), fs.readdirSync(directory)]).toEqual(['é😀', ['key.json']]);
    storage.removeItem('key');
    expect(fs.readdirSync(directory)).toEqual([]);
  });

  it('gives every key a portable file of its own inside the directory', () => {
    const parent = scratch();
    const long = 'é'.repeat(300);
    const keys = [
      '../up',
      join(parent, 'abs'),
      '..\\up',
      '..',
      '.',
      '',
      'a\0',
      'a:b',
      'con',
      'NUL',
      'aux.x',
      'a',
      'A',
      '+a',
      '/',
      '%2f%',
      '\ud800',
      '\ud801',
      long,
      long + 1,
    ];
    const storage = fileStorage(join(parent, 'data'));
    keys.forEach((key, at) => storage.setItem(key, `${at}`));
    expect(keys.map(storage.getItem)).toEqual(keys.map((_, at) => `${at}`));
    expect(fs.readdirSync(parent)).toEqual(['data']);
    const portable = /^(?!\.|(con|nul|aux)\.)[a-z\d_.@%+=-]{1,205}$/;
    expect(fs.readdirSync(join(parent, 'data')).filter((name) => portable.test(name))).toHaveLength(
      keys.length,
    );
  });

  it('keeps the file names that it has always used', () => {
    const directory = scratch();
    ['app@.darkMode', 'a/b', 'con', 'x'.repeat(201)].forEach((key) =>
      fileStorage(directory).setItem(key, ''),
    );
    expect(fs.readdirSync(directory).sort()).toEqual([
      '=con.json',
      'a%2f%b.json',
      'app@.dark+mode.json',
      `${'x'.repeat(100)}=84a0678c90937f5dcf9994d5866668da6b995109c8ad845410559b48a4ecafed.json`,
    ]);
  });

  it.skipIf(process.platform === 'win32')("makes files private, and keeps a file's mode", () => {
    const directory = scratch();
    const file = join(directory, 'key.json');
    fileStorage(directory).setItem('key', '1');
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
    fs.chmodSync(file, 0o700);
    fileStorage(directory).setItem('key', '2');
    expect(fs.statSync(file).mode & 0o777).toBe(0o700);
  });

  it.skipIf(process.platform === 'win32')('saves through a link, and keeps a wide mode', () => {
    const [directory, target] = [scratch(), join(scratch(), 'shared.json')];
    fs.writeFileSync(target, '1');
    fs.chmodSync(target, 0o666);
    fs.symlinkSync(target, join(directory, 'key.json'));
    fileStorage(directory).setItem('key', '2');
    expect(fs.readlinkSync(join(directory, 'key.json'))).toBe(target);
    expect([fs.readFileSync(target, 'utf8'), fs.statSync(target).mode & 0o777]).toEqual([
      '2',
      0o666,
    ]);
  });

  it('tries a rename again that Windows refuses for a moment', () => {
    const rename = vi.spyOn(fs, 'renameSync').mockImplementationOnce(() => {
      throw Object.assign(new Error('busy'), { code: 'EPERM' });
    });
    onTestFinished(() => rename.mockRestore());
    const storage = fileStorage(scratch());
    storage.setItem('key', '1');
    expect([storage.getItem('key'), rename.mock.calls.length]).toEqual(['1', 2]);
  });

  it('tries a read again that Windows refuses for a moment', () => {
    const storage = fileStorage(scratch());
    storage.setItem('key', '1');
    const read = vi.spyOn(fs, 'readFileSync').mockImplementationOnce(() => {
      throw Object.assign(new Error('busy'), { code: 'EBUSY' });
    });
    onTestFinished(() => read.mockRestore());
    expect(storage.getItem('key')).toBe('1');
  });

  it.runIf(process.getuid?.() === 0)("leaves a user's files theirs when root saves", () => {
    const directory = scratch();
    fileStorage(directory).setItem('app', '{"format":2,"version":0,"only":true}');
    for (const file of [directory, join(directory, 'app.json')]) fs.chownSync(file, 1234, 567);
    const { store, stop } = start(fileStorage(directory), {}, { version: 1 });
    store.set('a', 1);
    stop();
    const owners = fs.readdirSync(directory).map((name) => fs.statSync(join(directory, name)));
    expect(owners).toMatchObject(Array(4).fill({ uid: 1234, gid: 567, mode: 0o100600 }));
  });

  it.each([
    ['itself', (files) => files],
    ['in a wrapper', (files) => ({ ...files, getItem: (key) => files.getItem(key) })],
  ])('keeps the state and saves the next edit when its directory has gone, %s', async (_, wrap) => {
    const directory = join(scratch(), 'data');
    const { store, flush } = start(wrap(fileStorage(directory)), { notes: {} });
    store.set('notes.a', 1);
    await flush();
    fs.rmSync(directory, { recursive: true });
    store.set('notes.b', 2);
    await flush();
    const state = { notes: { a: 1, b: 2 } };
    expect([store.get(), start(fileStorage(directory)).store.get()]).toEqual([state, state]);
  });

  it('saves as a root that may not give files away', async () => {
    const directory = scratch();
    const refuse = () => {
      throw Object.assign(new Error('not permitted'), { code: 'EPERM' });
    };
    if (process.getuid?.() === 0) fs.chownSync(directory, 1234, 567);
    const chown = vi.spyOn(fs, 'chownSync').mockImplementation(refuse);
    onTestFinished(() => chown.mockRestore());
    const { store, flush } = start(fileStorage(directory));
    store.set('a', 1);
    await flush();
    expect(start(fileStorage(directory)).store.get()).toEqual({ a: 1 });
  });

  it('goes through the methods of a wrapper', () => {
    const files = fileStorage(scratch());
    const storage = {
      ...files,
      getItem: (key) => files.getItem(key) && atob(files.getItem(key)),
      setItem: (key, text) => files.setItem(key, btoa(text)),
    };
    const { store, stop } = start(storage);
    store.set('token', 'secret');
    stop();
    expect(files.getItem('app._state.token')).not.toContain('secret');
    expect(start(storage).store.get()).toEqual({ token: 'secret' });
  });

  it("has clear remove what a killed save left of its key, and no other key's", async () => {
    const directory = scratch();
    const [own, other] = ['app._state.user', 'apple'].map(
      (key) => `${key}.json.0123456789ab.espalier-tmp`,
    );
    for (const name of [own, other]) fs.writeFileSync(join(directory, name), 'secret');
    await start(fileStorage(directory)).clear();
    expect(fs.readdirSync(directory)).toEqual([other]);
  });

  it('throws what the file system does, and leaves no temporary file', () => {
    const directory = scratch();
    fs.mkdirSync(join(directory, 'key.json'));
    expect(() => fileStorage(directory).getItem('key')).toThrow(/EISDIR/);
    expect(() => fileStorage(directory).setItem('key', '1')).toThrow(/rename/);
    expect(fs.readdirSync(directory)).toEqual(['key.json']);
  });

  it('removes the temporary files of saves that were killed long ago, and nothing else', () => {
    const directory = scratch();
    const [old, young] = ['a', 'b'].map((key) => `${key}.json.0123456789ab.espalier-tmp`);
    for (const name of [old, young, 'notes.tmp']) {
      fs.writeFileSync(join(directory, name), '');
      if (name !== young) fs.utimesSync(join(directory, name), 0, 0);
    }
    fileStorage(directory).setItem('key', '1');
    expect(fs.readdirSync(directory).sort()).toEqual([young, 'key.json', 'notes.tmp']);
  });

  it('refuses a directory or a key that is not text', () => {
    expectRefusal('INVALID_ARGUMENT', () => fileStorage(''));
    expectRefusal('INVALID_ARGUMENT', () => fileStorage('data').getItem(1));
  });
});

describe('files that someone saved again', () => {
  const state = { note: { text: 'café\n€', at: new Date(0) } };
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  function edited(encode, saved = state) {
    const directory = scratch();
    const { store, stop } = start(fileStorage(directory));
    store.reset(saved);
    stop();
    for (const name of fs.readdirSync(directory)) {
      const file = join(directory, name);
      fs.writeFileSync(file, encode(fs.readFileSync(file, 'utf8')));
    }
    return directory;
  }

  it.each([
    ['a byte-order mark', (text) => '\ufeff' + text],
    ['UTF-16LE', (text) => utf16('\ufeff' + text)],
    ['UTF-16BE', (text) => utf16('\ufeff' + text).swap16()],
    ['UTF-16LE with no mark', utf16],
    ['UTF-16BE with no mark', (text) => utf16(text).swap16()],
    [
      'indentation and CRLF',
      (text) => `${JSON.stringify(JSON.parse(text), null, '\t')}\n`.replace(/\n/g, '\r\n'),
    ],
  ])('load the same with %s', (_, encode) => {
    const { store, errors } = start(fileStorage(edited(encode)));
    expect([store.get(), errors]).toEqual([state, []]);
  });

  it('count, and a copy of one under another name does not, and is left alone', () => {
    const directory = edited((text) => text, { theme: 'dark' });
    const [file, copy] = ['theme', 'theme-old'].map((name) =>
      join(directory, `app._state.${name}.json`),
    );
    const text = fs.readFileSync(file, 'utf8');
    fs.writeFileSync(copy, text);
    fs.writeFileSync(file, text.replace('dark', 'blue'));
    const { store, stop } = start(fileStorage(directory));
    expect(store.get()).toEqual({ theme: 'blue' });
    store.set('theme', 'red');
    stop();
    expect([fs.readFileSync(copy, 'utf8'), start(fileStorage(directory)).store.get()]).toEqual([
      text,
      { theme: 'red' },
    ]);
  });

  it('are named, with the field, if one is wrong', () => {
    const directory = edited((text) => text.replace(/"time":\d+/, '"time":"1"'));
    const [{ message }] = start(fileStorage(directory)).errors;
    expect(message).toContain(JSON.stringify(join(directory, 'app._state.note.json')));
    expect(message).toContain('its field "time"');
  });

  it('are not guessed at in a legacy code page, and their backup keeps every byte', () => {
    const directory = edited((text) => Buffer.from(text, 'latin1'), { a: 'café', b: 'tea' });
    const storage = fileStorage(directory);
    const { store, errors, flush } = start(storage);
    expect([store.get(), errors.length]).toEqual([{ b: 'tea' }, 1]);
    expect(errors[0].message).toContain('UTF-8');
    store.set('a', 1);
    flush();
    expect(storage.getItem('app._state.a._corrupt1')).toContain('"state":{"a":"café"}}');
  });
});

describe('a child process', () => {
  const script = (library, directory, body) => [
    '-e',
    `const { createStore, persist, fileStorage } = require(${JSON.stringify(library)});
     const storage = fileStorage(${JSON.stringify(directory)});
     const store = createStore();
     ${body}`,
  ];

  it('that simply ends has saved', () => {
    const directory = scratch();
    const body = `persist(store, { key: 'app', storage }); store.set('a', 1);`;
    execFileSync(process.execPath, script(bundle('cjs'), directory, body));
    expect(start(fileStorage(directory)).store.get()).toEqual({ a: 1 });
  });

  it("saves under Node's permission model", () => {
    const directory = scratch();
    const flag = ['--permission', '--experimental-permission'].find((name) =>
      process.allowedNodeEnvironmentFlags.has(name),
    );
    const flags = [flag, '--no-warnings', '--allow-fs-read=*', `--allow-fs-write=${directory}/*`];
    const body = `persist(store, { key: 'app', storage }); store.set('a', 1);`;
    execFileSync(process.execPath, [...flags, ...script(bundle('cjs'), directory, body)]);
    expect(start(fileStorage(directory)).store.get()).toEqual({ a: 1 });
  });

  it('that is killed halfway through any file of a migration and a save loses nothing', async () => {
    const library = bundle('cjs');
    const migrate = ({ a, b }) => ({ a: a * 10, c: b * 10 });
    const outcomes = new Set();
    for (let fatal = 0, signal = 'SIGKILL'; signal; fatal++) {
      const directory = scratch();
      const old = start(fileStorage(directory));
      old.store.setAll({ a: 1, b: 2 });
      old.stop();
      const body = `
        const fs = require('fs'), { writeFileSync } = fs;
        let writes = 0;
        fs.writeFileSync = (file, text) => {
          if (writes++ !== ${fatal}) return writeFileSync(file, text);
          writeFileSync(file, text.slice(0, text.length / 2));
          process.kill(process.pid, 'SIGKILL');
        };
        persist(store, { key: 'app', storage, version: 1, migrate: ${migrate} });
        store.setAll({ a: 11, d: 12 });`;
      [, signal] = await once(spawn(process.execPath, script(library, directory, body)), 'exit');
      const { store, errors } = start(fileStorage(directory), {}, { version: 1, migrate });
      expect(errors).toEqual([]);
      outcomes.add(store.getAll(['a', 'b', 'c', 'd']).join());
    }
    expect([...outcomes]).toEqual(['10,,20,', '11,,20,12']);
  });
});
