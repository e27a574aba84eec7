import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { store } from './board';
import type { Connection } from './state/connection';
import { saveCards } from './state/save';
import { App } from './ui/app';

async function connect(room: string | null): Promise<Connection> {
  if (!room) return saveCards(store, indexedDbStorage('board'));
  const { joinRoom } = await import('./state/room');
  return joinRoom(store, `${location.origin.replace('http', 'ws')}/rooms`, room);
}

async function main() {
  const room = new URLSearchParams(location.search).get('room');
  const { ready, status } = await connect(room);
  await ready;
  createRoot(document.getElementById('app')!).render(
    <StrictMode>
      <App room={room} status={status} />
    </StrictMode>,
  );
}

void main();
