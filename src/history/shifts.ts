import { equal } from '../changes/equal';
import { narrow } from '../changes/narrow';
import { mayBeItem } from '../changes/probe';
import { isContainer } from '../path/container';
import type { Key } from '../path/types';
import type { AnyStore, Change } from '../store/types';
import type { Step } from './step';

/** Whether `change` adds or removes an array item, and so renumbers those after it. */
export const movesItems = (store: AnyStore, { op, path }: Change): boolean =>
  op !== 'replace' && mayBeItem(store, path);

const idOf = (path: readonly Key[], length: number): string =>
  JSON.stringify(path.slice(0, length));

/**
 * Marks the steps whose paths may lead elsewhere after `unrecorded` changes. Comparing values would
 * not do: the row that took another's index may well have the same `done: true`.
 */
export function markShifted(store: AnyStore, steps: Step[], unrecorded: readonly Change[]): void {
  // A Date that came back as an equal copy is no sign that its row has moved.
  const changes = unrecorded
    .flatMap((change) => narrow(change))
    .filter(({ op, before, after }) => op !== 'replace' || !equal(before, after));
  /** For each container that was disturbed, the first index that is no longer what it was. */
  const firsts = new Map<string, number>();
  for (const change of changes) {
    const { path, before, after } = change;
    if (movesItems(store, change)) {
      const id = idOf(path, path.length - 1);
      firsts.set(id, firsts.get(id) ?? Infinity);
    } else if (isContainer(before) && isContainer(after)) firsts.set(idOf(path, path.length), 0);
  }
  if (!firsts.size) return;

  // Items that arrive as copies look edited rather than moved, so an edit counts as a move too.
  for (const { path } of changes) {
    path.forEach((key, depth) => {
      const id = idOf(path, depth);
      if (typeof key === 'number' && key < (firsts.get(id) ?? 0)) firsts.set(id, key);
    });
  }
  const isShifted = ({ path }: Change): boolean =>
    path.some((key, depth) => {
      const first = firsts.get(idOf(path, depth));
      return first !== undefined && (typeof key !== 'number' || key >= first);
    });
  for (const step of steps) step.shifted ??= step.changes.find(isShifted)?.path;
}
