import { sameItems } from '../path/container';
import { childOf } from '../path/read';
import type { Key } from '../path/types';
import type { ExactChange } from '../store/types';

/** What decides whether a commit is one step with the one before. */
export interface Stamp {
  readonly group: unknown;
  /** The one path that the commit wrote to, if there is only one. */
  readonly path: readonly Key[] | undefined;
  readonly time: number;
}

export function stampOf(changes: readonly ExactChange[], meta: unknown): Stamp {
  const first = changes[0]?.target;
  const isOnly = changes.every(({ target }) => sameItems(target, first!));
  const group = childOf(meta, 'group') ?? undefined;
  return { group, path: isOnly ? first : undefined, time: Date.now() };
}

export function continues(last: Stamp, next: Stamp, within: number): boolean {
  if (last.group !== undefined || next.group !== undefined) return last.group === next.group;
  if (!within || !last.path || !next.path || !sameItems(last.path, next.path)) return false;
  return next.time >= last.time && next.time - last.time <= within;
}
