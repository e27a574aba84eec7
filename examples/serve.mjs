// Serves the examples and the built package: `npm run examples`. PORT chooses the port.

import { existsSync, realpathSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { serveRooms } from './board/rooms.mjs';

const EXAMPLES = fileURLToPath(new URL('./', import.meta.url));
const DIST = fileURLToPath(new URL('../dist/', import.meta.url));
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.svg': 'image/svg+xml',
};

/** The file that an address names, or `undefined` if it is malformed or outside the two folders. */
function fileAt(pathname) {
  const [, prefix, rest] = /^(\/dist(?=\/)|\/examples(?=\/)|)(.*)$/s.exec(pathname);
  const folder = prefix === '/dist' ? DIST : EXAMPLES;
  try {
    const file = join(folder, decodeURIComponent(rest));
    if (file.startsWith(folder)) return file.endsWith(sep) ? `${file}index.html` : file;
  } catch {
    return undefined;
  }
}

/** `main.js` is built from `main.jsx` or `main.tsx` on each request, so an edit needs only a reload. */
function sourceOf(file) {
  if (!file.endsWith('.js')) return undefined;
  return ['.jsx', '.tsx'].map((extension) => file.replace(/\.js$/, extension)).find(existsSync);
}

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'silent',
  });
  return outputFiles[0].contents;
}

async function answer(url) {
  const { pathname, search } = new URL(url, 'http://localhost');
  const file = fileAt(pathname);
  const found = file && (await stat(file).catch(() => undefined));
  if (found?.isDirectory()) {
    return { status: 302, headers: { location: `./${pathname.split('/').pop()}/${search}` } };
  }
  if (found) return { type: TYPES[extname(file)], body: await readFile(file) };
  const source = file && sourceOf(file);
  if (source) return { type: TYPES['.js'], body: await bundle(source) };
  return { status: 404, body: 'Not found.' };
}

/**
 * A server, not yet listening, with `dist` at `/dist/`, this folder at `/` and `/examples/`, and the
 * board's Yjs rooms at `/rooms/`.
 */
export function createExampleServer() {
  const server = createServer(async (request, response) => {
    const {
      status = 200,
      type = 'text/plain',
      headers,
      body,
    } = await answer(request.url).catch((error) => ({ status: 500, body: error.message }));
    response.writeHead(status, {
      'content-type': `${type}; charset=utf-8`,
      'cache-control': 'no-cache',
      ...headers,
    });
    response.end(body);
  });
  serveRooms(server);
  return server;
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

function main() {
  const port = Number(process.env.PORT || 8080);
  if (!Number.isInteger(port) || port < 0 || port > 65535) {
    return fail(`Expected PORT to be a number from 0 to 65535, got "${process.env.PORT}".`);
  }
  if (!existsSync(DIST)) return fail('The package has not been built. Run: npm run build');
  const server = createExampleServer();
  server.on('error', (error) => fail(`${error.message}. Choose another port with PORT.`));
  server.listen(port, '127.0.0.1', () => {
    console.log(`The examples are at http://127.0.0.1:${server.address().port}/`);
  });
}

const script = process.argv[1];
if (existsSync(script) && realpathSync(script) === fileURLToPath(import.meta.url)) main();
