// Follows a storage that was found emptied. If another writer did it, that was a sign-out, perhaps,
// and the store goes back to its defaults. If this tab did, or the data was just lost, the state stays.

import { toKey } from '../../path/parse';
import { nameOf, namesOf } from '../log/edits';
import type { News } from '../log/log';
import { edited, entryOf } from '../log/tree';
import { put } from '../values';
import { releaseUnstored, viewOf, type Baseline } from './baseline';
import type { Outbox, Unsaved } from './outbox';

/** Forgets the unsaved edits of the user's data, which must not undo a sign-out. */
function dropUnsaved(outbox: Outbox, { rebuilt }: News): Unsaved[] {
  const dropped = outbox.commits.filter(({ edits }) =>
    edits.some((edit) => rebuilt.has(nameOf(edit))),
  );
  outbox.remove(dropped);
  return dropped;
}

/** Has the entries in `news` go back to their defaults, once that is received. */
export function signOut(baseline: Baseline, outbox: Outbox, news: News): void {
  dropUnsaved(outbox, news);
  const roots = [...news.rebuilt.keys()].flatMap((name) =>
    baseline.selection.rootsAt([toKey(name)]),
  );
  releaseUnstored(
    baseline,
    roots.map((path) => ({ path })),
  );
}

/** Has the store keep what was stored. This tab's own clear also takes the writes before it. */
export function keepState(baseline: Baseline, outbox: Outbox, news: News): void {
  const { rebuilt, emptied } = news;
  const edits = (emptied === 'own' ? dropUnsaved(outbox, news) : []).flatMap(({ edits }) => edits);
  for (const name of new Set([...rebuilt.keys(), ...namesOf(edits)])) {
    const value = viewOf(baseline, name, rebuilt.get(name)?.before ?? baseline.stored.get(name));
    baseline.unstored = put(baseline.unstored, [name], edited(name, entryOf(value), edits).value);
  }
}
