import { tagOf } from '../error';
import { isContainer, isObject, type Container } from '../path/container';
import { checkHoles } from '../path/holes';

/** The three leaves that the store knows how to copy and to look into. */
export type BuiltIn = Map<unknown, unknown> | Set<unknown> | Date;

const BUILT_INS = ['Map', 'Set', 'Date'];

/** Whether this is a Map, Set or Date of any realm. Nothing says how to copy a subclass. */
export function isBuiltIn(value: unknown): value is BuiltIn {
  if (!isObject(value)) return false;
  const tag = tagOf(value);
  return BUILT_INS.includes(tag) && value.constructor?.name === tag;
}

export const isMap = (value: BuiltIn): value is Map<unknown, unknown> => tagOf(value) === 'Map';
const isDate = (value: BuiltIn): value is Date => tagOf(value) === 'Date';

export const copyBuiltIn = <T extends BuiltIn>(value: T): T =>
  new (value.constructor as new (source: T) => T)(value);

/** Everything that a value directly holds, a Map's keys included. */
export function contentsOf(value: Container | BuiltIn): readonly unknown[] {
  if (Array.isArray(value)) {
    checkHoles(value);
    return value;
  }
  if (isContainer(value)) return Object.values(value);
  if (isDate(value)) return [value.getTime()];
  return isMap(value) ? [...value.keys(), ...value.values()] : [...value];
}

/** Puts the contents of a Map or Set into `copy`, each through `convert`. */
export function refill(copy: BuiltIn, source: BuiltIn, convert: (item: unknown) => unknown): void {
  if (isDate(copy)) {
    copy.setTime(+source);
    return;
  }
  copy.clear();
  (source as Map<unknown, unknown>).forEach((item, key) => {
    if (isMap(copy)) copy.set(convert(key), convert(item));
    else copy.add(convert(item));
  });
}
