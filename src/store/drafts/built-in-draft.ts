import { contentsOf, copyBuiltIn, isMap, refill, type BuiltIn } from '../contents';
import { builtInDrafts, Draft, noteMutation, toEntry, type UpdaterCall } from './draft';

const MUTATORS = /^(set|add$|delete$|clear$)/;
const watchers = /* @__PURE__ */ new WeakMap<object, object>();

/** A prototype whose mutating methods tell the updater, even where they change nothing. */
function watcherOf(prototype: Record<string, (...args: unknown[]) => unknown>): object {
  let watcher = watchers.get(prototype);
  if (watcher) return watcher;
  watchers.set(prototype, (watcher = Object.create(prototype) as object));
  for (const name of Object.getOwnPropertyNames(prototype)) {
    if (!MUTATORS.test(name)) continue;
    function value(this: object, ...args: unknown[]): unknown {
      const update = builtInDrafts.get(this)?.update;
      if (update) noteMutation(update, name);
      const outcome = prototype[name]!.apply(this, args);
      if (update) update.lastOutcome = outcome;
      return outcome;
    }
    Object.defineProperty(watcher, name, { value, writable: true });
  }
  return watcher;
}

/** A draft of a Map, Set or Date. No proxy can stand for those, so the updater gets a copy. */
export class BuiltInDraft extends Draft<BuiltIn> {
  readonly handle: BuiltIn;
  /** What the base held when it was copied. The updater may go on to change one that it made. */
  private readonly contents: readonly unknown[];

  constructor(
    update: UpdaterCall,
    base: BuiltIn,
    parent: Draft | undefined,
    key: Draft['key'],
    isAssigned: boolean,
  ) {
    super(update, base, parent, key, isAssigned);
    this.contents = contentsOf(base).map(toEntry);
    const copy = (this.handle = copyBuiltIn(base));
    if (isMap(copy)) {
      for (const [name, item] of copy) {
        if (this.liesIn(item)) continue;
        copy.set(name, update.draft(item, this, undefined, isAssigned)?.handle ?? item);
      }
    }
    // Only comparing the copy with the base can tell whether it changed.
    if (update.phase !== 'ended') this.touch();
    Object.setPrototypeOf(copy, watcherOf(Object.getPrototypeOf(copy)));
    builtInDrafts.set(copy, this);
  }

  /** Whether `value` is this Map or one that holds it. Drafting it again would never end. */
  private liesIn(value: unknown): boolean {
    return (
      this.base === value || (this.parent instanceof BuiltInDraft && this.parent.liesIn(value))
    );
  }

  differs(same: (entry: unknown, value: unknown) => boolean): boolean {
    const [now, before] = [contentsOf(this.handle), this.contents];
    return now.length !== before.length || now.some((item, at) => !same(toEntry(item), before[at]));
  }

  copyBase(): BuiltIn {
    return copyBuiltIn(this.base);
  }

  fill(copy: BuiltIn, settle: (entry: unknown) => unknown): void {
    refill(copy, this.handle, settle);
  }
}
