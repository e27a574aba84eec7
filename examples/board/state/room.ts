import { createStore, cursor, type Store } from 'espalier';
import { bindYjs } from 'espalier/yjs';
import { IndexeddbPersistence } from 'y-indexeddb';
import { WebsocketProvider } from 'y-websocket';
import { Doc } from 'yjs';
import type { Connection } from './connection';
import type { State } from './state';

/** Shares the cards with everyone in a room of the Yjs server at `address`. */
export function joinRoom(store: Store<State>, address: string, room: string): Connection {
  const doc = new Doc();
  bindYjs(store, doc, { paths: ['cards'] });
  // The document is saved instead of the store, so that edits made offline still merge later.
  const saved = new IndexeddbPersistence(`board-room-${room}`, doc);
  const socket = new WebsocketProvider(address, encodeURIComponent(room), doc);

  const link = createStore<{ status: 'online' | 'offline' }>({ status: 'offline' });
  socket.on('sync', (synced) => link.set('status', synced ? 'online' : 'offline'));
  return { ready: saved.whenSynced, status: cursor(link, 'status') };
}
