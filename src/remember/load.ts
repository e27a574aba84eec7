import type { StoreError } from '../error';
import { ABSENT } from '../persist/values';
import { fault } from '../persist/fault';
import type { Item } from '../persist/remembered';
import type { Report } from '../persist/types';
import type { CoreStore } from '../store/types';
import { compare, type Entries } from './entries';
import { withChanges } from './merge';

/**
 * Brings what is new in `item` into the store as one commit, beneath the user's unsaved changes. A
 * top-level key that the store refuses is reported and left as it is. `entries` is the origin.
 */
export function loadItem(
  store: CoreStore,
  entries: Entries,
  item: Item,
  type: string,
  report: Report,
): void {
  let arrivals = entries.at([], item).map((entry) => ({ entry, ...compare(entry, item) }));
  let isCommitted = false;

  function write(): void {
    for (const { entry, next } of arrivals) {
      const before = entries.read(entry);
      // Merged once more, so that what is excluded stays, and what is equal keeps its identity.
      const after = withChanges(before, entry.value, next);
      if (Object.is(before, after)) continue;
      if (after === ABSENT) store.unset(entry.path);
      else store.set(entry.path, after);
    }
  }

  function onEnd(committed: boolean): void {
    isCommitted = committed;
    for (const { entry, base, shown } of committed ? arrivals : []) {
      entries.refresh(Object.assign(entry, { base, seen: shown }));
    }
  }

  while (arrivals.length) {
    try {
      return store.batch(write, { meta: { type, history: false }, origin: entries, onEnd });
    } catch (cause) {
      if (isCommitted) {
        return report(fault('LISTENERS_FAILED', 'call a listener', cause, 'The load stands'));
      }
      const { code, path, matches = [path] } = Object(cause) as Partial<StoreError>;
      report(code ? (cause as StoreError) : fault('LOAD_FAILED', 'load', cause, 'It stays stored'));
      const keys = new Set(matches.map((match) => match?.[0]));
      const refused = arrivals.filter(({ entry }) => keys.has(entry.path[0]));
      for (const { entry, shown } of refused) entry.seen = shown;
      // A rule on the whole state names no key to leave out.
      arrivals = refused.length ? arrivals.filter(({ entry }) => !keys.has(entry.path[0])) : [];
    }
  }
}
