import { isPlain, type Container } from '../../../path/container';
import { checkFields, isWhole } from '../../fields';
import { ABSENT, assign, child, type Keys } from '../../values';
import { isEmpty, type Entries, type Entry } from '../tree';
import {
  FORMAT,
  isCounts,
  isPath,
  isTime,
  listOf,
  optional,
  readFields,
  writeFields,
  type Counts,
  type Serializer,
} from './fields';
import { formatTrace, toTrace, type Trace } from './record';

/** When a container was replaced, which no comparison of its values could tell afterwards. */
export type Replacement = readonly [time: number, path: Keys];

/**
 * Entries as they stood at one moment. A page usually has one. It has several when they had to
 * change together and there was no room for a record, since one item is written whole or not at all.
 */
export interface Page {
  readonly version: number;
  /** Of two pages that have an entry, the later counts. It is 0 for an entry of format 1. */
  readonly time: number;
  /** The records whose edits it has. */
  readonly through: Counts;
  /** The last few, for a writer that missed their records. */
  readonly replaced: readonly Replacement[];
  /** Of recent saves that have no record, for a writer that had not seen them. */
  readonly traces: readonly Trace[];
  readonly entries: Entries;
  /** As it is stored, which tells whether a page has changed without parsing it. */
  readonly text: string;
}

/**
 * A page goes on naming writers that have left, in case one still remembers a record that it put in
 * and would take it to be lost. It names this many at most, and none once the page before it is old.
 */
export const FORMER_WRITERS = 12;
/** How long a writer remembers such a record, in ms. */
export const MEMORY = 5000;

export const BLANK_PAGE = { version: 0, time: 0, through: {}, replaced: [], traces: [] };

const isReplacement = (value: unknown): boolean =>
  Array.isArray(value) && isWhole(value[0]) && isPath(value[1]);

export function toPage(fields: unknown, text: string): Page {
  checkFields(fields, {
    format: (format) => format === FORMAT,
    version: isWhole,
    time: isTime,
    through: isCounts,
    replaced: optional(listOf(isReplacement)),
    traces: optional(Array.isArray),
    gone: optional(Array.isArray),
    removed: optional(isPlain),
    state: isPlain,
  });
  const { state, removed = {}, gone = [], traces = [] } = fields;
  const { version, time, through, replaced = [] } = fields as unknown as Page;
  const entries = new Map<string, Entry>();
  for (const name of [...[state, removed].flatMap(Object.keys as () => []), ...(gone as [])]) {
    entries.set(String(name), { value: child(state, name), removed: child(removed, name) });
  }
  return { version, time, through, replaced, traces: (traces as []).map(toTrace), entries, text };
}

export const parsePage = (text: string, serializer: Serializer): Page =>
  toPage(readFields(text, serializer), text);

/** The page in `text`, if it holds one. */
export function pageIn(text: string, serializer: Serializer): Page | undefined {
  try {
    return parsePage(text, serializer);
  } catch {
    return undefined;
  }
}

export function formatPage(page: Omit<Page, 'text'>, serializer: Serializer): Page {
  const { version, time, through, replaced, traces, entries } = page;
  const [state, removed]: Container[] = [{}, {}];
  const gone: string[] = [];
  for (const [name, entry] of entries) {
    assign(state!, name, entry.value);
    assign(removed!, name, entry.removed);
    if (isEmpty(entry)) gone.push(name);
  }
  const fields = { format: FORMAT, version, time, through };
  assign(fields, 'replaced', replaced.length ? replaced : ABSENT);
  assign(fields, 'traces', traces.length ? traces.map(formatTrace) : ABSENT);
  assign(fields, 'gone', gone.length ? gone : ABSENT);
  assign(fields, 'removed', Object.keys(removed!).length ? removed : ABSENT);
  assign(fields, 'state', state);
  return { ...page, text: writeFields(fields, serializer, (path) => path.slice(1)) };
}
