import type { Path } from '../path/types';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort } from '../signal';
import { storeForAddOn } from '../store/add-ons/methods';
import type { AnyStore, CoreStore, ExactCommit, EitherStore } from '../store/types';
import type { Binding } from './binding';
import { createGaps, noteChange } from './gaps';
import { createDefaults } from './layout/defaults';
import { createPlaces } from './layout/places';
import { checkDoc, type Doc, type Transaction } from './layout/yjs';
import { createReceiver } from './receive/receiver';
import { createTurns } from './receive/turns';
import { checkCommit, checkWrite } from './send/scope';
import { createSender } from './send/sender';
import { readSettings, type Settings } from './settings';
import type { YjsDoc, YjsOptions } from './types';

/**
 * Keeps the store and a Yjs document in step, and so the store and every machine that the
 * document's providers reach. What the store was created with are defaults, which never overwrite
 * shared data. Returns the function that stops.
 *
 * @example
 * const stop = bindYjs(store, doc, { paths: ['cards'], text: ['cards.*.notes'] });
 */
export function bindYjs<
  S,
  const M extends readonly Path[] = readonly [],
  const T extends readonly Path[] = readonly [],
>(store: EitherStore<S>, doc: YjsDoc, options?: YjsOptions<S, M, T>): () => void;
export function bindYjs(target: CoreStore, doc: YjsDoc, options: YjsOptions = {}): () => void {
  const store = storeForAddOn(target);
  checkDoc(doc);
  const settings = readSettings(options);
  if (hasAborted(options.signal)) return NOTHING_TO_STOP;
  return stopOnAbort(options.signal, bind(store, target, doc, settings));
}

function bind(store: AnyStore, origin: CoreStore, doc: Doc, settings: Settings): () => void {
  checkWrite(settings.paths, [], store.initial);
  checkWrite(settings.paths, [], store.get(), store.initial);

  const defaults = createDefaults(doc, store.initial);
  const places = createPlaces(doc, settings, defaults);
  // This may refuse the document, which has to come before anything is attached.
  settings.paths.forEach(places.holderOf);
  const gaps = createGaps();
  const binding: Binding = {
    store,
    origin,
    doc,
    settings,
    defaults,
    places,
    gaps,
    views: new WeakMap(),
  };
  const turns = createTurns(binding);
  const sender = createSender(binding);
  const receiver = createReceiver(binding, turns);
  let stage: 'starting' | 'running' | 'stopped' = 'starting';

  function onTransaction(transaction: Transaction): void {
    if (stage === 'running' && transaction.origin !== origin) receiver.hear(transaction);
  }

  function onCommit({ changes }: ExactCommit): void {
    if (stage !== 'running') return;
    sender.send(changes);
    receiver.catchUp();
  }

  function start(): void {
    if (stage === 'stopped') return;
    stage = 'running';
    receiver.readDefaults();
    noteChange(gaps, []);
    sender.offer(store.get());
    receiver.catchUp();
  }

  function stop(): void {
    stage = 'stopped';
    stopChecking();
    stopObserving();
    receiver.stop();
    doc.off('afterTransaction', onTransaction);
    doc.off('destroy', stop);
  }

  const stopChecking = store.beforeCommit(({ changes }) => {
    checkCommit(binding, changes);
    turns.expectCommit();
  });
  const stopObserving = store.onCommit(onCommit, { exact: true });
  doc.on('afterTransaction', onTransaction);
  doc.on('destroy', stop);
  turns.take(start);
  return stop;
}
