import { ABSENT } from '../changes/absent';
import { equal } from '../changes/equal';
import { checkRecordingStore } from '../store/is-store';
import { describe } from '../error';
import { isContainer, sameItems } from '../path/container';
import type { BatchOptions, Store } from '../store/types';
import { createEditor } from './editor';
import { parsePatch, type Instruction } from './parse';
import { toPointer } from './pointer';
import type { Operation } from './types';

/**
 * A copy is shared and so costs nothing here, but forty of them can double a value into more than
 * could ever be saved or shown. This is how many values and characters one patch may copy.
 */
const MAX_COPIED = 1e7;

/** How many values and characters `value` has when written out, counted no further than `limit`. */
function sizeOf(value: unknown, limit: number): number {
  let size = 1;
  for (const stack = [value]; stack.length && size <= limit;) {
    const item = stack.pop();
    if (typeof item === 'string') size += item.length;
    if (!isContainer(item)) continue;
    for (const key of Object.keys(item)) {
      size += 1 + (Array.isArray(item) ? 0 : key.length);
      stack.push(item[key]);
    }
  }
  return size;
}

/**
 * Applies a JSON Patch (RFC 6902) as one batch. The patch may come from anywhere: if it is malformed
 * (`INVALID_PATCH`, `UNSAFE_KEY`) or does not fit the state (`PATCH_CONFLICT`), the error names the
 * operation and nothing has changed.
 *
 * @example
 * applyPatch(store, [{ op: 'add', path: '/todos/-', value: todo }], { meta: 'remote' });
 */
export function applyPatch<S>(
  store: Store<S>,
  patch: readonly Operation[],
  options?: BatchOptions,
): void;
export function applyPatch(store: unknown, patch: unknown, options?: BatchOptions): void {
  checkRecordingStore(store);
  const instructions = parsePatch(patch);
  const editor = createEditor(store);
  let copied = 0;

  function apply({ op, path, from, value, refuse }: Instruction): void {
    const check = (fits: boolean, keys = path, expected = 'a value at'): void => {
      if (fits) return;
      throw refuse('PATCH_CONFLICT', `${expected} ${describe(toPointer(keys))}`, 'none', keys);
    };
    const add = (added: unknown): void => check(editor.add(path, added), path, 'a place for');

    if (op === 'add') return add(value);
    if (op === 'remove') return check(editor.remove(path));
    if (op === 'replace') return check(editor.replace(path, value));

    const found = editor.read(from);
    check(found !== ABSENT, from);
    if (op === 'test') {
      if (equal(found, value)) return;
      throw refuse('PATCH_CONFLICT', `a value equal to ${describe(value)}`, describe(found), path);
    }
    if (op === 'move') {
      if (sameItems(from, path)) return;
      check(editor.remove(from), from);
    } else if ((copied += sizeOf(found, MAX_COPIED - copied)) > MAX_COPIED) {
      const expected = `copies of up to ${MAX_COPIED} values and characters in all`;
      throw refuse('INVALID_PATCH', expected, 'more', path);
    }
    add(found);
  }

  store.batch(() => {
    instructions.forEach(apply);
    editor.flush();
  }, options);
}
