import { copyContainer, isContainer, isObject, type Container } from '../../path/container';
import { copyBuiltIn, refill, type BuiltIn } from '../contents';
import { Draft, toEntry, type Verdict } from './draft';
import { holdsDraft } from './holds-draft';

/**
 * Turns drafts, and values that hold them, into plain data. It remembers its answers, so that what
 * was one object stays one and cycles end. So it serves one moment: no draft may change meanwhile.
 */
export class Settler {
  /** The copies of the user's values that hold drafts. */
  private copies: Map<unknown, unknown> | undefined = undefined;
  private readonly changed: Verdict = { isChanged: true };
  private readonly unchanged: Verdict = { isChanged: false };

  hasSettled(draft: Draft): boolean {
    return draft.verdict === this.changed && !!draft.copy;
  }

  /** Whether an entry stands for `value`. */
  readonly isSame = (entry: unknown, value: unknown): boolean => {
    if (!(entry instanceof Draft)) return Object.is(entry, value);
    return entry === value || (!this.isChanged(entry) && entry.base === value);
  };

  isChanged(draft: Draft): boolean {
    draft.finalize();
    if (!draft.isTouched) return false;
    if (draft.verdict !== this.changed && draft.verdict !== this.unchanged) {
      // A draft that is met again inside itself has been made part of a cycle, which is a change.
      draft.verdict = this.changed;
      draft.copy = undefined;
      if (!draft.differs(this.isSame)) draft.verdict = this.unchanged;
    }
    return draft.verdict.isChanged;
  }

  /** The plain data for an entry or a value. Without a draft in it, that is the value itself. */
  readonly settle = (value: unknown, old?: unknown): unknown => {
    if (!isObject(value)) return value;
    const entry = value instanceof Draft ? value : toEntry(value);
    if (entry instanceof Draft) return this.settleDraft(entry);
    return this.copies?.get(value) ?? (holdsDraft(value, old) ? this.settleHolder(value) : value);
  };

  private remember<T>(value: unknown, copy: T): T {
    (this.copies ??= new Map()).set(value, copy);
    return copy;
  }

  private settleDraft(draft: Draft): unknown {
    const isChanged = this.isChanged(draft);
    draft.release();
    if (!isChanged) return draft.isAssigned ? this.settle(draft.base) : draft.base;
    if (draft.copy) return draft.copy;
    const copy = (draft.copy = draft.copyBase());
    draft.fill(copy, this.settle);
    return copy;
  }

  /** Copies a value of the user's that holds drafts, since it must not be mutated. */
  private settleHolder(value: Container | BuiltIn): unknown {
    if (!isContainer(value)) {
      const copy = this.remember(value, copyBuiltIn(value));
      refill(copy, value, this.settle);
      return copy;
    }
    const copy = this.remember(value, copyContainer(value));
    if (Array.isArray(copy)) copy.forEach((item, at) => (copy[at] = this.settle(item)));
    else for (const key of Object.keys(copy)) copy[key] = this.settle(copy[key]);
    return copy;
  }
}

/** The plain data that a draft, or a value with drafts in it, stands for just now. */
export const settleAnew = (value: unknown): unknown => new Settler().settle(value);
