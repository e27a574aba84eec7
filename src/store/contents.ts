import { tagOf } from '../error';
import { copyContainer, isContainer, type Container } from '../path/container';

/** What a draft can stand for: a container, or one of the three leaves that are copied instead. */
export type Draftable = Container | Map<unknown, unknown> | Set<unknown> | Date;

/** A subclass is not copied, since nothing says how its constructor is called. */
export const isDraftable = (value: unknown): value is Draftable =>
  isContainer(value) ||
  /^(Map|Set|Date)\1$/.test(tagOf(value) + (value as object)?.constructor?.name);

export const copyOf = <T extends Draftable>(value: T): T =>
  (isContainer(value)
    ? copyContainer(value)
    : new (value.constructor as new (source: T) => T)(value)) as T;

/** Everything that a value directly holds, keys included, as one flat list. */
export const contentsOf = (value: Draftable): readonly unknown[] => {
  if (Array.isArray(value)) return value;
  if (isContainer(value)) return [...Object.keys(value), ...Object.values(value)];
  return 'size' in value ? [...value.keys(), ...value.values()] : [+value];
};
