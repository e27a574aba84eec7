import { describe, StoreError } from '../../error';
import { hasOwn, isContainer, isObject, type Container } from '../../path/container';
import { guardKeys, isUnsafeKey } from '../../path/guard';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { giveUpChild, isCostlyToCopy, type Owned } from '../tree/ownership';
import { giveUp } from '../tree/state-tree';
import { Draft, DRAFT, REMOVED } from './draft';
import { emptyShell } from './shells';
import type { Update } from './update';

/** A key as a proxy's trap gets it. */
export type Property = string | symbol;
/** What a draft files an entry under: an object's key, or the id of an array's item. */
export type Slot = Key | symbol;

/**
 * A draft of an array or a plain object: an overlay on its base, behind a proxy. It is that proxy's
 * handler, so its methods with the names of traps are the traps.
 *
 * The proxy's target is an empty shell, since a proxy may not contradict a frozen target.
 */
export abstract class ContainerDraft extends Draft<Container> implements ProxyHandler<object> {
  /** What was assigned, what was deleted, and the drafts of the children that were read. */
  entries: Map<Slot, unknown> | undefined = undefined;
  /** Set while the base is the state's own container, which the store edits in place. */
  owned: Owned | undefined = undefined;
  /** For when it outlives its updater: its value, if base and entries no longer give that. */
  result: Container | undefined = undefined;
  /** Whether it has outlived its updater, and `base` has become its last value. */
  private isFinal = false;
  /** Whether someone has frozen or sealed the proxy, so that the shell had to be filled. */
  protected isLocked = false;

  constructor(
    update: Update,
    base: Container,
    parent: Draft | undefined,
    key: Slot | undefined,
    isAssigned: boolean,
    shell: object,
  ) {
    super(update, base, parent, key, isAssigned);
    this.handle = new Proxy(shell, this) as Container;
  }

  protected abstract read(property: Property): unknown;
  protected abstract write(property: Property, value: unknown): void;
  protected abstract erase(property: Property): void;
  protected abstract holds(property: Property): boolean;
  protected abstract list(): Property[];
  /** Forgets what was recorded beside the entries. */
  protected abstract reset(): void;

  /** The entry in a slot, or else what the base holds there. */
  entryIn(slot: Slot): unknown {
    const entry = this.entries?.get(slot);
    return entry !== undefined || this.entries?.has(slot) ? entry : this.base[slot as Key];
  }

  setEntry(slot: Slot, entry: unknown): void {
    (this.entries ??= new Map()).set(slot, entry);
  }

  /** The value in a slot as the updater gets it. An object becomes a draft when it is first read. */
  valueIn(slot: Slot): unknown {
    const entry = this.entryIn(slot);
    if (!isObject(entry)) return entry === REMOVED ? undefined : entry;
    if (entry instanceof Draft && (!entry.update.hasEnded || entry.update === this.update)) {
      return entry.handle;
    }
    const isInBase = !this.entries?.has(slot);
    // The one object that a container inherits is its prototype.
    if (isInBase && !hasOwn(this.base, slot)) return undefined;
    // What is frozen needs no guard.
    if (this.isFinal && this.update.tree.freeze && isContainer(entry)) return entry;

    const isAssigned = this.isAssigned || !isInBase;
    const child = this.update.draft(entry, this, isInBase ? slot : undefined, isAssigned);
    if (!child) return entry;
    if (isInBase && child.parent === this) this.shareOwnership(child, slot as Key);
    // A draft from elsewhere may be changed without this one being touched.
    if (child.parent !== this) this.touch();
    this.setEntry(slot, child);
    return child.handle;
  }

  /** A child that is cheap to copy is given up, so that its draft lies over a value that stays. */
  private shareOwnership(child: Draft, key: Key): void {
    const owned = this.owned?.children?.[key];
    if (!owned) return;
    if (isCostlyToCopy(owned, child.base as Container)) {
      this.update.layOver(child as ContainerDraft, owned);
    } else giveUpChild(this.owned!, key);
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
  finalize(): void {
    if (!this.update.hasEnded || this.isFinal) return;
    this.release();
    this.isFinal = true;
    this.base = this.result ?? this.update.settleLate(this);
    this.update.tree.freeze?.(this.base);
    this.entries = this.result = undefined;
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

  get(shell: object, property: Property): unknown {
    if (property === DRAFT) return this;
    if (this.isLocked) return Reflect.get(shell, property);
    this.finalize();
    return this.read(property);
  }

  set(shell: object, property: Property, value: unknown): boolean {
    this.beginWrite(property);
    if (this.isLocked && !Reflect.set(shell, property, value)) return false;
    this.write(property, value);
    return true;
  }

  deleteProperty(shell: object, property: Property): boolean {
    this.beginWrite(property);
    if (this.isLocked && !Reflect.deleteProperty(shell, property)) return false;
    this.erase(property);
    return true;
  }

  defineProperty(shell: object, property: Property, descriptor: PropertyDescriptor): boolean {
    // The state holds plain values, so a getter is read at once and attributes are not kept.
    if (descriptor.get) return this.set(shell, property, descriptor.get.call(this.handle));
    if ('value' in descriptor) return this.set(shell, property, descriptor.value);
    return !this.isLocked || Reflect.defineProperty(shell, property, descriptor);
  }

  has(_shell: object, property: Property): boolean {
    this.finalize();
    return this.holds(property) || property in (Object.getPrototypeOf(this.base) ?? NO_KEYS);
  }

  ownKeys(shell: object): Property[] {
    this.finalize();
    return this.isLocked ? Reflect.ownKeys(shell) : this.list();
  }

  getOwnPropertyDescriptor(shell: object, property: Property): PropertyDescriptor | undefined {
    if (this.isLocked) return Reflect.getOwnPropertyDescriptor(shell, property);
    this.finalize();
    if (!this.holds(property)) return undefined;
    const value = this.read(property);
    const isLength = property === 'length' && Array.isArray(shell);
    return { value, writable: true, enumerable: !isLength, configurable: !isLength };
  }

  getPrototypeOf(): object | null {
    return Object.getPrototypeOf(this.base);
  }

  setPrototypeOf(): boolean {
    return false;
  }

  /** Libraries such as immer freeze what they return, with any drafts in it. */
  preventExtensions(shell: object): boolean {
    if (this.isLocked) return true;
    emptyShell(shell);
    Object.setPrototypeOf(shell, this.getPrototypeOf());
    for (const property of this.ownKeys(shell)) {
      Object.defineProperty(shell, property, this.getOwnPropertyDescriptor(shell, property)!);
    }
    this.isLocked = true;
    return Reflect.preventExtensions(shell);
  }
}

const NO_KEYS: object = /* @__PURE__ */ Object.create(null);
