// Runs a suite in Chromium and, in `npm run test:all`, in Firefox. Pages are Puppeteer's, and use the built package.
//
//   describeInBrowsers('saving', ({ open, openScript, newProfile }) => {
//     it('shows a write in another tab', async () => {
//       const [one, two] = [await openScript(APP), await openScript(APP)];
//       await one.evaluate(() => store.set('n', 1));
//       await eventually(() => two.evaluate(() => store.get('n'))).toBe(1);
//     });
//   });
//
// Each test starts with an empty profile, which its tabs share. Every tab has a window of its own,
// so all are visible and none is throttled. An error that a page does not catch fails the test.
//
// A test file starts each browser once, however many suites it has. Firefox takes seconds to start,
// so prefer another suite to another file. To run one browser: `vitest run <file> -t Chromium`.

import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { RUNS_ALL } from '../all';
import { BROWSER_NAMES, describeMissing, findBrowser, launchBrowser } from './launch.mjs';

const PATIENCE_MS = 30_000;
const BLANK = '<!doctype html><title>blank</title><link rel="icon" href="data:,"><body>';

/** Like `expect`, for what a page will show soon: `await eventually(read).toEqual(value)`. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 20 });

/** The text of each match of a CSS selector. `$$eval` would make a slow handle for every one. */
export const textsOf = (page, selector) =>
  page.evaluate(
    (selector) => Array.from(document.querySelectorAll(selector), (match) => match.textContent),
    selector,
  );

/** Replaces the text of a field as pasting does, with one `input` event, and leaves it focused. */
export async function fill(page, selector, text) {
  await page.waitForSelector(selector);
  await page.$eval(selector, (field) => (field.focus(), field.select()));
  if (text) await page.evaluate((text) => document.execCommand('insertText', false, text), text);
  else await page.keyboard.press('Delete');
}

/** Presses a key while holding others: `press(page, 'Control', 'z')`. */
export async function press({ keyboard }, ...keys) {
  for (const key of keys) await keyboard.down(key);
  for (const key of keys.reverse()) await keyboard.up(key);
}

/** One classic script made of `source`, which may have JSX, and what it imports. */
export async function bundle(source) {
  const { outputFiles } = await build({
    stdin: { contents: source, loader: 'jsx', resolveDir: process.cwd() },
    bundle: true,
    write: false,
    jsx: 'automatic',
    logLevel: 'error',
  });
  return outputFiles[0].text;
}

/** The sources given to `openScript`, and their bundles. A page's address has its index. */
const scripts = [];

async function answer({ pathname, searchParams }) {
  if (pathname.startsWith('/dist/')) return readFile(join('.', pathname)).catch(() => undefined);
  const [, index, extension] = /^\/scripts\/(\d+)(\.js)?$/.exec(pathname) ?? [];
  if (!index) return BLANK.replace('<body>', () => `${searchParams.get('head') ?? ''}<body>`);
  return extension ? scripts[index].code : `${BLANK}<script src="${index}.js"></script>`;
}

/** Serves `/dist/*`, the pages of `openScript`, and elsewhere a blank page with `?head=` in its head. */
function createBlankServer() {
  return createServer(async (request, response) => {
    const url = new URL(request.url, 'http://localhost');
    const body = await answer(url);
    const type = ['.js', '.mjs'].includes(extname(url.pathname)) ? 'text/javascript' : 'text/html';
    response.writeHead(body ? 200 : 404, { 'content-type': `${type}; charset=utf-8` });
    response.end(body);
  });
}

async function addressOfScript(source) {
  if (!scripts.some((script) => script.source === source)) {
    const code = await bundle(source);
    scripts.push({ source, code });
  }
  return `/scripts/${scripts.findIndex((script) => script.source === source)}`;
}

const running = new Map();
afterAll(() => Promise.all([...running.values()].map((browser) => browser.close())));

/** Registers the hooks of one suite in one browser, and returns what its tests use. */
function setUp(browser, makeServer, prefs) {
  const instance = browser + (browser === 'Firefox' && prefs ? JSON.stringify(prefs) : '');
  const contexts = [];
  const errors = [];
  let server;
  let isFirstWindowTaken = false;

  beforeAll(async () => {
    server = await makeServer();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    if (!running.has(instance)) running.set(instance, await launchBrowser(browser, {}, prefs));
  });
  afterEach(async () => {
    const uncaught = errors.splice(0);
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    profile = newProfile();
    isFirstWindowTaken = false;
    // Closing a page can cut its work short, which is no fault of the page.
    errors.length = 0;
    expect(uncaught, 'errors that a page did not catch').toEqual([]);
  });
  afterAll(() => {
    server?.close();
    server?.closeAllConnections();
  });

  const origin = () => `http://127.0.0.1:${server.address().port}`;

  async function createContext() {
    const context = await running.get(instance).createBrowserContext();
    contexts.push(context);
    return context;
  }

  function newProfile() {
    let context;
    async function open(path = '/') {
      context ??= createContext();
      // A window costs Firefox more than a tab, so the first page of a test uses the open one.
      const type = isFirstWindowTaken ? 'window' : 'tab';
      isFirstWindowTaken = true;
      const page = await (await context).newPage({ type });
      page.setDefaultTimeout(PATIENCE_MS);
      page.on('pageerror', (error) => errors.push(error?.message ?? String(error)));
      await page.goto(origin() + path);
      return page;
    }
    return { open, openScript: async (source) => open(await addressOfScript(source)) };
  }
  let profile = newProfile();

  return {
    browser,
    origin,
    newProfile,
    open: (path) => profile.open(path),
    openScript: (source) => profile.openScript(source),
    takeErrors: () => errors.splice(0),
  };
}

/**
 * Defines a suite once for each browser. One that is missing is skipped or, in CI, fails.
 *
 * `define` gets:
 * - `open(path = '/')`: a new tab, loaded from the server.
 * - `openScript(source)`: a new tab whose page runs `bundle(source)`, and does again on a reload.
 * - `newProfile()`: another `{ open, openScript }`, whose tabs share nothing with the others.
 * - `takeErrors()`: the messages of the uncaught errors so far, which then do not fail the test.
 * - `origin()`: the server's, as `http://127.0.0.1:port`.
 * - `browser`: "Chromium" or "Firefox".
 *
 * The options are:
 * - `server`: makes a server that is not listening yet, such as `createExampleServer`. The default
 *   has `/dist/*` and blank pages, and is the only one with `openScript`.
 * - `browsers`: the names to run in, in `npm test` too.
 * - `prefs`: preferences for Firefox, which is then started once more.
 */
export function describeInBrowsers(
  name,
  define,
  { server = createBlankServer, browsers = RUNS_ALL ? BROWSER_NAMES : ['Chromium'], prefs } = {},
) {
  for (const browser of browsers) {
    const title = `${name}, in ${browser}`;
    const suite = () => define(setUp(browser, server, prefs));
    if (findBrowser(browser)) {
      describe(title, suite);
    } else if (process.env.CI) {
      it(title, () => {
        throw new Error(`${describeMissing(browser)}, and CI has to run the browser tests.`);
      });
    } else {
      process.stderr.write(`${describeMissing(browser)}: skipping "${title}".\n`);
      describe.skip(title, suite);
    }
  }
}

/** As `describeInBrowsers`, with Firefox in `npm test` too: browsers differ most in their storage. */
export const describeInBothBrowsers = (name, define) =>
  describeInBrowsers(name, define, { browsers: BROWSER_NAMES });
