import { ABSENT } from '../changes/absent';
import { equal } from '../changes/equal';
import { countRepeatedCopies } from '../store/add-ons/copies';
import { storeForAddOn } from '../store/add-ons/methods';
import { describe } from '../error';
import { isContainer, sameItems } from '../path/container';
import type { BatchOptions, EitherStore } from '../store/types';
import { createEditor } from './editor';
import { parsePatch, type Instruction } from './parse';
import { toPointer } from './pointer';
import type { Operation } from './types';

/**
 * A copy is shared and so costs nothing here, but forty of them can double a value into more than
 * could ever be saved or shown. This is how many values and characters one patch may copy.
 */
const MAX_COPIED = 1e7;

/**
 * A container that has moved is copied at its next edit, so a short patch that does both by turns
 * could fill the memory. This is how many keys and items one patch may have copied more than once.
 */
const MAX_RECOPIED = 1e6;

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
  store: EitherStore<S>,
  patch: readonly Operation[],
  options?: BatchOptions,
): void;
export function applyPatch(target: unknown, patch: unknown, options?: BatchOptions): void {
  const store = storeForAddOn(target);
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
    const recopied = countRepeatedCopies(store);
    for (const instruction of instructions) {
      apply(instruction);
      if (recopied() <= MAX_RECOPIED) continue;
      const expected = `up to ${MAX_RECOPIED} keys and items to be edited again after moving`;
      throw instruction.refuse('INVALID_PATCH', expected, 'more', instruction.path);
    }
    editor.flush();
  }, options);
}
