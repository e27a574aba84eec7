import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { checkArgument } from '../../error';
import { EXTRAS, type Extras, type Transaction } from './extras';
import { lockFile } from './file-lock';
import { fileName, isShortened, keyOf } from './file-names';
import { decodeText } from './file-text';
import {
  ifExists,
  passPermissions,
  patiently,
  removeFile,
  replaceFile,
  sleep,
  TEMPORARY,
} from './file-writing';

const ABANDONED_MS = 60 * 60 * 1000;

/** One listener serves every store, since Node warns of a leak past ten. */
const exitSaves = /* @__PURE__ */ new Set<() => void>();
const saveAll = (): void => exitSaves.forEach((save) => save());

function onExit(save: () => void): () => void {
  if (!exitSaves.size) process.on('exit', saveAll);
  exitSaves.add(save);
  return () => {
    exitSaves.delete(save);
    if (!exitSaves.size) process.off('exit', saveAll);
  };
}

/**
 * A synchronous storage for `persist` in Node, with one file for each key in `directory`, which
 * the first save creates. A file is replaced whole or not at all, even if the process is killed.
 *
 * @example
 * persist(store, { key: 'app', storage: fileStorage('./data') });
 */
export function fileStorage(directory: string): {
  getItem(key: string): string | null;
  setItem(key: string, text: string): void;
  removeItem(key: string): void;
} {
  checkArgument(typeof directory === 'string' && directory, 'a directory', directory);
  const root = resolve(directory);
  const fileOf = (key: string): string => join(root, fileName(key));
  const names = (): string[] => ifExists(() => fs.readdirSync(root)) ?? [];
  const isMissing = (): boolean => !fs.existsSync(root);
  let swept = false;

  /** Removes those temporary files that `isDoomed` picks by their key and their age. */
  function sweep(isDoomed: (key: string, age: number) => boolean): void {
    for (const name of names().filter((name) => TEMPORARY.test(name))) {
      const file = join(root, name);
      ifExists(() => {
        const stats = fs.lstatSync(file);
        const key = keyOf(name.replace(TEMPORARY, ''));
        if (!stats.isDirectory() && isDoomed(key, Date.now() - stats.mtimeMs)) fs.unlinkSync(file);
      });
    }
  }

  function prepareDirectory(): void {
    fs.mkdirSync(root, { recursive: true });
    // A young one may be another process's, in use.
    if (!swept) sweep((_, age) => age > ABANDONED_MS);
    swept = true;
  }

  function list(): string[] | undefined {
    const files = names().filter((name) => name.endsWith('.json'));
    return files.some(isShortened) ? undefined : files.map(keyOf);
  }

  const storage = {
    getItem(key: string) {
      const file = fileOf(key);
      return ifExists(() => decodeText(patiently(() => fs.readFileSync(file))));
    },
    setItem(key: string, text: string) {
      const file = fileOf(key);
      prepareDirectory();
      replaceFile(file, text);
    },
    removeItem: (key: string) => removeFile(fileOf(key)),
  };

  function begin(key: string, mode: 'read' | 'write', attempt: number): Transaction {
    const reading = { ...storage, list, isNew: isMissing() };
    if (mode === 'read') return { ...reading, commit() {}, abort: () => false };
    // Two processes that revoke each other's locks have to fall out of step.
    if (attempt > 1) sleep(Math.random() * 2 ** Math.min(attempt, 8));
    prepareDirectory();
    const { guard, revokeOthers, release } = lockFile(fileOf(key));
    return {
      ...reading,
      setItem: (key, text) => guard((via) => replaceFile(fileOf(key), text, via)),
      removeItem: (key) => guard((via) => removeFile(fileOf(key), via)),
      revokeOthers,
      commit: release,
      abort: () => (release(), false),
    };
  }

  const extras: Extras = {
    place: `file:${root}`,
    original: storage,
    begin,
    list,
    isMissing,
    onExit,
    sweep,
    passPermissions: (key, replacements) => passPermissions(fileOf(key), replacements.map(fileOf)),
    nameOf: fileOf,
  };
  return Object.assign({ [EXTRAS]: extras }, storage);
}
