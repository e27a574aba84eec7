import { sameContents } from '../deep-equal';

const isSame = (a: unknown, b: unknown): boolean => a === b || Object.is(a, b);

/**
 * Whether a copy of one value could stand for the other. Unlike `deepEqual`, it counts the order of
 * a Map or a Set, which would otherwise be lost, and takes 0 and -0 for the same, as JSON does.
 */
export const equal = (a: unknown, b: unknown): boolean => sameContents(a, b, undefined, isSame);
