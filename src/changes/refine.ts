import { hasOwn, isObject, sameItems, type Container } from '../path/container';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { isEmpty, NOWHERE, type Arrangement } from './arrangement';
import { createGate, isCopy } from './comparable';
import type { Edit } from './edit';
import { arrangementOf, fillPlaces, haveOtherIds, match } from './match';

export interface RefineOptions {
  /** Replaces an object whole if its keys have changed their order. */
  keepsOrder?: boolean;
  /** Takes an unknown item in the place of another for an edit of it, unless their ids differ. */
  trustsPlaces?: boolean;
}

/** Made out here, so that it keeps only the keys alive and not the objects that had them. */
const keysAfter = (keys: string[], at: number) => (): string[] => keys.slice(at + 1);

/** Whether `edit` puts values in the place of others that they may be copies of. */
function hidesEdits(edit: Edit): boolean {
  if (edit.op !== 'arrange') return edit.op === 'replace' && isObject(edit.before);
  const { taken, placed } = edit;
  return taken.some(({ to }) => to === NOWHERE) && placed.some(({ from }) => from === NOWHERE);
}

/**
 * What `edits` did inside the values that they replaced whole; nothing if they are equal. Where `narrow`
 * looks for few changes, this looks for true ones: none leads from one item to another.
 */
export function refine(edits: Edit[], options: RefineOptions = {}): Edit[] {
  if (!edits.some(hidesEdits)) return edits;
  return edits.flatMap((edit) => (hidesEdits(edit) ? refineOne(edit, options) : edit));
}

function refineOne(edit: Edit, { keepsOrder, trustsPlaces }: RefineOptions): Edit[] {
  const edits: Edit[] = [];
  const mayEnter = createGate(edit.path);

  function compare(path: readonly Key[], before: unknown, after: unknown, inArray: boolean): void {
    if (isCopy(before, after)) return;
    if (mayEnter(path, before, after)) {
      if (Array.isArray(before)) return compareArrays(path, before, after as unknown[]);
      if (compareObjects(path, before as Container, after as Container)) return;
    }
    edits.push({ op: 'replace', path, before, after, inArray });
  }

  function compareItem(
    path: readonly Key[],
    before: unknown,
    after: unknown,
    isKnown: boolean,
  ): void {
    const isEdit = isKnown || (trustsPlaces && !haveOtherIds(before, after));
    if (isEdit) compare(path, before, after, true);
    else edits.push({ op: 'replace', path, before, after, inArray: true });
  }

  function compareArrays(path: readonly Key[], before: unknown[], after: unknown[]): void {
    const known = match(before, after);
    const sources = fillPlaces(known, before.length);
    rearrange(path, before, after, sources);
    sources.forEach((from, to) => {
      if (from === NOWHERE || Object.is(before[from], after[to])) return;
      compareItem([...path, to], before[from], after[to], known[to] !== NOWHERE);
    });
  }

  /** An item that goes and one that comes may be one and the same, as after `map` with a spread. */
  function compareSwapped(swap: Arrangement): void {
    const [before, after] = [swap.taken, swap.placed].map((items) =>
      items.map(({ value }) => value),
    );
    const sources = match(before!, after!);
    rearrange(swap.path, before!, after!, sources, swap);
    swap.placed.forEach(({ to, value }, at) => {
      if (sources[at] !== NOWHERE) compare([...swap.path, to], before![sources[at]!], value, true);
    });
  }

  function rearrange(...what: Parameters<typeof arrangementOf>): void {
    const arrangement = arrangementOf(...what);
    if (!isEmpty(arrangement)) edits.push(arrangement);
  }

  /** Gives `false` if only replacing the object will do. */
  function compareObjects(path: readonly Key[], before: Container, after: Container): boolean {
    const [oldKeys, newKeys] = [Object.keys(before), Object.keys(after)];
    const shared = oldKeys.filter((key) => hasOwn(after, key));
    const sharedNow = newKeys.filter((key) => hasOwn(before, key));
    if (keepsOrder && !sameItems(shared, sharedNow)) return false;

    const note = (op: 'add' | 'remove', key: string, at: number, keys: string[]): void => {
      edits.push({
        op,
        path: [...path, toKey(key)],
        before: op === 'add' ? undefined : before[key],
        after: op === 'add' ? after[key] : undefined,
        inArray: false,
        laterKeys: keysAfter(keys, at),
      });
    };
    oldKeys.forEach((key, at) => hasOwn(after, key) || note('remove', key, at, oldKeys));
    newKeys.forEach((key, at) => hasOwn(before, key) || note('add', key, at, newKeys));
    for (const key of shared) {
      if (Object.is(before[key], after[key])) continue;
      compare([...path, toKey(key)], before[key], after[key], false);
    }
    return true;
  }

  if (edit.op === 'arrange') compareSwapped(edit);
  else if (!edit.inArray) compare(edit.path, edit.before, edit.after, false);
  else compareItem(edit.path, edit.before, edit.after, match([edit.before], [edit.after])[0] === 0);
  return edits;
}
