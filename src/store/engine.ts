// How the layers above the engine reach it, and how it reaches drafts without importing them.

import type { Dispatcher } from './dispatcher';

/**
 * Under this key a store has a function that gives its dispatcher. Other copies of espalier look here
 * too, so raise the number whenever the shape of anything in a dispatcher changes.
 */
export const ENGINE: unique symbol = /* @__PURE__ */ Symbol.for('espalier.engine.1');

/** The dispatcher of a store, unless a copy of espalier with another engine created it. */
export const engineOf = (store: object): Dispatcher | undefined =>
  (store as { [ENGINE]?: () => Dispatcher })[ENGINE]?.();

/**
 * The first updater to run sets `unwrap`, which replaces the drafts in a value by plain data. All
 * stores share it, since a draft of one may be written to another.
 */
export const drafts: { unwrap?: (value: unknown, old?: unknown) => unknown } = {};

export const toPlain = (value: unknown): unknown => (drafts.unwrap ? drafts.unwrap(value) : value);
