import { describe, describePath, StoreError } from '../../error';
import { isContainer, isObject, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { checkSync } from '../check-sync';
import { isBuiltIn } from '../contents';
import { isCostlyToCopy, type Owned } from '../tree/ownership';
import { giveUp, ownedAt, peek, read, type StateTree } from '../tree/state-tree';
import { ArrayDraft } from './array-draft';
import { BuiltInDraft } from './built-in-draft';
import type { ContainerDraft } from './container-draft';
import { Draft, draftOf, toEntry } from './draft';
import { holdsDraft } from './holds-draft';
import { ObjectDraft } from './object-draft';
import { planEntry, type Step } from './plan';
import { Settler } from './settler';

/** Until some updater has run, no value can hold a draft. Any store's draft may go into any other. */
let anyDraftExists = false;

/** `value` with each draft in it replaced by plain data. It is to take the place of `old`. */
export function withoutDrafts(value: unknown, old: unknown): unknown {
  if (!anyDraftExists || !isObject(value) || !holdsDraft(value, old)) return value;
  return new Settler().settle(value);
}

const mutatedAndReturned = (keys: readonly Key[], returned: unknown): StoreError =>
  new StoreError(
    'INVALID_ARGUMENT',
    `The updater at ${describePath(keys)} changed its draft and also returned ` +
      `${describe(returned)}. Do one or the other. If it is an arrow function, give it braces: ` +
      '(list) => { list.push(item); }',
    { path: keys },
  );

/** One call of an updater, and the drafts that it has been given. */
export class Update {
  hasEnded = false;
  /** Whether the updater has returned, and its drafts are being turned into steps. */
  isPlanning = false;
  /** Whether the updater has assigned, deleted or called a mutating method, to any effect or none. */
  hasMutated = false;
  /** For use once the updater has returned. */
  readonly settler = new Settler();
  /** The drafts that lie over containers that the store edits in place. */
  private readonly overlays: ContainerDraft[] = [];
  private builtIns: BuiltInDraft[] | undefined = undefined;

  constructor(
    readonly tree: StateTree,
    readonly keys: readonly Key[],
    /** Whether an observer or a check wants each thing that is done as a change of its own. */
    readonly isObservedExactly: boolean,
  ) {}

  /** A draft of `value`, if it can have one. */
  draft(
    value: unknown,
    parent: Draft | undefined,
    key: Draft['key'],
    isAssigned: boolean,
  ): Draft | undefined {
    const known = isAssigned && (value instanceof Draft ? value : draftOf(value));
    if (known) {
      if (!known.update.hasEnded) return known;
      // A draft that has outlived its updater can be changed again, through a new one.
      return this.draft(new Settler().settle(known), parent, key, true);
    }
    if (isContainer(value)) {
      const Kind = Array.isArray(value) ? ArrayDraft : ObjectDraft;
      return new Kind(this, value as Container, parent, key, isAssigned);
    }
    if (!isBuiltIn(value)) return undefined;
    const draft = new BuiltInDraft(this, value, parent, key, isAssigned);
    if (!this.hasEnded) (this.builtIns ??= []).push(draft);
    return draft;
  }

  /** Notes that the base of a draft is owned, and too costly to give up. */
  layOver(draft: ContainerDraft, owned: Owned): void {
    draft.owned = owned;
    this.overlays.push(draft);
  }

  private draftRoot(base: unknown): Draft | undefined {
    const root = this.draft(base, undefined, undefined, false);
    if (!root) return undefined;
    anyDraftExists = true;
    const owned = ownedAt(this.tree, this.keys);
    if (owned && isCostlyToCopy(owned, base as Container)) {
      this.layOver(root as ContainerDraft, owned);
    } else if (owned) giveUp(this.tree, this.keys);
    return root;
  }

  /** Calls the updater with a draft of `base`, and gives what is to be done at its path, if anything. */
  run(base: unknown, updater: (draft: unknown) => unknown): Step | undefined {
    const { settler, keys } = this;
    const root = this.draftRoot(base);
    const returned = updater(root ? root.handle : base);
    const result = toEntry(returned);
    if (!(result instanceof Draft)) checkSync(returned, 'An updater');

    const keepsDraft = returned === undefined || result === root;
    // `(list) => list.push(item)` would otherwise replace the list by its length.
    if (!keepsDraft && root && (this.hasMutated || settler.isChanged(root))) {
      throw mutatedAndReturned(keys, returned);
    }
    const entry = keepsDraft ? (root ?? base) : result;
    this.isPlanning = true;
    const step = settler.isSame(entry, base)
      ? undefined
      : planEntry(settler, '', entry, base, keepsDraft, keys.length);
    this.isPlanning = false;
    // If one of these is kept, its entries would hide what the store goes on to write in its base.
    for (const draft of this.overlays) if (!settler.isChanged(draft)) draft.result = draft.base;
    return step;
  }

  /** Notes that the container at `path` now is what `draft` was, in case that has been kept. */
  noteApplied(draft: ContainerDraft, path: readonly Key[]): void {
    const { tree } = this;
    // Its base may have been edited in place, so its entries must not be laid over that again.
    if (draft.owned) draft.result = peek(tree, path) as Container;
    else if (tree.freeze) {
      // With `freeze`, a kept draft gives the very objects that are in the state.
      const owned = ownedAt(tree, path);
      if (owned && isCostlyToCopy(owned, peek(tree, path) as Container)) return;
      draft.result = read(tree, path) as Container;
    }
  }

  /** Makes the drafts read-only. */
  end(): void {
    this.hasEnded = true;
    this.isPlanning = false;
    this.builtIns?.forEach((draft) => draft.end());
  }

  /** The last value of a draft that has outlived the updater. */
  settleLate(draft: ContainerDraft): Container {
    return new Settler().settle(draft) as Container;
  }
}
