import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { WebSocket } from 'ws';

let server, origin;
const withPort = (PORT) => ({ env: { ...process.env, PORT }, encoding: 'utf8' });

beforeAll(async () => {
  server = spawn(process.execPath, ['examples/serve.mjs'], withPort('0'));
  const [line] = await once(server.stdout, 'data');
  [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
});
afterAll(() => void server.kill());

it.each([
  ['/', 'text/html'],
  ['/style.css', 'text/css'],
  ['/table', 'text/html'],
  ['/examples/table/', 'text/html'],
  ['/table/main.js', 'text/javascript'],
  ['/board/main.js', 'text/javascript'],
  ['/dist/index.mjs', 'text/javascript'],
])('the example server gives %s as %s', async (path, type) => {
  const { status, headers } = await fetch(origin + path);
  expect([status, headers.get('content-type')]).toEqual([200, `${type}; charset=utf-8`]);
});

it.each(['/missing.js', '/..%2Fpackage.json', '/dist/..%2Fpackage.json', '/%', '/%00'])(
  'the example server has nothing at %s',
  async (path) => expect((await fetch(origin + path)).status).toBe(404),
);

it('the example server says what to do about a port that is taken, or is no number', () => {
  for (const port of [new URL(origin).port, 'eighty']) {
    const { status, stderr } = spawnSync(process.execPath, ['examples/serve.mjs'], withPort(port));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*PORT.*\n$/)]);
  }
});

/** A WebSocket to the server, once the server has greeted it. */
async function join(path, options) {
  const socket = new WebSocket(origin.replace('http', 'ws') + path, options);
  await once(socket, 'message');
  return socket;
}

it('the example server has rooms only at /rooms/, and only for its own pages', async () => {
  await expect(join('/board/')).rejects.toThrow('404');
  await expect(join('/rooms/a', { origin: 'http://other.example' })).rejects.toThrow('403');
  (await join('/rooms/a', { origin })).close();
});

it('the example server outlives a client that sends a malformed frame', async () => {
  const socket = await join('/rooms/a');
  socket.send('a client has to mask this', { mask: false });
  await once(socket, 'close');
  expect((await fetch(origin)).status).toBe(200);
});

// This ends the server, so it comes last.
it('the rooms stop with the example server', async () => {
  const socket = await join('/rooms/a');
  server.kill('SIGINT');
  await Promise.all([once(socket, 'close'), once(server, 'exit')]);
  await expect(join('/rooms/a')).rejects.toThrow('ECONNREFUSED');
});
