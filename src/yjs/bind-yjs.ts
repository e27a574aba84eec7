import type { Path } from '../path/types';
import { checkStore } from '../store/is-store';
import type { AnyStore, Store } from '../store/types';
import type { Binding } from './binding';
import { createGaps, noteChange } from './gaps';
import { createDefaults } from './layout/defaults';
import { createPlaces } from './layout/places';
import { checkDoc, type Transaction } from './layout/yjs';
import { createReceiver } from './receive/receiver';
import { checkCommit, checkWrite } from './send/scope';
import { createSender } from './send/sender';
import { readSettings } from './settings';
import type { YjsDoc, YjsOptions } from './types';

/**
 * Keeps the store and a Yjs document in step, and so the store and every machine that the
 * document's providers reach. What the store was created with are defaults, which never overwrite
 * shared data. Returns the function that stops.
 *
 * @example
 * const stop = bindYjs(store, doc, { paths: ['cards'], text: ['cards.*.notes'] });
 */
export function bindYjs<S, const M extends readonly Path[] = readonly []>(
  store: Store<S>,
  doc: YjsDoc,
  options?: YjsOptions<S, M>,
): () => void;
export function bindYjs(store: AnyStore, doc: unknown, options: YjsOptions = {}): () => void {
  checkStore(store);
  checkDoc(doc);
  const settings = readSettings(options);
  const state = store.get();
  checkWrite(settings.paths, [], store.initial);
  checkWrite(settings.paths, [], state, store.initial);

  const defaults = createDefaults(doc, store.initial);
  const places = createPlaces(doc, settings, defaults);
  const gaps = createGaps();
  const binding: Binding = { store, doc, settings, defaults, places, gaps, views: new WeakMap() };
  const sender = createSender(binding);
  const receiver = createReceiver(binding);

  function onTransaction(transaction: Transaction): void {
    if (transaction.origin !== store) receiver.hear(transaction);
  }

  const stopChecking = store.beforeCommit(({ changes }) => {
    checkCommit(binding, changes);
    receiver.expectCommit();
  });
  const stopSending = store.onCommit(
    ({ changes }) => {
      sender.send(changes);
      receiver.catchUp();
    },
    { exact: true },
  );
  const stop = (): void => {
    stopChecking();
    stopSending();
    receiver.stop();
    doc.off('afterTransaction', onTransaction);
    doc.off('destroy', stop);
  };
  doc.on('afterTransaction', onTransaction);
  doc.on('destroy', stop);

  receiver.readDefaults();
  noteChange(gaps, []);
  if (state !== store.initial) sender.offer(state);
  receiver.catchUp();
  return stop;
}
