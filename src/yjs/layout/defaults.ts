/**
 * The document holds only what was written, and each client lays that over the defaults. So that a
 * client with other defaults sees more than the edited fields of a default row, the first write on
 * a default also publishes it. Published defaults win over a client's own, and older over newer.
 */
import { ABSENT } from '../../changes/absent';
import { equal } from '../../changes/equal';
import { isContainer, isPlain, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { decode, encode } from '../../persist/codec';
import { DEFAULTS, hash } from './names';
import { checkValue, fieldAt, fieldOf } from './values';
import type { Doc } from './yjs';

export interface Defaults {
  /** The defaults that the store has been brought in step with. */
  current(): unknown;
  /** Takes in what has been published, and tells whether that has changed the defaults. */
  refresh(onFault: (cause: unknown) => void): boolean;
  /** Publishes this client's default for `path`, unless that would tell others nothing. */
  publish(path: readonly Key[]): void;
}

/** `over`, with the fields that it lacks taken from `under`, at any depth. */
function lay(under: unknown, over: unknown): unknown {
  if (over === ABSENT) return under;
  // A default such as `null` must not hide what others have written in a default container.
  if (isContainer(under) && !isContainer(over)) return under;
  if (!isPlain(under) || !isPlain(over)) return over;
  const keys = new Set([...Object.keys(under), ...Object.keys(over)]);
  return Object.fromEntries(
    Array.from(keys, (key) => [key, lay(fieldOf(under, key), fieldOf(over, key))]),
  );
}

function readEntry(entry: unknown): { rank: number; state: Container } {
  const [rank, text] = Array.isArray(entry) ? entry : [];
  const state = Number.isInteger(rank) && typeof text === 'string' && decode(text);
  if (!isPlain(state)) throw Error('an entry is no rank with an object');
  checkValue(state, []);
  return { rank, state };
}

const isEmpty = (value: unknown): boolean => isContainer(value) && !Object.keys(value).length;

export function createDefaults(doc: Doc, own: unknown): Defaults {
  let published: unknown = ABSENT;
  let current = own;

  function refresh(onFault: (cause: unknown) => void): boolean {
    if (!doc.share.has(DEFAULTS)) return false;
    const map = doc.getMap(DEFAULTS);
    const entries = [...map.keys()].sort().flatMap((key) => {
      try {
        return [readEntry(map.get(key))];
      } catch (cause) {
        onFault(cause);
        return [];
      }
    });
    entries.sort((a, b) => a.rank - b.rank);
    published = entries.reduce<unknown>((older, { state }) => lay(state, older), ABSENT);
    const next = lay(own, published);
    if (equal(next, current)) return false;
    current = next;
    return true;
  }

  function publish(path: readonly Key[]): void {
    const value = fieldAt(own, path);
    // A top-level root type is found by its name alone.
    if (path.length === 1 && isEmpty(value)) return;
    const known = fieldAt(published, path);
    if (equal(lay(value, known), known)) return;
    const text = encode(path.reduceRight((inner, key) => ({ [key]: inner }), value));
    const map = doc.getMap(DEFAULTS);
    const key = hash(text).toString(36);
    if (!map.has(key)) map.set(key, [map.size, text]);
  }

  return { current: () => current, refresh, publish };
}
