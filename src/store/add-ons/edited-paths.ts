import { mistake } from '../../mistakes';
import type { Keys } from '../../path/keys';
import type { Observer } from '../dispatcher';
import { engineOf } from '../engine';
import type { CoreStore, Store } from '../types';

/**
 * Tells `listener` where each commit has edited, apart from the writes that have the origin `own`.
 * It serves an add-on that needs no more of `onCommit`, and would be far larger with that.
 */
export function onEditedPaths(
  store: CoreStore,
  own: unknown,
  listener: (paths: Keys[]) => void,
): () => void {
  const observers = engineOf(store)?.observers;
  if (!observers) {
    if (!('onCommit' in store)) throw mistake('INVALID_ARGUMENT', 'otherCoreStore', []);
    if (!(store as Partial<Store>).kindOf) throw mistake('INVALID_ARGUMENT', 'olderStore', []);
    return (store as Store).onCommit(
      ({ changes }) =>
        listener(changes.flatMap(({ origin, path }) => (origin === own ? [] : [path]))),
      { exact: true },
    );
  }
  const observer: Observer<Keys[]> = {
    describe: ({ writes }) =>
      writes.flatMap(({ origin, edits }) => (origin === own ? [] : edits.map(({ path }) => path))),
    hear: listener,
  };
  observers.add(observer);
  return () => observers.delete(observer);
}
