// In format 1, a serializer was given one entry's value as `value`, and could drop a field of it:
// `delete entry.value.password`. Now that field lies deeper, and would be stored. So each new shape
// of a value is shown to the serializer both ways.

import { refusal } from '../../error';
import { isObject, isPlain } from '../../path/container';
import { unwrap, valueAfter, type SavedEdit } from '../log/edits';
import { nest, unnest } from '../log/format/serializer';
import type { PersistOptions } from '../types';
import { ABSENT, child, removedFrom, type Keys } from '../values';
import type { Selection } from './selection';

/** Checking ends after this many shapes, and looks at this many keys of an object. */
const MAX_SHAPES = 200;
const MAX_KEYS = 50;

/** The keys of `value`, with an empty text for each value that is no object. */
function shapeOf(value: unknown, levels = 3): unknown {
  if (!isPlain(value) || !levels) return isObject(value) ? [] : '';
  const keys = Object.keys(value).slice(0, MAX_KEYS);
  return Object.fromEntries(keys.map((key) => [key, shapeOf(value[key], levels - 1)]));
}

/** Gives a function that throws `NOT_SERIALIZABLE` for an edit with a field that the serializer means to drop. */
export function createSerializerCheck(
  serializer: NonNullable<PersistOptions['serializer']>,
  selection: Selection,
  version: number,
): (edit: SavedEdit) => void {
  const passed = new Set<string>();

  /** What the serializer keeps of a value that lies at `path` in what it is given. */
  function keptAt(path: Keys, json: string): unknown {
    const text = serializer.stringify({ version, value: nest(path, JSON.parse(json)) });
    return unnest(path, child(serializer.parse(text), 'value'));
  }

  return (edit) => {
    if (passed.size >= MAX_SHAPES || valueAfter(edit) === ABSENT) return;
    const root = selection.rootOf(edit.path) ?? edit.path;
    const shape = nest(edit.path.slice(root.length), shapeOf(valueAfter(edit)));
    const json = JSON.stringify(shape);
    if (!isPlain(shape) || passed.has(root + json)) return;
    let dropped: unknown = ABSENT;
    try {
      dropped = removedFrom(keptAt(['state', ...root], json), keptAt([], json));
    } catch {
      // It needs real values, or knows only the present layout.
    }
    if (!isPlain(dropped)) return void passed.add(root + json);
    const remedy = 'It would be stored. Name it in the exclude option';
    const path = [...unwrap(root), Object.keys(dropped)[0]!];
    throw refusal(
      'NOT_SERIALIZABLE',
      'no field that the serializer drops from entry.value',
      path.join('.'),
      remedy,
      path,
    );
  };
}
