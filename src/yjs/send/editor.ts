/** The edits that can be made at a place in the document. All need an open transaction. */
import { ABSENT } from '../../changes/absent';
import { equal } from '../../changes/equal';
import { haveOtherIds, haveSameId } from '../../changes/rows';
import { hasOwn, isObject, isPlain, type Container } from '../../path/container';
import { lastOf, parentOf, type Keys } from '../../path/keys';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { Binding } from '../binding';
import { ITEMS, noteChange, noteOwnWrite } from '../gaps';
import { pointerTo } from '../layout/places';
import type { ArrayPlace, ObjectPlace, Place, SharedPlace, TextPlace } from '../layout/places';
import { seederOf } from '../layout/seeds';
import { fieldOf, isWellFormed } from '../layout/values';
import { creatorOf, everHad, everHadItems, writeAs } from '../layout/yjs';
import { defaultView, entriesOf, GONE, indexesOf, itemsBy, placeOf, type View } from '../views';
import { createBuilder } from './content';
import { insertItems, removeItems, type Addition, type List } from './list';
import { compareRows } from './rows';
import { editText } from './text';

export interface Editor {
  /** The place of an array's item, by its index in the store. */
  item(array: ArrayPlace, index: number): Place;
  /** Changes a key from `before` to `after`, either of which may be `ABSENT`. `path` is the key's. */
  setField(object: ObjectPlace, path: Keys, before: unknown, after: unknown): void;
  setItem(array: ArrayPlace, path: Keys, before: unknown, after: unknown): void;
  /** Edits the type at `place` from `before` to `after`. Gives `false` if it has to be replaced. */
  update(place: Place, path: Keys, before: unknown, after: unknown): boolean;
  /** `removed` descend, and `added` ascend. `path` is the array's. */
  splice(array: ArrayPlace, path: Keys, removed: number[], added: [number, unknown][]): void;
  move(array: ArrayPlace, from: readonly number[], to: readonly number[]): void;
}

/** `isInStep` tells whether the store is known to hold all that the document does. */
export function createEditor(binding: Binding, isInStep: () => boolean): Editor {
  const { doc, places, views, gaps, settings } = binding;
  const { build, copy, settle } = createBuilder(binding);

  const buildItems = (path: Keys, items: unknown[]): unknown[] =>
    Array.from(items, (item, at) => build(item, [...path, at]));

  /** Writes a default array or text into its root type, unless someone has. */
  function seed(place: ArrayPlace | TextPlace): void {
    const { root } = place;
    if (!root || root.defaults === ABSENT || everHadItems(place.type)) return;
    writeAs(doc, seederOf(root, settings.text), () => {
      if (place.kind === 'text') places.open(place).insert(0, root.defaults as string);
      else places.open(place).insert(0, buildItems(root.path, root.defaults as unknown[]));
    });
    settle();
    if (place.kind === 'array') views.set(place.type!, entriesOf(place.type!));
  }

  /** Gives views to the arrays inside a default item, as `seeder` wrote them. */
  function viewSeeded(content: unknown, seeder: number): void {
    const place = places.holding(content, []);
    if (!('type' in place) || creatorOf(place.type!) !== seeder) return;
    if (place.kind === 'object') place.type!.forEach((field) => viewSeeded(field, seeder));
    if (place.kind !== 'array') return;
    const view = itemsBy(seeder, place.type!);
    views.set(place.type!, view);
    for (const entry of view) viewSeeded(entry.content, seeder);
  }

  /** There is none if the store's array is one that the document has replaced. */
  function viewOf(array: ArrayPlace): View | undefined {
    const type = places.open(array);
    if (!views.has(type)) seed(array);
    if (views.has(type)) return views.get(type);
    const view = defaultView(array, settings.text);
    if (!view) return;
    views.set(type, view);
    for (const { content, client } of view) viewSeeded(content, client);
    // Someone else has written the default, and the store has yet to see what they made of it.
    if (view.length) noteChange(gaps, array.address);
    return view;
  }

  function item(array: ArrayPlace, index: number): Place {
    const entry = viewOf(array)?.[index];
    if (entry && entry !== GONE) return placeOf(places, array, entry);
    return { kind: 'vacant', address: array.address, value: ABSENT };
  }

  function editList(array: ArrayPlace, edit: (list: List) => void): void {
    const view = viewOf(array);
    if (!view) return noteChange(gaps, array.address);
    edit({ type: array.type!, view, inStep: isInStep() });
    settle();
    noteOwnWrite(gaps, [...array.address, ITEMS]);
  }

  function splice(array: ArrayPlace, path: Keys, removed: number[], added: [number, unknown][]) {
    editList(array, (list) => {
      const additions = added.map(([at, value]): Addition => [at, build(value, [...path, at])]);
      removeItems(list, removed);
      insertItems(list, additions);
    });
  }

  function move(array: ArrayPlace, from: readonly number[], to: readonly number[]): void {
    editList(array, (list) => {
      const indexes = list.inStep ? undefined : indexesOf(list.view, list.type);
      const additions = from.map((index, at): Addition => {
        const isGone = indexes?.[index] === -1;
        return [to[at]!, isGone ? ABSENT : copy(list.view[index]!.content)];
      });
      const descending = [...from].sort((a, b) => b - a);
      removeItems(list, descending);
      insertItems(list, additions);
      // The copies have new addresses, at which nothing is noted as changed or withheld.
      if (!list.inStep) noteChange(gaps, array.address);
    });
  }

  /** Empties a root type, which Yjs cannot delete. */
  function clear(place: Place): void {
    if (!('root' in place) || !place.root) return;
    if (place.kind === 'object') {
      for (const key of places.keys(place)) removeField(place, key);
      return;
    }
    seed(place);
    place.type?.delete(0, place.type.length);
    if (place.kind === 'array' && place.type) views.set(place.type, []);
  }

  function removeField(object: ObjectPlace, key: Key): void {
    clear(places.child(object, key));
    const map = places.open(object);
    // The trace that a deleted key leaves is what keeps its default from coming back.
    if (!everHad(map, `${key}`)) map.set(`${key}`, null);
    map.delete(`${key}`);
  }

  function fill(root: SharedPlace, path: Keys, value: unknown): void {
    clear(root);
    if (root.kind === 'text') places.open(root).insert(0, value as string);
    else if (root.kind === 'array') {
      places.open(root).insert(0, buildItems(path, value as unknown[]));
      views.set(root.type!, entriesOf(root.type!));
    } else {
      for (const [key, field] of Object.entries(value as Container)) {
        places.open(root).set(key, build(field, [...path, toKey(key)]));
      }
    }
  }

  function setField(object: ObjectPlace, path: Keys, before: unknown, after: unknown): void {
    const key = lastOf(path)!;
    const place = places.child(object, key);
    if (update(place, path, before, after)) return;
    if (after === ABSENT) removeField(object, key);
    else {
      clear(place);
      const kind = places.kindFor(after, path);
      const root = kind && places.rootFor(object, key, kind);
      if (root) fill(root, path, after);
      places.open(object).set(`${key}`, root ? pointerTo(root.kind) : build(after, path));
      settle();
    }
    noteOwnWrite(gaps, place.address);
  }

  function setItem(array: ArrayPlace, path: Keys, before: unknown, after: unknown): void {
    const index = lastOf(path) as number;
    if (equal(before, after)) return;
    // Taking a new row for an edited one would hand it others' edits.
    const isEdit = typeof after === 'string' || haveSameId(before, after);
    if (isEdit && update(item(array, index), path, before, after)) return;
    splice(array, parentOf(path), [index], [[index, after]]);
  }

  function updateObject(object: ObjectPlace, path: Keys, before: Container, after: Container) {
    for (const key of Object.keys(before)) {
      if (!hasOwn(after, key)) setField(object, [...path, toKey(key)], before[key], ABSENT);
    }
    for (const key of Object.keys(after)) {
      const old = fieldOf(before, key);
      if (!Object.is(old, after[key])) setField(object, [...path, toKey(key)], old, after[key]);
    }
  }

  function updateArray(array: ArrayPlace, path: Keys, before: unknown[], after: unknown[]) {
    const { removed, added, edited } = compareRows(before, after);
    const additions = added.map((at): [number, unknown] => [at, after[at]]);
    if (removed.length || added.length) splice(array, path, removed, additions);
    for (const [from, to] of edited) setItem(array, [...path, to], before[from], after[to]);
  }

  function update(place: Place, path: Keys, before: unknown, after: unknown): boolean {
    if (place.kind === 'object' && isPlain(before) && isPlain(after)) {
      // Outside an array, a field called `key` is as likely a setting as a name.
      if (!place.root && hasOwn(before, 'id') && haveOtherIds(before, after)) return false;
      updateObject(place, path, before, after);
    } else if (place.kind === 'array' && Array.isArray(before) && Array.isArray(after)) {
      updateArray(place, path, before, after);
    } else if (place.kind === 'text' && typeof before === 'string' && typeof after === 'string') {
      if (!isWellFormed(after)) return false;
      seed(place);
      editText(places.open(place), before, after);
      noteOwnWrite(gaps, place.address);
    } else {
      // A copy of a Date is no edit, and must not win over someone else's.
      return isObject(after) && equal(before, after);
    }
    return true;
  }

  return { item, setField, setItem, update, splice, move };
}
