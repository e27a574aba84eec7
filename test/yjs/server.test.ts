import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { WebsocketProvider } from 'y-websocket';
import { createClient } from './clients';

const HOST = '127.0.0.1';
const INITIAL = { board: { cards: {}, order: [] } };
const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });

async function findFreePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

let server;
let port;
const clients = [];

beforeAll(async () => {
  port = await findFreePort();
  server = spawn(process.execPath, ['node_modules/@y/websocket-server/src/server.js'], {
    env: { HOST, PORT: `${port}` },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  await new Promise((resolve, reject) => {
    server.stdout.once('data', resolve);
    server.once('exit', (code) => reject(new Error(`The server ended with code ${code}.`)));
  });
});

afterAll(() => {
  for (const { provider, doc } of clients) {
    provider.destroy();
    doc.destroy();
  }
  server?.kill();
});

function connect() {
  const client = createClient(INITIAL, { text: ['board.cards.*.notes'] });
  const provider = new WebsocketProvider(`ws://${HOST}:${port}`, 'garden', client.doc, {
    WebSocketPolyfill: WebSocket,
    // Otherwise clients in one process would reach each other without the server.
    disableBc: true,
  });
  clients.push({ ...client, provider });
  return clients.at(-1);
}

function addCard({ store }, id, card) {
  store.dispatch('board', ({ cards, order }) => {
    cards[id] = card;
    order.push(id);
  });
}

test('two clients and a late joiner agree through a server, across a cut connection', async () => {
  const [ann, ben] = [connect(), connect()];
  addCard(ann, 'dig', { notes: 'the bed', due: new Date(0) });
  await eventually(() => ben.store.get()).toEqual(ann.store.get());

  ben.provider.disconnect();
  addCard(ann, 'sow', { notes: '' });
  ann.store.set('board.cards.dig.notes', 'dig the bed');
  addCard(ben, 'weed', { notes: '' });
  ben.store.set('board.cards.dig.notes', 'the bed twice');

  const late = connect();
  await eventually(() => late.store.get()).toEqual(ann.store.get());
  expect(ben.store.get('board.order')).toEqual(['dig', 'weed']);

  ben.provider.connect();
  const cards = {
    dig: { notes: 'dig the bed twice', due: new Date(0) },
    sow: { notes: '' },
    weed: { notes: '' },
  };
  for (const { store } of clients) await eventually(() => store.get('board.cards')).toEqual(cards);
  expect(ann.store.get('board.order').toSorted()).toEqual(['dig', 'sow', 'weed']);
  for (const { store, errors } of clients)
    expect([store.get(), errors]).toEqual([ann.store.get(), []]);
});
