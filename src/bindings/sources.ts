// What a hook's arguments name. A hook cannot be skipped, so a key in its path may be absent.

import { pathSource, readableSource, type Source } from '../derive/source';
import { isContainer } from '../path/container';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import type { HookKey } from '../path/types';
import { checkStore, isStore } from '../store/is-store';

const NOTHING = { get: () => undefined, subscribe: () => () => {} };

export const hasAbsentKey = (path: unknown): path is unknown[] =>
  Array.isArray(path) && (path.includes(null) || path.includes(undefined));

/** The path with a stand-in for each absent key, so that the parser still checks the others. */
const filled = (path: unknown): unknown =>
  hasAbsentKey(path) ? Array.from(path, (key) => key ?? '') : path;

/** The keys of a path, with the absent ones left as they are. */
export function keysOf(path: unknown): HookKey[] {
  if (!hasAbsentKey(path)) return parsePath(path);
  return parsePath(filled(path)).map((key, at) => {
    const given = path[at];
    return given === null || given === undefined ? given : key;
  });
}

/** As `parsePaths`, for a list or mapping whose paths may have absent keys. */
export function keysOfAll(
  paths: unknown,
): [keys: HookKey[][], shape: (values: readonly unknown[]) => unknown] {
  if (!isContainer(paths) || !Object.values(paths).some(hasAbsentKey)) return parsePaths(paths);
  const [, shape] = parsePaths(
    Array.isArray(paths)
      ? paths.map(filled)
      : Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, filled(path)])),
  );
  return [Object.values(paths).map(keysOf), shape];
}

/** Equal for all spellings of a path, so that one written inline is not new on each render. */
export const idOfPath = (path: unknown): string => JSON.stringify(keysOf(path));

/** The source that the arguments of `useValue` name: a store and a path, or a readable. */
export function sourceOf(from: unknown, path: unknown): Source {
  if (!isStore(from) && path === undefined) return readableSource(from);
  checkStore(from);
  const keys = keysOf(path);
  return hasAbsentKey(keys) ? readableSource(NOTHING) : pathSource(from, keys);
}
