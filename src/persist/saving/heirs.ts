/** Format 2 has other names than format 1. What a user has set up for a file passes to its heir. */
import { keysOfOldName, oldIndexesOf, oldNameOf } from '../format/format-1';
import type { Session } from '../session';

/** The items that hold what the item `id` of format 1 did, and nothing that another did. */
function heirsOf({ key, ids, replica }: Session, id: string): string[] {
  const copy = oldIndexesOf(key).indexOf(id);
  if (copy >= 0) return [ids.catalogs[copy]!];
  const { old, pages } = replica.contents;
  const name = id.slice(`${key}@`.length);
  if (!old?.has(name) || id !== `${key}@${name}`) return [];
  if (!name) return old.size > 1 ? [] : [...pages.get(id)!.entries.keys()].map(ids.page);

  // Where several files become one, the mode of one could lay another's secret open.
  const top = keysOfOldName(name)[0]!;
  const outer = oldNameOf([top]);
  const sharesHeir = (other: string): boolean =>
    other !== name && (!other || other === outer || other.startsWith(`${outer}.`));
  return [...old.keys()].some(sharesHeir) ? [] : [ids.page(`${top}`)];
}

/** Comes just before the item `id` is removed, and does nothing unless that is of format 1. */
export function handOver(session: Session, id: string): void {
  try {
    session.extras.handOver?.(id, heirsOf(session, id));
  } catch {
    // The heir has the data, as a new file. A read-only target must not hold up the upgrade.
  }
}
