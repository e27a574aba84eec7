/** Takes over the item that `remember` has left under the key. */
import type { StoreError } from '../../error';
import { isPlain } from '../../path/container';
import { ABSENT, child, find, put } from '../edits/values';
import { overlay, stateTest, toItem, type Item } from '../format/remembered';
import type { Scope } from '../scope';

/** The marked item in `text`, if it holds one. Throws `NEWER_VERSION` for one of a later format. */
export function rememberedIn(text: string, scope: Scope): Item | undefined {
  try {
    const json: unknown = JSON.parse(text.trim());
    return child(json, 'espalier') === ABSENT
      ? undefined
      : toItem(json, stateTest(scope.takesWhole));
  } catch (error) {
    if ((error as StoreError).code === 'NEWER_VERSION') throw error;
  }
}

/**
 * An item holds only the keys that were changed. This adds the defaults beside them, as the first
 * edit of a default does here, so that the keys keep their order.
 */
export function withDefaults(scope: Scope, initial: unknown, { state, removed }: Item): unknown {
  if (!isPlain(state)) return state;
  return scope.rootsAt([], state).reduce((filled: unknown, root) => {
    const stored = find(state, root);
    if (!isPlain(stored)) return filled;
    const laid = overlay(scope.strip(root, find(initial, root)), stored, find(removed, root));
    return put(filled, root, laid);
  }, state);
}
