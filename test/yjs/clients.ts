import { createStore } from 'espalier';
import { bindYjs } from 'espalier/yjs';
import * as Y from 'yjs';

/** A store on a document of its own, with the faults that it reports and its exact commits. */
export function createClient(initial, options = {}, { id, store: storeOptions } = {}) {
  const doc = new Y.Doc();
  if (id) doc.clientID = id;
  const store = createStore(initial, storeOptions);
  const errors = [];
  const commits = [];
  store.onCommit((commit) => commits.push(commit), { exact: true });
  const stop = bindYjs(store, doc, { onError: (error) => errors.push(error), ...options });
  return { doc, store, errors, commits, stop };
}

/** Someone who uses Yjs with no store. */
export const createPlainClient = () => ({ doc: new Y.Doc() });

/** Hands `to` all that `from` has and it lacks, as one update. */
export function deliver(from, to) {
  Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc, Y.encodeStateVector(to.doc)), 'network');
}

export function exchange(...clients) {
  for (const other of clients.slice(1)) deliver(other, clients[0]);
  for (const other of clients.slice(1)) deliver(clients[0], other);
}

/** Delivers each update at once, as a provider in the same process would. */
export function link(...clients) {
  exchange(...clients);
  for (const from of clients) {
    from.doc.on('update', (update, origin) => {
      if (origin === 'network') return;
      for (const to of clients) if (to !== from) Y.applyUpdate(to.doc, update, 'network');
    });
  }
}

/** Two clients with the same defaults. Which has the higher id decides who wins a conflict. */
export const createPair = (initial, options, ids = [1, 2]) =>
  ids.map((id) => createClient(initial, options, { id }));

export const EITHER_WINS = [{ ids: [1, 2] }, { ids: [2, 1] }];

/** A client that joins `other` now. */
export function join(other, initial, options) {
  const client = createClient(initial, options);
  deliver(other, client);
  return client;
}

/** What a commit did, as `op path` lines. */
export const stepsOf = ({ changes }) => changes.map(({ op, path }) => `${op} ${path.join('.')}`);
