import type { Untyped } from './untyped';

/** Makes the next value from the present one and the arguments. */
export type TransformFunction = (value: Untyped, ...args: Untyped[]) => unknown;

/** Takes a function and its arguments, in either order, chained or in separate statements. */
export interface Transformer {
  with(fn: TransformFunction): { using(...args: unknown[]): Untyped };
  using(...args: unknown[]): { with(fn: TransformFunction): Untyped };
}

/** A transformer that calls `run` whenever it is given one half and has the other. */
export function createTransformer(run: (fn: unknown, args: unknown[]) => unknown): Transformer {
  let given: { fn?: TransformFunction; args?: unknown[] } = {};

  function give(half: typeof given): void {
    given = { ...given, ...half };
    if ('fn' in given && given.args) run(given.fn, given.args);
  }

  /** A chain is complete in itself, and leaves no half behind for the next chain to trip over. */
  function finishChain(fn: unknown, args: unknown[]): unknown {
    given = {};
    return run(fn, args);
  }

  return {
    with(fn) {
      give({ fn });
      return { using: (...args) => finishChain(fn, args) };
    },
    using(...args) {
      give({ args });
      return { with: (fn) => finishChain(fn, args) };
    },
  };
}
