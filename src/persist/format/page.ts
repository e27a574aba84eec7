import { isPlain, type Container } from '../../path/container';
import { isEmpty, type Entry } from '../edits/tree';
import { ABSENT, assign, child, type Keys } from '../edits/values';
import {
  FORMAT,
  hasOnly,
  isCounts,
  isPath,
  isWhole,
  readFields,
  writeFields,
  type Counts,
  type Serializer,
} from './fields';
import { toTrace, type Trace } from './trace';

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
  /** The records that are folded into it. */
  readonly through: Counts;
  /** The last few, for a writer that missed their records. */
  readonly replaced: readonly Replacement[];
  /** Of recent saves that have no record, for a writer that had not seen them. */
  readonly traces?: readonly Trace[];
  readonly entries: ReadonlyMap<string, Entry>;
  /** As it is stored, which tells whether a page has changed without parsing it. */
  readonly text: string;
}

/**
 * A page goes on naming writers that have left, in case one still remembers a record that it folded
 * and would take it to be lost. It names this many at most, and none once the page before it is old.
 */
export const FORMER_WRITERS = 12;
/** How long a writer remembers such a record, in ms. */
export const MEMORY = 5000;

const FIELDS = [
  'format',
  'version',
  'time',
  'through',
  'replaced',
  'traces',
  'gone',
  'removed',
  'state',
];

const isReplacement = (value: unknown): value is Replacement =>
  Array.isArray(value) && isWhole(value[0]) && isPath(value[1]);

export function toPage(fields: unknown, text: string): Page | false {
  if (!hasOnly(fields, FIELDS) || fields.format !== FORMAT) return false;
  const { version, time, through, replaced = [], gone = [], removed = {}, state } = fields;
  if (!isWhole(version) || !isWhole(time) || !isCounts(through)) return false;
  if (!Array.isArray(replaced) || !replaced.every(isReplacement)) return false;
  if (!Array.isArray(gone) || !isPlain(removed) || !isPlain(state)) return false;
  const traces = Array.isArray(fields.traces) ? fields.traces.map(toTrace) : undefined;
  if ('traces' in fields && !traces?.every(Boolean)) return false;
  const entries = new Map<string, Entry>();
  for (const name of [...Object.keys(state), ...Object.keys(removed), ...gone.map(String)]) {
    entries.set(name, { value: child(state, name), removed: child(removed, name) });
  }
  return { version, time, through, replaced, traces: traces as Trace[] | undefined, entries, text };
}

export const parsePage = (text: string, serializer: Serializer): Page | false =>
  toPage(readFields(text, serializer), text);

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
  assign(fields, 'traces', traces?.length ? traces : ABSENT);
  assign(fields, 'gone', gone.length ? gone : ABSENT);
  assign(fields, 'removed', Object.keys(removed!).length ? removed : ABSENT);
  assign(fields, 'state', state);
  return { ...page, text: writeFields(fields, serializer, (path) => path.slice(1)) };
}
