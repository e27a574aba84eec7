// Rewrites the unsaved edits to follow those of other writers that have arrived.

import { diff } from '../../changes/diff';
import { writing, type Edit } from '../../changes/edit';
import { isPlain } from '../../path/container';
import { idOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { groupBy, idsAlong, nameOf, valueAfter, type SavedEdit } from '../log/edits';
import type { News } from '../log/log';
import { createMerge } from '../log/merge';
import { viewOf, type Baseline } from './baseline';
import { PARSED_APART } from './comparison';
import type { Outbox } from './outbox';

/** Whether the two lists give the same result in either order, just as they are. */
function areIndependent(first: readonly SavedEdit[], second: readonly SavedEdit[]): boolean {
  const reached = new Set(first.map(({ path }) => idOf(path)));
  const passed = new Set(first.flatMap(({ path }) => idsAlong(path)));
  return second.every(
    ({ path }) => !passed.has(idOf(path)) && !idsAlong(path).some((id) => reached.has(id)),
  );
}

/** Edits that would have had the effect that rebuilding an entry had. */
function editsBehind(baseline: Baseline, name: string, news: News, mine: SavedEdit[]): SavedEdit[] {
  const { before, replaced } = news.rebuilt.get(name)!;
  const [old, now] = [before, baseline.stored.get(name)].map((entry) =>
    viewOf(baseline, name, entry),
  );
  // Where this writer made a missing parent, another that made it too has replaced nothing.
  const opened = new Set(mine.filter(({ op }) => op === 'open').map(({ path }) => idOf(path)));
  const isParent = (edit: Edit): boolean =>
    isPlain(valueAfter(edit)) && opened.has(idOf(edit.path));
  const edits = diff([toKey(name)], old, now, PARSED_APART).filter((edit) => !isParent(edit));
  return [...edits, ...replaced.map((path) => writing(path, undefined))];
}

/** Gives the entries in which the two met, where the store cannot simply be given the others' edits. */
export function rebase(baseline: Baseline, outbox: Outbox, news: News): Set<string> {
  const met = new Set<string>();
  if (!outbox.commits.length) return met;
  const merge = createMerge<'mine' | 'theirs'>();
  const arrived = groupBy(news.edits, nameOf);
  for (const [name, mine] of groupBy(outbox.edits(), nameOf)) {
    const isRebuilt = news.rebuilt.has(name);
    const theirs = isRebuilt ? editsBehind(baseline, name, news, mine) : arrived.get(name);
    if (!theirs || (!isRebuilt && areIndependent(theirs, mine))) continue;
    met.add(name);
    for (const edit of theirs) merge(edit, 'theirs');
  }
  if (met.size) outbox.rewrite((edit) => (met.has(nameOf(edit)) ? merge(edit, 'mine') : edit));
  return met;
}
