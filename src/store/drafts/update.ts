import { describe, describePath, StoreError } from '../../error';
import { isContainer, isObject, type Container } from '../../path/container';
import { startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { checkSync } from '../check-sync';
import { isBuiltIn } from '../contents';
import { giveUp, ownedAt, type StateTree } from '../tree/state-tree';
import { ArrayDraft } from './array-draft';
import { BuiltInDraft } from './built-in-draft';
import type { ContainerDraft } from './container-draft';
import { Draft, draftOf, toEntry } from './draft';
import { ObjectDraft } from './object-draft';
import { plan, type Action } from './plan';
import { Settler } from './settler';
import { updaters } from './without-drafts';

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
  /**
   * The updater is `running`; or its drafts are being turned into edits; or it has `ended`, and a
   * draft that was kept is read-only.
   */
  phase: 'running' | 'planning' | 'ended' = 'running';
  /** Whether the updater has assigned, deleted or called a mutating method, to any effect or none. */
  hasMutated = false;
  /** What the last of those evaluated to, which an arrow function without braces would return. */
  lastOutcome: unknown = undefined;
  /** For use once the updater has returned. */
  readonly settler = new Settler();
  /** The drafts that lie over containers that the store edits in place. */
  readonly overlays: ContainerDraft[] = [];
  private builtIns: BuiltInDraft[] | undefined = undefined;
  private isShielded = false;

  constructor(
    readonly tree: StateTree,
    readonly keys: readonly Key[],
    /** Whether an observer or a check wants each thing that is done as a change of its own. */
    readonly isObservedExactly: boolean,
  ) {
    updaters.haveRun = true;
    updaters.running++;
  }

  /** A draft of `value`, if it can have one. */
  draft(
    value: unknown,
    parent: Draft | undefined,
    key: Draft['key'],
    isAssigned: boolean,
  ): Draft | undefined {
    const known = isAssigned && (value instanceof Draft ? value : draftOf(value));
    if (known) {
      if (known.update.phase !== 'ended') return known;
      // A draft that has outlived its updater can be changed again, through a new one.
      return this.draft(this.settleAnew(known), parent, key, true);
    }
    if (isContainer(value)) {
      const Kind = Array.isArray(value) ? ArrayDraft : ObjectDraft;
      return new Kind(this, value as Container, parent, key, isAssigned);
    }
    if (!isBuiltIn(value)) return undefined;
    const draft = new BuiltInDraft(this, value, parent, key, isAssigned);
    if (this.phase !== 'ended') (this.builtIns ??= []).push(draft);
    return draft;
  }

  /** The plain data for a draft as it is now. The drafts reach the settler through this. */
  settleAnew(draft: Draft): unknown {
    return new Settler().settle(draft);
  }

  /** Comes before a write that the updater makes through the store, which must not change its drafts. */
  shieldFrom(keys: readonly Key[]): void {
    if (this.isShielded || !(startsWith(keys, this.keys) || startsWith(this.keys, keys))) return;
    this.isShielded = true;
    giveUp(this.tree, this.keys);
  }

  /** Whether the updater both mutated and returned, as `(list) => list.push(item)` does. */
  private isAmbiguous(root: Draft, returned: unknown): boolean {
    if (this.settler.isChanged(root)) return true;
    // Even a mutation that changed nothing has an outcome, which must not replace the value.
    return this.hasMutated && (!isObject(returned) || returned === this.lastOutcome);
  }

  /** Calls the updater with a draft of `base`, and gives what is to be done at its path, if anything. */
  call(base: unknown, updater: (draft: unknown) => unknown): Action | undefined {
    const { tree, keys, settler } = this;
    const root = this.draft(base, undefined, undefined, false);
    const owned = root && ownedAt(tree, keys);
    if (owned && !(root as ContainerDraft).layOver(owned)) giveUp(tree, keys);

    const returned = updater(root ? root.handle : base);
    const result = toEntry(returned);
    if (!(result instanceof Draft)) checkSync(returned, 'An updater');
    const keepsDraft = returned === undefined || result === root;
    if (!keepsDraft && root && this.isAmbiguous(root, returned)) {
      throw mutatedAndReturned(keys, returned);
    }

    this.phase = 'planning';
    const entry = keepsDraft ? (root ?? base) : result;
    if (settler.isSame(entry, base)) return undefined;
    // Decided now, since the edits will change the bases that this compares with.
    for (const draft of this.overlays) if (!settler.isChanged(draft)) draft.noteDiscarded();
    return plan(this, entry, base, keepsDraft, keys.length);
  }

  /** Makes the drafts read-only. `isApplied` says whether the state now has what they recorded. */
  end(isApplied: boolean): void {
    this.phase = 'ended';
    this.lastOutcome = undefined;
    updaters.running--;
    if (!isApplied) for (const draft of this.overlays) draft.noteDiscarded();
    this.builtIns?.forEach((draft) => draft.end());
  }
}
