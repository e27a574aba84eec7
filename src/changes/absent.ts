import { hasOwn } from '../path/container';
import type { Key } from '../path/types';

/** Stands for no value, where `undefined` is one. */
export const ABSENT = /* @__PURE__ */ Symbol();

export const childOrAbsent = (value: unknown, key: Key): unknown =>
  hasOwn(value, key) ? value[key] : ABSENT;
