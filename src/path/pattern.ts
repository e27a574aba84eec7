import { parseKeys } from './parse';
import type { Key } from './types';

/** Stands for any one key in a pattern. */
export const ANY = null;

/** A path in which some keys may be `ANY`. */
export type Pattern = readonly (Key | typeof ANY)[];

/** Parses a path in which `*` is any one key. Only `["*"]` in a string is the key `*` itself. */
export const parsePattern = (pattern: unknown): Pattern => parseKeys(pattern, true);

/** Whether the two agree for as long as both go on: `path` is a match, or above or below one. */
export const overlaps = (pattern: Pattern, path: readonly Key[]): boolean =>
  pattern.every((key, at) => at >= path.length || key === ANY || key === path[at]);

/** Whether `path` is a match, or lies below one. */
export const covers = (pattern: Pattern, path: readonly Key[]): boolean =>
  pattern.length <= path.length && overlaps(pattern, path);

export const matches = (pattern: Pattern, path: readonly Key[]): boolean =>
  pattern.length === path.length && overlaps(pattern, path);
