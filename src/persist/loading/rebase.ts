import { isPlain } from '../../path/container';
import { idOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { diff } from '../edits/diff';
import { areIndependent, nameOf, namesOf, type Edit } from '../edits/edit';
import { createMerge } from '../edits/merge';
import type { Session } from '../session';
import type { Arrival } from './replica';
import { viewOf } from './view';

/** Edits that would have had the effect that rebuilding an entry had. */
function editsBehind(session: Session, name: string, arrival: Arrival, mine: Edit[]): Edit[] {
  const { before, replaced } = arrival.rebuilt.get(name)!;
  const views = [before, session.replica.tree.get(name)].map((entry) =>
    viewOf(session, name, entry),
  );
  // Where this writer made a missing parent, another that made it too has replaced nothing.
  const opened = new Set(mine.filter(({ op }) => op === 'open').map(({ path }) => idOf(path)));
  const isParent = ({ path, value }: Edit): boolean => isPlain(value) && opened.has(idOf(path));
  return [
    ...diff([toKey(name)], views[0], views[1]).filter((edit) => !isParent(edit)),
    ...replaced.map((path): Edit => ({ op: 'set', path })),
  ];
}

/**
 * Rewrites the outbox to follow what has arrived. Gives the entries in which the two met, where the
 * store cannot simply be given the other writers' edits.
 */
export function rebase(session: Session, arrival: Arrival): Set<string> {
  const { outbox } = session;
  const mine = outbox.edits();
  const names = namesOf(mine);
  const met = new Set([...arrival.rebuilt.keys()].filter((name) => names.has(name)));
  const theirs = [...met].flatMap((name) => editsBehind(session, name, arrival, mine));
  for (const name of namesOf(arrival.edits)) {
    if (!names.has(name)) continue;
    const edits = arrival.edits.filter((edit) => nameOf(edit) === name);
    if (areIndependent(edits, mine)) continue;
    met.add(name);
    for (const edit of edits) theirs.push(edit);
  }
  if (!theirs.length) return met;

  const merge = createMerge<'mine' | 'theirs'>({ sees: () => false, isLater: () => false });
  for (const edit of theirs) merge(edit, 'theirs');
  outbox.rewrite((edit) => (met.has(nameOf(edit)) ? merge(edit, 'mine') : edit));
  return met;
}
