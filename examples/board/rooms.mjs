// The Yjs server behind `?room=`. It keeps rooms in memory and asks for no password, so it is for
// your own machine only. Browsers keep a copy of each room, and refill it after a restart.

import { docs, setupWSConnection } from '@y/websocket-server/utils';
import { WebSocketServer } from 'ws';

/** Has an HTTP server take WebSockets at `/rooms/<name>`, for as long as it runs. */
export function serveRooms(server) {
  const sockets = new WebSocketServer({ noServer: true });
  const rooms = new Set();

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const [, docName] = /^\/rooms\/([^?]+)/.exec(request.url) ?? [];
    if (!docName) return socket.end('HTTP/1.1 404 Not Found\r\n\r\n');
    // A browser lets a page of any site open a WebSocket to this machine, but says which site.
    const { origin, host } = request.headers;
    if (origin && origin !== `http://${host}`) return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');

    sockets.handleUpgrade(request, socket, head, (client) => {
      client.on('error', () => client.terminate());
      rooms.add(docName);
      setupWSConnection(client, request, { docName });
    });
  });

  // Each room has a timer, which would keep the process alive.
  server.on('close', () => {
    for (const name of rooms) {
      docs.get(name)?.destroy();
      docs.delete(name);
    }
  });
}
