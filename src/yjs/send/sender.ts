/** Writes the store's commits to the document. */
import { ABSENT } from '../../changes/absent';
import { runsOf } from '../../changes/runs';
import { isContainer, isPlain, sameItems } from '../../path/container';
import { lastOf, parentOf, startsWith, type Keys } from '../../path/keys';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { ExactChange, ValueChange } from '../../store/types';
import type { Binding } from '../binding';
import { hasGaps, noteChange } from '../gaps';
import type { ArrayPlace, ObjectPlace, Place } from '../layout/places';
import { fieldAt, fieldOf, unpackLeaf } from '../layout/values';
import { everHad, everHadItems, everHadKeys, isTransacting } from '../layout/yjs';
import { GONE } from '../views';
import { createEditor } from './editor';
import { sharedChanges, valueAfter, valueBefore, type SharedChange } from './scope';

export interface Sender {
  send(changes: readonly ExactChange[]): void;
  /** Shares what was written before the binding, at the keys that the document has never had. */
  offer(state: unknown): void;
}

const indexIn = (change: ExactChange): number => lastOf(change.path) as number;

/** Whether the two are removals that descend, or additions that ascend, in one array. */
function continues({ change: last }: SharedChange, { change: next }: SharedChange): boolean {
  if (next.op !== last.op || next.op === 'move' || next.op === 'replace' || !next.inArray)
    return false;
  const isInOrder =
    next.op === 'add' ? indexIn(next) > indexIn(last) : indexIn(next) < indexIn(last);
  return isInOrder && sameItems(parentOf(last.path), parentOf(next.path));
}

export function createSender(binding: Binding): Sender {
  const { store, doc, places, defaults, views, gaps, settings } = binding;
  /** Whether the document may hold changes that it has not announced yet. */
  let mayBeAhead = false;
  const editor = createEditor(binding, () => !mayBeAhead && !hasGaps(gaps));

  function transact(write: () => void): void {
    mayBeAhead = isTransacting(doc);
    doc.transact(write, binding.origin);
  }

  const step = (parent: ObjectPlace | ArrayPlace, key: Key): Place =>
    parent.kind === 'object' ? places.child(parent, key) : editor.item(parent, key as number);

  /** Turns JSON that plain Yjs code stored as one value into shared types, which can be edited. */
  function unfold(parent: ObjectPlace | ArrayPlace, path: Keys, content: unknown): void {
    let value: unknown;
    try {
      value = unpackLeaf(content, path);
    } catch {
      // It stays as it is, and the store hears why when it next looks there.
      return;
    }
    if (!isContainer(value)) return;
    if (parent.kind === 'object') editor.setField(parent, path, ABSENT, value);
    else editor.setItem(parent, path, ABSENT, value);
  }

  /** The container at `path`. There is none if the document has removed or replaced it. */
  function reach(top: Keys, path: Keys, kind: 'object' | 'array'): Place | undefined {
    const start = Math.max(top.length - 1, 0);
    let place: Place = places.holderOf(top);
    for (let at = start; at < path.length; at++) {
      const key = path[at]!;
      if (place.kind !== 'object' && (place.kind !== 'array' || typeof key !== 'number')) break;
      let next = step(place, key);
      if (next.kind === 'leaf') {
        unfold(place, path.slice(0, at + 1), next.content);
        next = step(place, key);
      }
      place = next;
    }
    if (place.kind === kind && place.address.length === path.length) return place;
    noteChange(gaps, place.address);
  }

  /** The shared paths, or top-level keys if all is shared, whose default has been seen to. */
  const published = new Set<Keys | Key>();

  function publishOnce(top: Keys, key: Key): void {
    if (published.has(top.length ? top : key)) return;
    published.add(top.length ? top : key);
    const path = top.length ? top : [key];
    // A write leaves nothing of a default that is one value.
    if (places.kindFor(fieldAt(store.initial, path), path)) defaults.publish(path);
  }

  function publishDefaults({ top, change }: SharedChange): void {
    if (change.path.length) return publishOnce(top, change.path[0]!);
    const { before, after } = change as ValueChange;
    for (const key of Object.keys(before as object)) {
      if (fieldOf(before, key) !== fieldOf(after, key)) publishOnce(top, toKey(key));
    }
  }

  /** `run` is one change, or several that continue each other. */
  function write(run: SharedChange[]): void {
    const { top, change } = run[0]!;
    if (change.op === 'move') {
      const array = reach(top, change.path, 'array');
      if (array) editor.move(array as ArrayPlace, change.from, change.to);
      return;
    }
    const { op, path, before, after } = change;
    if (!path.length) {
      editor.update(places.top(path), path, before, after);
      return;
    }
    const above = parentOf(path);
    const parent = reach(top, above, change.inArray ? 'array' : 'object');
    if (parent?.kind === 'object') {
      editor.setField(parent, path, valueBefore(change), valueAfter(change));
    } else if (parent?.kind === 'array') {
      if (op === 'replace') return editor.setItem(parent, path, before, after);
      const changes = run.map((one) => one.change as ValueChange);
      if (op === 'remove') return editor.splice(parent, above, changes.map(indexIn), []);
      const added = changes.map((one): [number, unknown] => [indexIn(one), one.after]);
      editor.splice(parent, above, [], added);
    }
  }

  function send(changes: readonly ExactChange[]): void {
    const shared = sharedChanges(binding, changes);
    if (!shared.length) return;
    transact(() => {
      for (const run of runsOf(shared, continues)) {
        publishDefaults(run[0]!);
        write(run);
      }
    });
  }

  function offerFields(object: ObjectPlace, path: Keys, before: unknown, after: object): void {
    const keys = new Set([...Object.keys(isPlain(before) ? before : {}), ...Object.keys(after)]);
    for (const key of keys) {
      offerField(object, [...path, toKey(key)], fieldOf(before, key), fieldOf(after, key));
    }
  }

  function offerField(object: ObjectPlace, path: Keys, before: unknown, after: unknown): void {
    const key = lastOf(path)!;
    if (Object.is(before, after)) return;
    const place = places.child(object, key);
    if (place.kind === 'object' && place.root && isPlain(after)) {
      return offerFields(place, path, before, after);
    }
    const isWritten = 'type' in place && (everHadItems(place.type) || everHadKeys(place.type));
    if (isWritten || everHad(object.type, `${key}`) || place.kind === 'foreign') {
      // Until the store has taken the document's items, none of its own is one of them.
      if (place.kind === 'array' && place.type && Array.isArray(after)) {
        views.set(place.type, new Array(after.length).fill(GONE));
      }
      return;
    }
    const top = settings.paths.find((shared) => startsWith(path, shared))!;
    publishOnce(top, path[0]!);
    editor.setField(object, path, fieldOf(object.root!.defaults, key), after);
  }

  function offer(state: unknown): void {
    if (state === store.initial) return;
    transact(() => {
      for (const top of settings.paths) {
        const [before, after] = [fieldAt(store.initial, top), fieldAt(state, top)];
        if (top.length) offerField(places.holderOf(top), top, before, after);
        else offerFields(places.holderOf(top), top, before, after as object);
      }
    });
  }

  return { send, offer };
}
