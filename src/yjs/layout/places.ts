/**
 * Finds what the document holds for each part of the state.
 *
 * Yjs keeps only one of two types that are created at the same key, but merges root types by name.
 * So each container that clients may come to apart, a top-level or a default one, is a root type,
 * and whatever is written into it is nested in the usual way.
 */
import { ABSENT } from '../../changes/absent';
import { checkArgument, describe } from '../../error';
import { hasOwn, isPlain } from '../../path/container';
import { childPath, lastOf, parentOf, startsWith } from '../../path/keys';
import { toKey } from '../../path/parse';
import { matches } from '../../path/pattern';
import type { Key } from '../../path/types';
import type { Address } from '../address-tree';
import type { Settings } from '../settings';
import type { Defaults } from './defaults';
import { nameOf, pathOf } from './names';
import { fieldAt, fieldOf, isWellFormed } from './values';
import { allRunsOf, classesOf, everHad, everHadItems, everHadKeys, isDeleted } from './yjs';
import type { Classes, Doc, SharedType, YArray, YMap, YText } from './yjs';

export type Kind = keyof Classes;

/** A root type, and the default that it is laid over, or `ABSENT`. */
export interface Root {
  path: readonly Key[];
  name: string;
  defaults: unknown;
  /** The root types that its unwritten keys have been found to lead to. */
  found?: Map<Key, SharedPlace>;
}

/** `type` is `undefined` only for a root type that the document does not have yet. */
interface TypePlace<K extends Kind, T> {
  kind: K;
  address: Address;
  type: T | undefined;
  root: Root | undefined;
}

export type ObjectPlace = TypePlace<'object', YMap>;
export type ArrayPlace = TypePlace<'array', YArray>;
export type TextPlace = TypePlace<'text', YText>;
export type SharedPlace = ObjectPlace | ArrayPlace | TextPlace;

export type Place =
  | SharedPlace
  /** Content that Yjs treats as one value. */
  | { kind: 'leaf'; address: Address; content: unknown }
  /** No content: the value is a default, or `ABSENT`. */
  | { kind: 'vacant'; address: Address; value: unknown }
  /** Content that has no form in the state. */
  | { kind: 'foreign'; address: Address; reason: string };

export interface Places {
  readonly classes: Classes;
  /** The root type that has the last key of a shared path or, for the root, that of the state. */
  holderOf(top: readonly Key[]): ObjectPlace;
  /** The place of one of the shared paths. */
  top(path: readonly Key[]): Place;
  child(parent: ObjectPlace, key: Key): Place;
  /** The keys that the object may have. Some may turn out to be vacant. */
  keys(place: ObjectPlace): Key[];
  /** The place of an array's item, or of a map's value. */
  holding(content: unknown, address: Address): Place;
  /** The root type for a new value at `key`, if it is to have one and the name is free for it. */
  rootFor(parent: ObjectPlace, key: Key, kind: Kind): SharedPlace | undefined;
  /** The type of a place, for writing. */
  open<P extends SharedPlace>(place: P): NonNullable<P['type']>;
  /** The kind of type that holds `value` at `path`, unless it is a leaf. */
  kindFor(value: unknown, path: readonly Key[]): Kind | undefined;
}

const KINDS = ['object', 'array', 'text'] as const;

/** What a key holds to say that its value is the root type of that path. */
export const pointerTo = (kind: Kind): unknown => ({ $root: kind });

const pointedKind = (content: unknown): Kind | undefined =>
  hasOwn(content, '$root') ? KINDS.find((kind) => kind === content.$root) : undefined;

/** Whether a root type has been written to as a map where a sequence is expected, or the reverse. */
export const hasOtherKind = (type: SharedType | undefined, kind: Kind): boolean =>
  kind === 'object' ? everHadItems(type) : everHadKeys(type);

export function createPlaces(doc: Doc, { paths, text }: Settings, defaults: Defaults): Places {
  const classes = classesOf(doc);
  /** The class of a root type that has arrived, and that no one has asked for by kind yet. */
  const Untyped: typeof classes.object = Object.getPrototypeOf(classes.object);

  const kindOfType = (type: object): Kind | undefined =>
    KINDS.find((kind) => type.constructor === classes[kind]);

  function kindFor(value: unknown, path: readonly Key[]): Kind | undefined {
    if (Array.isArray(value)) return 'array';
    if (isPlain(value)) return 'object';
    if (typeof value !== 'string' || !text.some((pattern) => matches(pattern, path))) return;
    return isWellFormed(value) ? 'text' : undefined;
  }

  function holding(content: unknown, address: Address): Place {
    if (!(content instanceof Untyped)) return { kind: 'leaf', address, content };
    if (isDeleted(content)) return { kind: 'vacant', address, value: ABSENT };
    const kind = kindOfType(content);
    if (kind) return { kind, address, type: content, root: undefined } as SharedPlace;
    return { kind: 'foreign', address, reason: `${describe(content)} is no map, array or text` };
  }

  /** An update does not say what kind a root type is, so that has to be told from its content. */
  function guessKind(type: SharedType): Kind | undefined {
    if (!everHadItems(type)) return everHadKeys(type) ? 'object' : undefined;
    if (type.constructor !== Untyped) return kindOfType(type);
    const content = allRunsOf(type).find((run) => !run.deleted && run.countable)?.content;
    if (!content) return;
    if ('str' in content) return 'text';
    // Asking for an editor's XML as an array would keep the editor from opening it.
    return 'type' in content && !kindOfType(content.type as object) ? undefined : 'array';
  }

  function rootAt(path: readonly Key[], kind: Kind, value: unknown): Place {
    const name = nameOf(path);
    let type = doc.share.get(name) as SharedType | undefined;
    if (type && type.constructor !== classes[kind]) {
      if (type.constructor !== Untyped) {
        return { kind: 'foreign', address: path, reason: `the root type there is no ${kind}` };
      }
      type = doc.get(name, classes[kind] as never) as SharedType;
    }
    const fits = kind === 'text' ? typeof value === 'string' : kindFor(value, path) === kind;
    const root = { path, name, defaults: fits ? value : ABSENT };
    return { kind, address: path, type, root } as SharedPlace;
  }

  // Every edit starts with the same steps among the root types, and finding them again would add a
  // tenth to its cost. They hold until the defaults change, or the document gains the type.
  const holders = new Map<readonly Key[], ObjectPlace>();
  let defaultsOfHolders: unknown;
  const isCurrent = ({ type, root }: SharedPlace): boolean =>
    type !== undefined || !doc.share.has(root!.name);

  function holderOf(top: readonly Key[]): ObjectPlace {
    if (defaultsOfHolders !== defaults.current()) holders.clear();
    defaultsOfHolders = defaults.current();
    const known = holders.get(top);
    if (known && isCurrent(known)) return known;
    const path = parentOf(top);
    const place = rootAt(path, 'object', fieldAt(defaultsOfHolders, path));
    // Only this program's own code can have opened it as something else.
    checkArgument(
      place.kind === 'object',
      'no other use of a root type',
      nameOf(path),
      'Rename it',
    );
    holders.set(top, place);
    return place;
  }

  const isTop = (path: readonly Key[]): boolean =>
    path.length === 1 || paths.some((shared) => startsWith(shared, path));

  /** The place of a key that was never written, in a root type. */
  function unwritten(path: readonly Key[], value: unknown): Place {
    let kind = kindFor(value, path);
    if (!kind && (typeof value === 'string' || isTop(path))) {
      const type = doc.share.get(nameOf(path));
      kind = type && guessKind(type);
    }
    return kind ? rootAt(path, kind, value) : { kind: 'vacant', address: path, value };
  }

  function child({ address: above, type, root }: ObjectPlace, key: Key): Place {
    const name = `${key}`;
    const address = childPath(above, key);
    const content = type?.get(name);
    if (content !== undefined || type?.has(name)) {
      const kind = root && pointedKind(content);
      if (!kind) return holding(content, address);
      return rootAt(address as Key[], kind, fieldOf(root.defaults, key));
    }
    if (!root || everHad(type, name)) return { kind: 'vacant', address, value: ABSENT };
    const known = root.found?.get(key);
    if (known && isCurrent(known)) return known;
    const place = unwritten(address as Key[], fieldOf(root.defaults, key));
    if ('root' in place) (root.found ??= new Map()).set(key, place);
    return place;
  }

  function keys({ type, root }: ObjectPlace): Key[] {
    const written = Array.from(type?.keys() ?? [], toKey);
    if (!root) return written;
    const given = isPlain(root.defaults) ? Object.keys(root.defaults).map(toKey) : [];
    const named = root.path.length ? [] : Array.from(doc.share.keys(), pathOf);
    const topLevel = named.flatMap((path) => (path?.length === 1 ? path : []));
    return [...new Set([...given, ...written, ...topLevel])];
  }

  function rootFor({ root }: ObjectPlace, key: Key, kind: Kind): SharedPlace | undefined {
    const path = root && childPath(root.path, key);
    if (!path || !isTop(path)) return;
    const value = fieldOf(root.defaults, key);
    // A root type has one kind for good, and others may be writing to the default's.
    if ((kindFor(value, path) ?? kind) !== kind) return;
    if (hasOtherKind(doc.share.get(nameOf(path)), kind)) return;
    const place = rootAt(path, kind, value);
    return place.kind === kind ? place : undefined;
  }

  return {
    classes,
    holderOf,
    top: (path) => (path.length ? child(holderOf(path), lastOf(path)!) : holderOf(path)),
    child,
    keys,
    holding,
    rootFor,
    open: (place) =>
      (place.type ??= doc.get(place.root!.name, classes[place.kind] as never) as never),
    kindFor,
  };
}
