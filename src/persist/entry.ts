import { checkArgument } from '../error';
import type { Container } from '../path/container';
import type { Key } from '../path/types';
import { isVersion } from './archive';
import { decode, encode } from './codec';
import { fault } from './fault';
import { keysOf } from './names';
import type { PersistOptions } from './types';
import { ABSENT, find, isPlain, put } from './values';

/** What is stored for one path. */
export interface Entry {
  version: number;
  /** `ABSENT` if the path does not exist. */
  value: unknown;
  /** The defaults that the value lacks, as `removedFrom` gives them. */
  removed: unknown;
}

type Serializer = PersistOptions['serializer'];

export function formatEntry(entry: Entry, keys: Key[], serializer: Serializer): string {
  const fields = Object.fromEntries(Object.entries(entry).filter(([, field]) => field !== ABSENT));
  if (!serializer) return encode(fields, (path) => [...keys, ...path.slice(1)]);
  try {
    const text = serializer.stringify(fields);
    checkArgument(typeof text === 'string', 'text from stringify', text);
    return text;
  } catch (cause) {
    throw fault('NOT_SERIALIZABLE', 'serialize', cause, 'Check the serializer', keys);
  }
}

export function parseEntry(text: string, serializer: Serializer): Entry | false {
  const fields = serializer ? serializer.parse(text) : decode(text);
  const entry = { value: ABSENT, removed: ABSENT, ...(fields as object) } as Entry;
  // A field of any other name is a slip of someone's editor, and may hold their data.
  return isVersion(entry.version) && Object.keys(entry).length === 3 && entry;
}

/** One field of all entries as one tree. An entry inside another is the newer, and wins. */
export function assemble(entries: Map<string, Entry>, field: 'value' | 'removed'): unknown {
  const root = entries.has('') ? entries.get('')![field] : ABSENT;
  const names = [...entries.keys()].filter(Boolean).sort();
  if (!names.length) return root;
  // The top level is changed in place, since copying it for each entry would be quadratic.
  const top: Container = Object.assign(Object.create(null), isPlain(root) && root);
  for (const name of names) {
    const [key, ...rest] = keysOf(name) as [Key, ...Key[]];
    top[key] = put(find(top, [key]), rest, entries.get(name)![field]);
    if (top[key] === ABSENT) delete top[key];
  }
  return { ...top };
}
