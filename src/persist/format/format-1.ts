/** Reads format 1, which kept one item for each path, named `key@.path`. Nothing writes it. */
import { isPlain, type Container } from '../../path/container';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { NO_ENTRY, type Entry } from '../edits/tree';
import { ABSENT, child, put, type Keys } from '../edits/values';
import { WHOLE } from '../scope';
import type { Task } from '../tasks';
import { hasOnly, isWhole, readFields, type Serializer } from './fields';
import type { Items } from './items';
import { isBackup } from './names';
import { toPage, type Page } from './page';

interface OldEntry extends Entry {
  readonly version: number;
}

/** An entry's name is its path with a dot before each key: ".user.name", or "" for the root. */
export function isOldName(name: unknown): name is string {
  if (typeof name !== 'string' || name.includes('@') || isBackup(name)) return false;
  return name === '' || name.startsWith('.');
}

export const oldNameOf = (keys: Keys): string =>
  keys
    .map((key) => '.' + `${key}`.replace(/[%.@]/g, (sign) => '%' + sign.charCodeAt(0).toString(16)))
    .join('');

export const keysOfOldName = (name: string): Key[] =>
  name
    .split('.')
    .slice(1)
    .map((key) => toKey(key.replace(/%(25|2e|40)/g, decodeURIComponent)));

export const oldIndexesOf = (key: string): string[] => [`${key}@index1`, `${key}@index2`];

export const oldBackupOf = (id: string, number: number): string => `${id}@corrupt${number}`;

function parseNames(text: string): string[] | false {
  const names: unknown = JSON.parse(text.trim());
  return Array.isArray(names) && names.every(isOldName) && names;
}

/** The names in the two copies of the index, or `undefined` if there is neither. */
export function* readOldIndex(items: Items, key: string): Task<string[] | undefined> {
  const ids = oldIndexesOf(key);
  const texts = yield* items.get(ids);
  const names = ids.flatMap((id, at) => items.parse(id, texts[at], parseNames) ?? []);
  return texts.some((text) => text !== undefined) ? names : undefined;
}

/** An item holds an entry of format 1, or a page that had no room anywhere else. */
function parseItem(text: string, serializer: Serializer): OldEntry | Page | false {
  const fields = readFields(text, serializer);
  if (!hasOnly(fields, ['version', 'value', 'removed'])) return toPage(fields, text);
  return isWhole(fields.version) && ({ ...NO_ENTRY, ...fields } as OldEntry);
}

/** The entries that a root entry comes to. */
function split({ value, removed }: Entry): Map<string, Entry> {
  if (value !== ABSENT && !isPlain(value)) return new Map([[WHOLE, { value, removed: ABSENT }]]);
  const names = [value, removed].filter(isPlain).flatMap(Object.keys);
  return new Map(
    names.map((name) => [name, { value: child(value, name), removed: child(removed, name) }]),
  );
}

/**
 * The items of format 1 as pages, by id. `texts` has them by name, and `pending` overrides it. An
 * entry that was spread over several items is whole in the page of each.
 */
export function toOldPages(
  items: Items,
  key: string,
  texts: ReadonlyMap<string, string>,
  pending: Readonly<Container>,
  serializer: Serializer,
): Map<string, Page> {
  const pages = new Map<string, Page>();
  const old = new Map<string, [OldEntry, string]>();
  for (const name of new Set([...texts.keys(), ...Object.keys(pending)])) {
    const id = `${key}@${name}`;
    let text = texts.get(name);
    const isPending = name in pending && !isPage(text, serializer);
    if (isPending) text = (pending[name] as string | null) ?? '';
    const read = (text: string): OldEntry | Page | false =>
      isPending && !text ? { ...NO_ENTRY, version: 0 } : parseItem(text, serializer);
    const item = items.parse(id, text, read);
    if (item && 'entries' in item) pages.set(id, item);
    else if (item) old.set(name, [item, text!]);
  }

  // An entry inside another is the newer, and wins.
  const entries = split(old.get('')?.[0] ?? NO_ENTRY);
  const rootNames = [...entries.keys()];
  for (const name of [...old.keys()].filter((name) => name && old.get(name)![1]).sort()) {
    const [top, ...rest] = keysOfOldName(name);
    const [{ value, removed }] = old.get(name)!;
    const outer = entries.get(`${top}`) ?? NO_ENTRY;
    entries.set(`${top}`, {
      value: put(outer.value, rest, value),
      removed: put(outer.removed, rest, removed),
    });
  }

  for (const [name, [{ version }, text]] of old) {
    const names = name ? [`${keysOfOldName(name)[0]}`] : rootNames;
    const held = new Map(names.map((top) => [top, entries.get(top) ?? NO_ENTRY]));
    pages.set(`${key}@${name}`, {
      version,
      time: 0,
      through: {},
      replaced: [],
      entries: held,
      text,
    });
  }
  return pages;
}

function isPage(text: string | undefined, serializer: Serializer): boolean {
  try {
    return text !== undefined && !!toPage(readFields(text, serializer), text);
  } catch {
    return false;
  }
}
