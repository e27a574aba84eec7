import type { Container } from '../../path/container';
import type { Key } from '../../path/types';
import { createTable, lookUp, type Table } from '../table';

/** Copying a container of up to this many keys costs about as much as one write. */
export const SMALL = 64;

/**
 * Says that the store made a container itself and has not handed it out, and so may mutate it.
 *
 * These records form a tree beside the state. So an owned container's parent is owned, and dropping
 * one record gives up all that lies below it. What was given up is never owned again.
 */
export interface Owned {
  children: Table<Owned> | undefined;
  /** Set once `isCostlyToCopy` has had to count keys, or look below, to find that it is. */
  isCostly: boolean;
  /** For a large object that has lost a key; see key-order.ts. */
  keyLog: { readonly keys: string[]; removals: number } | undefined;
  /** For a container that a draft has lain over; see drafts/later-edits.ts. */
  editLog: unknown;
}

/** The state, and the record of its root if that is owned. It is all that a write in place needs. */
export interface OwnedState {
  root: unknown;
  owned: Owned | undefined;
}

export const createOwned = (): Owned => ({
  children: undefined,
  isCostly: false,
  keyLog: undefined,
  editLog: undefined,
});

export const ownedChild = (owned: Owned | undefined, key: Key): Owned | undefined =>
  owned?.children && lookUp(owned.children, key);

export function adoptChild(owned: Owned, key: Key, child: Owned): void {
  (owned.children ??= createTable())[key] = child;
}

export function giveUpChild(owned: Owned, key: Key): void {
  if (ownedChild(owned, key)) owned.children![key] = undefined;
}

/** Whether giving this container up would make a later write copy a large one, here or below. */
export function isCostlyToCopy(owned: Owned, container: Container): boolean {
  if (owned.isCostly) return true;
  if (Array.isArray(container)) {
    if (container.length > SMALL) return true;
  } else if (Object.keys(container).length > SMALL) return (owned.isCostly = true);
  for (const key in owned.children) {
    const child = owned.children[key];
    if (child && isCostlyToCopy(child, container[key] as Container)) return (owned.isCostly = true);
  }
  return false;
}
