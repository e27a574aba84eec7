import { checkUsage } from '../mistakes';
import { isContainer } from './container';
import { parsePath } from './parse';
import type { Key } from './types';

/** Parses a list or mapping of paths. `shape` puts one value per path back into that form. */
export const parsePaths = (
  paths: unknown,
): [keys: Key[][], shape: (values: readonly unknown[]) => unknown] => {
  checkUsage(isContainer(paths), 'paths', paths);
  const names = Object.keys(paths);
  return [
    Array.from(Array.isArray(paths) ? paths : Object.values(paths), parsePath),
    (values) =>
      Array.isArray(paths)
        ? values.slice()
        : Object.fromEntries(names.map((name, at) => [name, values[at]])),
  ];
};
