import { mistake } from '../../mistakes';
import { isContainer, isObject, type Container } from '../../path/container';
import { checkHoles } from '../../path/holes';
import { startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { checkSync } from '../check-sync';
import { isBuiltIn } from '../contents';
import { drafts } from '../engine';
import { giveUp, ownedAt, type StateTree } from '../tree/state-tree';
import { ArrayDraft } from './array-draft';
import { BuiltInDraft } from './built-in-draft';
import type { ContainerDraft } from './container-draft';
import { Draft, draftOf, toEntry, type UpdaterCall } from './draft';
import { ObjectDraft } from './object-draft';
import { plan, type Action } from './plan';
import { settleAnew, Settler } from './settler';
import { updaters, withoutDrafts } from './without-drafts';

/** One call of an updater, and the drafts that it has been given. */
export class Update implements UpdaterCall {
  phase: UpdaterCall['phase'] = 'running';
  hasMutated = false;
  lastOutcome: unknown = undefined;
  /** For use once the updater has returned. */
  readonly settler = new Settler();
  readonly overlays: ContainerDraft[] = [];
  private isShielded = false;

  constructor(
    readonly tree: StateTree,
    readonly keys: readonly Key[],
    readonly isObservedExactly: boolean,
  ) {
    drafts.unwrap = withoutDrafts;
    updaters.running++;
  }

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
      return this.draft(settleAnew(known), parent, key, true);
    }
    if (Array.isArray(value)) {
      checkHoles(value);
      return new ArrayDraft(this, value as unknown as Container, parent, key, isAssigned);
    }
    if (isContainer(value)) return new ObjectDraft(this, value, parent, key, isAssigned);
    return isBuiltIn(value) ? new BuiltInDraft(this, value, parent, key, isAssigned) : undefined;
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
      throw mistake('INVALID_ARGUMENT', 'mutatedAndReturned', [keys, returned], keys);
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
    for (const draft of this.overlays) {
      if (!isApplied) draft.noteDiscarded();
      draft.noteEnd();
    }
  }
}
