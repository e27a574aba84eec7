import { startsWith } from '../path/keys';
import { describe, refusal, StoreError, type ErrorCode } from '../error';
import { hasOwn } from '../path/container';
import { isUnsafeKey } from '../path/guard';
import { MAX_KEYS } from '../path/parse';
import { childOf } from '../path/read';
import type { Key } from '../path/types';
import { MAX_POINTER_LENGTH, parsePointer } from './pointer';
import type { Operation } from './types';

const OPS: unknown[] = ['add', 'remove', 'replace', 'move', 'copy', 'test'];
const REMEDY = 'Check what made the patch';

/** An operation of a sound shape, with its pointers as keys. */
export interface Instruction {
  op: Operation['op'];
  path: Key[];
  from: Key[];
  value: unknown;
  /** An error that names the operation. `got` is a description. */
  refuse(code: ErrorCode, expected: string, got: string, path?: Key[]): StoreError;
}

function parseOperation(operation: unknown, index: number): Instruction {
  const op = childOf(operation, 'op') as Operation['op'];
  const pointer = childOf(operation, 'path');

  const refuse: Instruction['refuse'] = (code, expected, got, path) => {
    const name = `Operation ${index} (${describe(op)} at ${describe(pointer)})`;
    const remedy = code === 'PATCH_CONFLICT' ? 'Make the patch against the current state' : REMEDY;
    const message = `${name}: expected ${expected}, got ${got}. Nothing was changed. ${remedy}.`;
    return new StoreError(code, message, { path });
  };

  function keysOf(member: string, text: unknown): Key[] {
    const keys = parsePointer(text);
    if (!keys) {
      const expected =
        `"${member}" to be a pointer like "/a/0", of up to ${MAX_KEYS} keys and ` +
        `${MAX_POINTER_LENGTH} characters`;
      throw refuse('INVALID_PATCH', expected, describe(text));
    }
    const unsafe = keys.find(isUnsafeKey);
    if (!unsafe) return keys;
    throw refuse('UNSAFE_KEY', 'a key that cannot reach a prototype', describe(unsafe), keys);
  }

  if (!OPS.includes(op)) {
    throw refuse('INVALID_PATCH', `"op" to be one of ${OPS.join(', ')}`, describe(op));
  }
  const path = keysOf('path', pointer);
  const takesFrom = op === 'move' || op === 'copy';
  const from = takesFrom ? keysOf('from', childOf(operation, 'from')) : path;
  if (!takesFrom && op !== 'remove' && !hasOwn(operation, 'value')) {
    throw refuse('INVALID_PATCH', 'a "value"', 'none', path);
  }
  if (op === 'remove' && !path.length) {
    throw refuse('INVALID_PATCH', 'a path below the root', 'the root', path);
  }
  if (op === 'move' && path.length > from.length && startsWith(path, from)) {
    throw refuse('INVALID_PATCH', 'a path outside the value that moves', 'one inside it', path);
  }
  return { op, path, from, value: childOf(operation, 'value'), refuse };
}

/** Checks all that can be known of a patch without the state. */
export function parsePatch(patch: unknown): Instruction[] {
  if (Array.isArray(patch)) return Array.from(patch, parseOperation);
  throw refusal('INVALID_PATCH', 'an array of operations', patch, REMEDY);
}
