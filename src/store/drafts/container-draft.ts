import { hasOwn, isContainer, isObject, type Container } from '../../path/container';
import { guardKeys, isUnsafeKey } from '../../path/guard';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { lookUp } from '../table';
import { giveUpChild, isCostlyToCopy, ownedChild, type Owned } from '../tree/ownership';
import { giveUp, ownedAt, peek } from '../tree/state-tree';
import { Draft, noteMutation, REMOVED } from './draft';
import { markPresent, rewind, type Link } from './later-edits';
import { createProxy, type Property, type Proxied } from './proxy';
import { settleAnew } from './settler';
import type { Slot, SlotMap } from './slot-maps';

/** A draft of an array or a plain object: an overlay on its base. */
export abstract class ContainerDraft extends Draft<Container> implements Proxied {
  readonly handle: Container = createProxy(this);
  /** What may differ from the base: values assigned, keys deleted, and children touched. */
  entries: SlotMap<unknown> | undefined = undefined;
  /** The drafts of the base's children that have been read. */
  private children: SlotMap<Draft> | undefined = undefined;
  /** Set while the base is the state's own container, which the store edits in place. */
  private owned: Owned | undefined = undefined;
  /** In case it is kept: where its value is in the state, once base and entries no longer give it. */
  private outcome: { readonly value: Container; readonly path: readonly Key[] } | undefined =
    undefined;
  /** If the store has gone on editing that value in place: the start of those edits. */
  private laterEdits: Link | undefined = undefined;
  /** Whether it has been used after its updater, so that `base` has become its last value. */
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
    const value = lookUp(this.base, slot as Key);
    const child = this.children?.get(slot);
    // The updater may have put something else into a container that it made.
    return child && (!this.isAssigned || child.base === value) ? child : value;
  }

  /** Whether a slot has a value, and is not a hole or a missing key. */
  isFilled(slot: Slot): boolean {
    return this.entries?.has(slot) ? this.entries.get(slot) !== REMOVED : hasOwn(this.base, slot);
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
    if (
      entry instanceof Draft &&
      (entry.update === this.update || entry.update.phase !== 'ended')
    ) {
      return entry.handle;
    }
    if (this.entries?.has(slot)) return this.draftEntry(slot, entry);
    // The one object that a container inherits is its prototype.
    if (!hasOwn(this.base, slot)) return undefined;
    // What is frozen needs no guard.
    if (this.isFinal && this.update.tree.freeze && isContainer(entry)) return entry;
    return this.draftChild(slot, entry);
  }

  /** Drafts a value that the updater assigned, so that it is not mutated either. */
  private draftEntry(slot: Slot, value: object): unknown {
    const draft = this.update.draft(value, this, undefined, true);
    if (draft) this.setEntry(slot, draft);
    return draft ? draft.handle : value;
  }

  private draftChild(slot: Slot, value: Container): unknown {
    const child = this.update.draft(value, this, slot, this.isAssigned);
    if (!child) return value;
    // In a container that the updater made, the value may have been a draft already.
    if (child.base === value) (this.children ??= this.createMap()).set(slot, child);
    else if (child.parent === this) this.setEntry(slot, child);
    const owned = ownedChild(this.owned, slot as Key);
    if (owned && !(child as ContainerDraft).layOver(owned)) giveUpChild(this.owned!, slot as Key);
    return child.handle;
  }

  /**
   * Leaves an owned base with the store, if giving it up would be costly. Otherwise gives `false`,
   * and the caller gives it up, so that this draft lies over a value that never changes.
   */
  layOver(owned: Owned): boolean {
    if (!isCostlyToCopy(owned, this.base)) return false;
    this.owned = owned;
    this.update.overlays.push(this);
    return true;
  }

  private path(): readonly Key[] {
    const { parent, key, update } = this;
    return parent ? [...(parent as ContainerDraft).path(), toKey(key as Key)] : update.keys;
  }

  override release(): void {
    // An owned container never moves: whatever shifts or replaces it gives it up.
    if (this.owned) giveUp(this.update.tree, this.outcome?.path ?? this.path());
    this.owned = undefined;
  }

  /** Notes that its entries changed nothing, or never will. They would hide later writes to its base. */
  noteDiscarded(): void {
    if (this.owned) this.outcome ??= { value: this.base, path: this.path() };
  }

  /** Notes that the container at `path` now is what this draft was. */
  noteApplied(path: readonly Key[]): void {
    const { tree } = this.update;
    if (!this.owned && !tree.freeze) return;
    const value = peek(tree, path) as Container;
    // An owned base has been edited in place, so the entries must not be laid over it again. And with
    // `freeze`, a kept draft gives the very objects that are in the state.
    if (!this.owned) {
      const owned = ownedAt(tree, path);
      if (owned && isCostlyToCopy(owned, value)) return;
      giveUp(tree, path);
    }
    this.outcome = { value, path };
  }

  /** Comes when the updater has ended, for an overlay. */
  noteEnd(): void {
    if (this.owned && this.outcome) this.laterEdits = markPresent(this.update.tree, this.owned);
  }

  private lastValue(): Container {
    const { outcome, laterEdits } = this;
    if (!outcome) return settleAnew(this) as Container;
    return laterEdits ? rewind(outcome.value, outcome.path, laterEdits) : outcome.value;
  }

  /** At the first use of a draft that has outlived its updater, fixes its value for good. */
  override finalize(): void {
    if (this.isFinal || this.update.phase !== 'ended') return;
    this.isFinal = true;
    this.release();
    this.base = this.lastValue();
    this.update.tree.freeze?.(this.base);
    this.entries = this.children = this.outcome = this.laterEdits = undefined;
    this.isTouched = this.isAssigned = false;
    this.reset();
  }

  /** Comes before every change. */
  beginWrite(property: Property): void {
    if (isUnsafeKey(property)) guardKeys([property as string]);
    noteMutation(this.update, property);
    this.touch();
  }
}
