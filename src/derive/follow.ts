import { refusal } from '../error';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import {
  listen,
  sameOutcome,
  type Derivation,
  type Input,
  type Outcome,
  type ReadableLike,
} from './source';

const MAX_ROUNDS = 100;

type Origin = Input['origin'];
type KeyLists = (readonly Key[])[];

/** Each store behind a derivation with the paths read from it, and each other readable with none. */
function inputsOf(derivation: Derivation): Map<Origin, KeyLists> {
  const inputs = new Map<Origin, KeyLists>();
  const reached = new Set([derivation]);
  for (const { basis, readings } of reached) {
    for (const [source] of basis ?? readings) {
      if (!source.origin) reached.add(source);
      else {
        if (!inputs.has(source.origin)) inputs.set(source.origin, []);
        if (source.keys) inputs.get(source.origin)!.push(source.keys);
      }
    }
  }
  return inputs;
}

/**
 * Calls `listener` now and with each new outcome of a derivation.
 *
 * It listens to the inputs themselves, not to the computeds in between, with one connection to each
 * store. So a commit wakes it once, and the store orders it and takes its errors like any listener's.
 */
export function follow(derivation: Derivation, listener: (outcome: Outcome) => void): () => void {
  const links = new Map<Origin, () => void>();
  let seen: Outcome | undefined;
  let ended = false;
  let busy = false;
  let again = false;

  function connect(store: AnyStore, paths: KeyLists): () => void {
    let first: KeyLists | undefined = paths;
    return store.connect(({ subscribe }) => {
      const track = (keyLists: KeyLists): void => keyLists.forEach((keys) => subscribe(keys));
      if (first) track(first);
      else update(1, store, track);
      first = undefined;
    });
  }

  function link(caller?: AnyStore, track?: (paths: KeyLists) => void): void {
    const inputs = inputsOf(derivation);
    for (const [origin, stop] of links) {
      // Other stores are connected afresh, so that each compares with the values just read.
      if (!inputs.has(origin) || (inputs.get(origin)!.length && origin !== caller)) {
        links.delete(origin);
        stop();
      }
    }
    for (const [origin, paths] of inputs) {
      if (origin === caller) track!(paths);
      else if (paths.length) links.set(origin, connect(origin as AnyStore, paths));
      else if (!links.has(origin)) {
        links.set(
          origin,
          listen(origin as ReadableLike<unknown>, () => update()),
        );
      }
    }
  }

  function update(round = 1, caller?: AnyStore, track?: (paths: KeyLists) => void): void {
    // A change made from in here waits its turn, so that the listener is never entered twice.
    again = busy;
    if (busy || ended) return;
    busy = true;
    try {
      const outcome = derivation.refresh();
      if (!ended) link(caller, track);
      if (round > MAX_ROUNDS) {
        again = false;
        const expected = `listeners to stop writing within ${MAX_ROUNDS} rounds`;
        throw refusal('CYCLE', expected, round, 'Write only on a real change');
      }
      if (!again && !ended && !sameOutcome(seen, outcome)) listener((seen = outcome));
    } finally {
      busy = false;
      if (again) update(round + 1);
    }
  }

  function end(): void {
    ended = true;
    links.forEach((stop) => stop());
    links.clear();
  }

  try {
    update();
  } catch (error) {
    // The caller never gets the function that would end it.
    end();
    throw error;
  }
  return end;
}
