import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { checkArgument } from '../../error';
import { EXTRAS, type Extras } from './extras';
import { fileName, isShortened, keyOf } from './file-names';
import { decodeText } from './file-text';
import { handOver, ifExists, removeFile, replaceFile, TEMPORARY } from './file-writing';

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
  let swept = false;

  /** Removes those temporary files that `isDoomed` picks by their key and their age. */
  function sweep(isDoomed: (key: string, age: number) => boolean): void {
    for (const name of names().filter((name) => TEMPORARY.test(name))) {
      const file = join(root, name);
      ifExists(() => {
        const age = Date.now() - fs.lstatSync(file).mtimeMs;
        if (isDoomed(keyOf(name.replace(TEMPORARY, '')), age)) fs.unlinkSync(file);
      });
    }
  }

  const extras: Extras = {
    list() {
      const files = names().filter((name) => name.endsWith('.json'));
      return files.some(isShortened) ? undefined : files.map(keyOf);
    },
    onExit,
    sweep,
    handOver: (key, heirs) => handOver(fileOf(key), heirs.map(fileOf)),
  };
  const storage = {
    getItem: (key: string) => ifExists(() => decodeText(fs.readFileSync(fileOf(key)))),

    setItem(key: string, text: string) {
      const file = fileOf(key);
      fs.mkdirSync(root, { recursive: true });
      // A young one may be another process's, in use.
      if (!swept) sweep((_, age) => age > ABANDONED_MS);
      swept = true;
      replaceFile(file, text);
    },

    removeItem: (key: string) => removeFile(fileOf(key)),
    [EXTRAS]: extras,
  };
  return storage;
}
