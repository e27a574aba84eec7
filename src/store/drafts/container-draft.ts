import { describe, StoreError } from '../../error';
import { hasOwn, isContainer, isObject, type Container } from '../../path/container';
import { guardKeys, isUnsafeKey } from '../../path/guard';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { lookUp } from '../table';
import { giveUpChild, isCostlyToCopy, ownedChild, type Owned } from '../tree/ownership';
import { giveUp } from '../tree/state-tree';
import { Draft, REMOVED } from './draft';
import { createProxy } from './proxy';
import type { Slot, SlotMap } from './slot-maps';

/** A key as a proxy gets it. */
export type Property = string | symbol;

/** A draft of an array or a plain object: an overlay on its base, which it never copies. */
export abstract class ContainerDraft extends Draft<Container> {
  readonly handle = createProxy(this);
  /** What may differ from the base: values assigned, keys deleted, and children touched. */
  entries: SlotMap<unknown> | undefined = undefined;
  /** The drafts of the base's children that have been read. */
  private children: SlotMap<Draft> | undefined = undefined;
  /** Set while the base is the state's own container, which the store edits in place. */
  owned: Owned | undefined = undefined;
  /** For when it outlives its updater: its value, if base and entries no longer give that. */
  result: Container | undefined = undefined;
  /** Whether it has outlived its updater, and `base` has become its last value. */
  private isFinal = false;

  abstract read(property: Property): unknown;
  abstract write(property: Property, value: unknown): void;
  abstract erase(property: Property): void;
  abstract holds(property: Property): boolean;
  abstract list(): Property[];
  protected abstract createMap<V>(): SlotMap<V>;
  /** Forgets what was recorded beside the entries. */
  protected abstract reset(): void;

  /** The entry in a slot, or else the draft or the value that the base has there. */
  entryIn(slot: Slot): unknown {
    const entry = this.entries?.get(slot);
    if (entry !== undefined || this.entries?.has(slot)) return entry;
    return this.children?.get(slot) ?? lookUp(this.base, slot as Key);
  }

  setEntry(slot: Slot, entry: unknown): void {
    (this.entries ??= this.createMap()).set(slot, entry);
  }

  override noteTouched(child: Draft): void {
    if (child.key !== undefined && !this.entries?.has(child.key)) this.setEntry(child.key, child);
  }

  /** The value in a slot as the updater gets it. An object becomes a draft when it is first read. */
  valueIn(slot: Slot): unknown {
    const entry = this.entryIn(slot);
    if (!isObject(entry)) return entry === REMOVED ? undefined : entry;
    if (entry instanceof Draft && (entry.update === this.update || !entry.update.hasEnded)) {
      return entry.handle;
    }
    if (this.entries?.has(slot)) return this.draftAssigned(slot, entry);
    // The one object that a container inherits is its prototype.
    if (!hasOwn(this.base, slot)) return undefined;
    // What is frozen needs no guard.
    if (this.isFinal && this.update.tree.freeze && isContainer(entry)) return entry;
    return this.isAssigned ? this.draftAssigned(slot, entry) : this.draftChild(slot, entry);
  }

  /** Drafts a value that came from the updater, so that it is not mutated, and may be a draft. */
  private draftAssigned(slot: Slot, value: object): unknown {
    const draft = this.update.draft(value, this, undefined, true);
    if (!draft) return value;
    this.setEntry(slot, draft);
    // A draft from elsewhere may be changed without this one hearing of it.
    if (draft.parent !== this) this.touch();
    return draft.handle;
  }

  private draftChild(slot: Slot, value: Container): unknown {
    const child = this.update.draft(value, this, slot, false);
    if (!child) return value;
    (this.children ??= this.createMap()).set(slot, child);
    const owned = ownedChild(this.owned, slot as Key);
    // A child that is cheap to copy is given up, so that its draft lies over a value that stays.
    if (owned && isCostlyToCopy(owned, value)) this.update.layOver(child as ContainerDraft, owned);
    else if (owned) giveUpChild(this.owned!, slot as Key);
    return child.handle;
  }

  private path(): readonly Key[] {
    const { parent, key, update } = this;
    return parent ? [...(parent as ContainerDraft).path(), toKey(key as Key)] : update.keys;
  }

  override release(): void {
    if (!this.owned) return;
    // Once the updater has ended, the container may have moved anywhere.
    giveUp(this.update.tree, this.update.hasEnded ? [] : this.path());
    this.owned = undefined;
  }

  /** At the first use of a draft that has outlived its updater, fixes its value for good. */
  override finalize(): void {
    if (!this.update.hasEnded || this.isFinal) return;
    this.isFinal = true;
    this.release();
    this.base = this.result ?? this.update.settleLate(this);
    this.update.tree.freeze?.(this.base);
    this.entries = this.children = this.result = undefined;
    this.isTouched = this.isAssigned = false;
    this.reset();
  }

  /** Comes before every change. */
  beginWrite(property: Property): void {
    if (isUnsafeKey(property)) guardKeys([property as string]);
    if (this.update.hasEnded) {
      throw new StoreError(
        'INVALID_ARGUMENT',
        `A draft was changed, at ${describe(property)}, after its updater had returned. ` +
          'Dispatch again to make that change.',
      );
    }
    this.update.hasMutated = true;
    this.touch();
  }
}
