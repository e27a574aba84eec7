// All that knows format 1, which kept one item for each path, named `key@.path`. Its items are read
// as pages with the time 0. Compaction then moves them to pages of their own, as there is room.

import { hasOwn, isPlain, type Container } from '../../path/container';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { checkFields, isWhole } from '../fields';
import type { Task } from '../tasks';
import { ABSENT, child, put, type Keys } from '../values';
import type { Contents } from './contents';
import { unwrap, WHOLE } from './edits';
import { anything, readFields, type Serializer } from './format/fields';
import { isBackup } from './format/names';
import { BLANK_PAGE, pageIn, toPage, type Page } from './format/page';
import { isFatal } from './items';
import type { LogParts } from './parts';
import { entryOf, NO_ENTRY, type Entry } from './tree';

interface OldEntry extends Entry {
  readonly version: number;
  readonly text: string;
}

/** An entry's name is its path with a dot before each key: ".user.name", or "" for the root. */
function isOldName(name: unknown): name is string {
  if (typeof name !== 'string' || name.includes('@') || isBackup(name)) return false;
  return name === '' || name.startsWith('.');
}

const oldNameOf = (keys: Keys): string =>
  keys
    .map((key) => '.' + `${key}`.replace(/[%.@]/g, (sign) => '%' + sign.charCodeAt(0).toString(16)))
    .join('');

const keysOf = (name: string): Key[] =>
  name
    .split('.')
    .slice(1)
    .map((key) => toKey(key.replace(/%(25|2e|40)/g, decodeURIComponent)));

const indexesOf = (key: string): string[] => [`${key}@index1`, `${key}@index2`];

export const oldBackupOf = (id: string, number: number): string => `${id}@corrupt${number}`;

function parseIndex(text: string): string[] {
  const names: unknown = JSON.parse(text.trim());
  if (Array.isArray(names) && names.every(isOldName)) return names;
  throw Error('it is no list of names');
}

/** The names in the index, or `undefined` if there is none, and those that there may be besides. */
function* findNames({ items, settings }: LogParts): Task<[string[] | undefined, string[]]> {
  const ids = indexesOf(settings.key);
  const texts = yield* items.get(ids);
  const names = ids.flatMap((id, at) => items.parse(id, texts[at], parseIndex) ?? []);
  const likely = settings.likelyPaths().map(unwrap).map(oldNameOf);
  return [texts.some((text) => text !== undefined) ? names : undefined, likely];
}

/** An item holds an entry of format 1, or a page that had no room anywhere else. */
function parseItem(text: string, serializer: Serializer): OldEntry | Page {
  const fields = readFields(text, serializer);
  if (hasOwn(fields, 'format')) return toPage(fields, text);
  checkFields(fields, { version: isWhole, value: anything, removed: anything });
  return { ...NO_ENTRY, ...fields, text } as OldEntry;
}

/** The top-level entries that a root entry comes to. */
function split({ value, removed }: Entry): Map<string, Entry> {
  if (value !== ABSENT && !isPlain(value)) return new Map([[WHOLE, entryOf(value)]]);
  const names = [value, removed].filter(isPlain).flatMap(Object.keys);
  return new Map(
    names.map((name) => [name, { value: child(value, name), removed: child(removed, name) }]),
  );
}

/**
 * The items as pages, by id. `texts` has them by name, and `pending` overrides it. An entry that
 * was spread over several items is whole in the page of each.
 */
function toPages(
  { items, settings: { key, serializer } }: LogParts,
  texts: ReadonlyMap<string, string>,
  pending: Readonly<Container> = {},
): Map<string, Page> {
  const pages = new Map<string, Page>();
  const old = new Map<string, OldEntry>();
  for (const name of new Set([...texts.keys(), ...Object.keys(pending).filter(isOldName)])) {
    const isPending = name in pending && !pageIn(texts.get(name) ?? '', serializer);
    const text = isPending ? ((pending[name] as string | null) ?? '') : texts.get(name);
    const item = items.parse(`${key}@${name}`, text, (text) =>
      isPending && !text ? { ...NO_ENTRY, version: 0, text } : parseItem(text, serializer),
    );
    if (item && 'entries' in item) pages.set(`${key}@${name}`, item);
    else if (item) old.set(name, item);
  }

  // An entry inside another is the newer, and wins.
  const entries = split(old.get('') ?? NO_ENTRY);
  const rootNames = [...entries.keys()];
  for (const name of [...old.keys()].filter((name) => name && old.get(name)!.text).sort()) {
    const [top, ...rest] = keysOf(name);
    const { value, removed } = old.get(name)!;
    const outer = entries.get(`${top}`) ?? NO_ENTRY;
    entries.set(`${top}`, {
      value: put(outer.value, rest, value),
      removed: put(outer.removed, rest, removed),
    });
  }

  for (const [name, { version, text }] of old) {
    const names = name ? [`${keysOf(name)[0]}`] : rootNames;
    const held = new Map(names.map((top) => [top, entries.get(top) ?? NO_ENTRY]));
    pages.set(`${key}@${name}`, { ...BLANK_PAGE, version, entries: held, text });
  }
  return pages;
}

/** Adds the items of format 1 to `found`. `listed` has the ids that are known to be there. */
export function* readFormat1(parts: LogParts, found: Contents, listed: string[]): Task {
  const { items, replica, settings } = parts;
  const prefix = settings.key + '@';
  const { header } = found;
  const names = listed.filter((id) => id.startsWith(prefix)).map((id) => id.slice(prefix.length));
  let [index, likely]: [string[] | undefined, string[]] = [undefined, []];
  try {
    if (!header?.only) [index, likely] = yield* findNames(parts);
  } catch (error) {
    // A storage that refuses "@" in a key holds nothing of format 1.
    if ((header && !header.page) || isFatal(error)) throw error;
  }
  const wanted = [...new Set([...(index ?? []), ...names, ...likely])].filter(isOldName);
  const texts = yield* items.get(wanted.map((name) => prefix + name));
  const old = new Map<string, string>();
  texts.forEach((text, at) => text !== undefined && old.set(wanted[at]!, text));
  if (!index && !old.size && !header?.pending) return;

  found.old = old;
  const previous = replica.contents;
  const isSame =
    previous.old?.size === old.size &&
    [...old].every(([name, text]) => previous.old!.get(name) === text) &&
    previous.headerText === found.headerText;
  for (const [id, page] of isSame ? previous.pages : toPages(parts, old, header?.pending)) {
    if (id.startsWith(prefix)) found.pages.set(id, page);
  }
  for (const id of [...old.keys()].map((name) => prefix + name).filter(items.isDamaged)) {
    found.damaged.add(id);
    if (previous.pages.has(id)) found.pages.set(id, previous.pages.get(id)!);
  }
}

/** Every id of format 1 that a storage which cannot list them may have. */
export function* findFormat1(parts: LogParts): Task<string[]> {
  const { contents, tree } = parts.replica;
  const { key } = parts.settings;
  try {
    const [index = [], likely] = yield* findNames(parts);
    const stored = tree.names().map((name) => oldNameOf([name]));
    const names = new Set([...index, ...likely, ...stored, ...(contents.old?.keys() ?? [])]);
    return [...[...names].map((name) => `${key}@${name}`), ...indexesOf(key)];
  } catch (error) {
    if (contents.old) throw error;
    return [];
  }
}

/** The items of format 2 that hold what the item `id` of format 1 did, and nothing that another did. */
function replacementsOf({ settings: { key }, ids, replica }: LogParts, id: string): string[] {
  const copy = indexesOf(key).indexOf(id);
  if (copy >= 0) return [ids.catalogs[copy]!];
  const { old, pages } = replica.contents;
  const name = id.slice(`${key}@`.length);
  if (!old?.has(name) || id !== `${key}@${name}`) return [];
  if (!name) return old.size > 1 ? [] : [...pages.get(id)!.entries.keys()].map(ids.page);

  // Where several files become one, the mode of one could lay another's secret open.
  const top = keysOf(name)[0]!;
  const outer = oldNameOf([top]);
  const isBeside = (other: string): boolean =>
    other !== name && (!other || other === outer || other.startsWith(`${outer}.`));
  return [...old.keys()].some(isBeside) ? [] : [ids.page(`${top}`)];
}

/** Comes just before the item `id` is removed, and does nothing unless that is of format 1. */
export function passPermissions(parts: LogParts, id: string): void {
  try {
    parts.extras.passPermissions?.(id, replacementsOf(parts, id));
  } catch {
    // The new file has the data. A read-only target must not hold up the upgrade.
  }
}

/** Once every entry of format 1 has a page, deletes the rest of that format, and gives `true`. */
export function* removeFormat1(parts: LogParts): Task<boolean> {
  const { items, replica, settings } = parts;
  const { contents } = replica;
  const prefix = settings.key + '@';
  for (const name of contents.old?.keys() ?? []) {
    const isReplaced = replica.pageOf(`${keysOf(name)[0]}`)?.time;
    const isBehind = `@${name}` in (contents.header?.behind ?? {});
    if (!contents.damaged.has(prefix + name) || !isReplaced || isBehind) continue;
    yield* items.set(prefix + name);
    contents.damaged.delete(prefix + name);
  }
  const isLeft =
    [...contents.pages.values()].some(({ time }) => !time) ||
    [...contents.damaged].some((id) => id.startsWith(prefix));
  if (!contents.old || isLeft || contents.header?.only) return false;
  for (const id of indexesOf(settings.key)) {
    passPermissions(parts, id);
    yield* items.set(id);
  }
  contents.old = undefined;
  return true;
}
