import { mistake } from '../../mistakes';
import { isObject } from '../../path/container';
import type { Key } from '../../path/types';
import type { StateTree } from '../tree/state-tree';

/** A draft's proxy answers to this key with the draft. A WeakMap would slow every updater. */
export const DRAFT: unique symbol = /* @__PURE__ */ Symbol();

/** The drafts of Maps, Sets and Dates, which are copies and not proxies. */
export const builtInDrafts = /* @__PURE__ */ new WeakMap<object, Draft>();

/** In place of an entry: the key was deleted. */
export const REMOVED = /* @__PURE__ */ Symbol();

/** Whether a draft differs from its base. Each settler has its own two, and trusts no others. */
export interface Verdict {
  readonly isChanged: boolean;
}

/** One call of an updater, as its drafts know it. */
export interface UpdaterCall {
  readonly tree: StateTree;
  readonly keys: readonly Key[];
  /**
   * The updater is `running`; or its drafts are being turned into edits; or it has `ended`, and a
   * draft that was kept is read-only.
   */
  readonly phase: 'running' | 'planning' | 'ended';
  /** Whether the updater has assigned, deleted or called a mutating method, to any effect or none. */
  hasMutated: boolean;
  /** What the last of those evaluated to, which an arrow function without braces would return. */
  lastOutcome: unknown;
  /** The drafts that lie over containers that the store edits in place. */
  readonly overlays: Draft[];
  /** A draft of `value`, if it can have one. */
  draft(
    value: unknown,
    parent: Draft | undefined,
    key: Draft['key'],
    isAssigned: boolean,
  ): Draft | undefined;
}

/** Stands for a value while an updater runs, and records what is done to it. */
export abstract class Draft<Base extends object = object> {
  /** What the updater holds. */
  abstract readonly handle: Base;
  /** Whether it, or a draft that was reached through it, may have been changed. */
  isTouched = false;
  /** What a settler has found, kept here since a Map would slow an updater that edits every row. */
  verdict: Verdict | undefined = undefined;
  /** The plain copy that the settler of that verdict has made of it. */
  copy: Base | undefined = undefined;

  constructor(
    readonly update: UpdaterCall,
    /** The value that it stands for. The draft never mutates it. */
    public base: Base,
    /** The draft that it was reached through, and its key in that one's base. */
    readonly parent: Draft | undefined,
    readonly key: Key | symbol | undefined,
    /** Whether `base` came from the updater and not from the state, and so may hold drafts. */
    public isAssigned: boolean,
  ) {}

  /** Whether it differs from its base. `same` says whether an entry stands for a given value. */
  abstract differs(same: (entry: unknown, value: unknown) => boolean): boolean;

  /** A shallow copy of its base, for `fill`. */
  abstract copyBase(): Base;

  /** Makes `copy` what the draft is now. `settle` gives the plain value for an entry. */
  abstract fill(copy: Base, settle: (entry: unknown) => unknown): void;

  /** Makes sure that the store never mutates the base again, since it is about to be shared. */
  release(): void {}

  /** Comes before each use, for a draft that may have outlived its updater. */
  finalize(): void {}

  /** Hears that a draft which was reached through this one has been touched. */
  noteTouched?(child: Draft): void;

  touch(): void {
    if (this.isTouched) return;
    this.isTouched = true;
    this.parent?.noteTouched?.(this);
    this.parent?.touch();
  }
}

/** Comes before every change to a draft. */
export function noteMutation(update: UpdaterCall, property: unknown): void {
  if (update.phase === 'ended') throw mistake('INVALID_ARGUMENT', 'keptDraft', [property]);
  update.hasMutated = true;
}

/** The draft behind a value, if that is a handle. */
export function draftOf(value: unknown): Draft | undefined {
  if (!isObject(value)) return undefined;
  const draft: unknown = (value as { [DRAFT]?: unknown })[DRAFT] ?? builtInDrafts.get(value);
  return draft instanceof Draft && draft.handle === value ? draft : undefined;
}

/** A draft keeps what it holds as entries: each is a value, or the draft behind a handle. */
export const toEntry = (value: unknown): unknown => draftOf(value) ?? value;
