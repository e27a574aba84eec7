// How edits are written in a record. An arrangement becomes its removals, a move and its insertions.

import {
  inSteps,
  insertion,
  NOWHERE,
  removal,
  type Arrangement,
} from '../../../changes/arrangement';
import { joinRuns, writing } from '../../../changes/edit';
import { lastOf, parentOf } from '../../../path/keys';
import { toKey } from '../../../path/parse';
import { checkFields, isWhole } from '../../fields';
import { ABSENT, type Keys } from '../../values';
import { isFill, type SavedEdit } from '../edits';
import { anything, isPath } from './fields';

export interface Operation {
  readonly op: 'set' | 'unset' | 'insert' | 'remove' | 'move' | 'seed' | 'open';
  readonly path: Keys;
  value?: unknown;
  removed?: unknown;
  /** Of a move: the items at these indexes go to the ascending indexes `to`. */
  readonly from?: readonly number[];
  readonly to?: readonly number[];
}

const OPS = ['set', 'unset', 'insert', 'remove', 'move', 'seed', 'open'];

/** No array in a storage is longer. */
const MAX_INDEX = 2 ** 24;

const isIndex = (value: unknown): value is number => isWhole(value) && value < MAX_INDEX;

const isMove = (from: unknown, to: unknown): boolean =>
  Array.isArray(from) &&
  Array.isArray(to) &&
  to.length > 0 &&
  from.length === to.length &&
  new Set(from).size === to.length &&
  from.every(isIndex) &&
  to.every((index, at) => isIndex(index) && (at === 0 || index > to[at - 1]));

const CHECKS = {
  op: (op: unknown) => OPS.includes(op as string),
  path: isPath,
  value: anything,
  removed: anything,
  from: anything,
  to: anything,
};

function spellOut({ path, taken, placed }: Arrangement): Operation[] {
  if (taken.length && placed.length) {
    return [
      { op: 'move', path, from: placed.map(({ from }) => from), to: placed.map(({ to }) => to) },
    ];
  }
  if (taken.length) {
    return taken.map(({ from }): Operation => ({ op: 'remove', path: [...path, from] })).reverse();
  }
  return placed.map(({ to, value }) => ({ op: 'insert', path: [...path, to], value }));
}

export function toOperations(edit: SavedEdit): Operation[] {
  if (edit.op === 'arrange') return inSteps(edit).flatMap(spellOut);
  const op = isFill(edit) ? edit.op : edit.op === 'remove' ? 'unset' : 'set';
  const operation: Operation = { op, path: edit.path };
  if (op === 'set' || op === 'seed') operation.value = edit.after;
  if (edit.removed !== undefined) operation.removed = edit.removed;
  return [operation];
}

function toEdit(fields: unknown): SavedEdit {
  checkFields(fields, CHECKS);
  const { op, value, removed, from, to } = fields as unknown as Operation;
  const path = (fields.path as Keys).map(toKey);
  const key = lastOf(path);
  if (op === 'move') {
    if (!isMove(from, to)) throw Error('the fields "from" and "to" of a move are not as expected');
    const placed = to!.map((to, at) => ({ from: from![at]!, to, value: undefined }));
    return { op: 'arrange', path, taken: [...placed].sort((a, b) => a.from - b.from), placed };
  }
  if (op === 'insert' || op === 'remove') {
    if (path.length < 2 || !isIndex(key)) throw Error('its field "path" names no item');
    return op === 'insert' ? insertion(parentOf(path), key, value) : removal(parentOf(path), key);
  }
  if (op === 'seed' || op === 'open') return { op, path, after: value, removed };
  // A serializer such as JSON leaves out `undefined`, as it does the key of an object that holds it.
  const isUnset = op === 'unset' || (!('value' in fields) && typeof key === 'string');
  const edit = writing(path, isUnset ? ABSENT : value);
  return removed === undefined ? edit : { ...edit, removed };
}

const onlyRemoves = ({ placed }: Arrangement): boolean => !placed.length;
const onlyInserts = ({ taken, placed }: Arrangement): boolean =>
  !taken.length && placed[0]?.from === NOWHERE;

/** Runs of removals, or of insertions, become one edit. Joining any others would merge otherwise. */
export function fromOperations(operations: readonly unknown[]): SavedEdit[] {
  const edits = operations.map(toEdit);
  if (edits.length < 2) return edits;
  return joinRuns(edits, (...both) => both.every(onlyRemoves) || both.every(onlyInserts));
}
