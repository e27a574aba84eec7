import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, it } from 'vitest';
import { executablePath, MISSING } from './find-chromium.mjs';

const TYPES = { '.js': 'text/javascript', '.mjs': 'text/javascript' };

/** Serves `/dist/*`, and a blank page for every other address. */
function serveDist() {
  return createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const built = pathname.startsWith('/dist/');
    const body = built
      ? await readFile(join('.', pathname)).catch(() => undefined)
      : '<!doctype html><title>blank</title>';
    response.writeHead(body ? 200 : 404, {
      'content-type': `${TYPES[extname(pathname)] ?? 'text/html'}; charset=utf-8`,
    });
    response.end(body);
  });
}

/**
 * A suite that runs in Chromium. `define` gets `open(path)`, which opens a tab on `server`; the tabs
 * of one test share their storage. With no browser the suite is skipped or, in CI, fails.
 */
export function describeInChromium(name, define, { server = serveDist, launch = {} } = {}) {
  if (!executablePath) {
    if (process.env.CI) {
      it(name, () => {
        throw new Error(`${MISSING}, and CI has to run the browser tests.`);
      });
    } else {
      process.stderr.write(`${MISSING}: skipping "${name}".\n`);
      describe.skip(name, () => define(() => {}));
    }
    return;
  }

  describe(name, () => {
    let browser, context, listening;
    beforeAll(async () => {
      listening = await server();
      await new Promise((resolve) => listening.listen(0, '127.0.0.1', resolve));
      browser = await chromium.launch({ executablePath, args: ['--disable-quic'], ...launch });
    });
    afterEach(async () => {
      await context?.close();
      context = undefined;
    });
    afterAll(async () => {
      await browser?.close();
      listening?.close();
    });
    define(async (path = '/') => {
      context ??= await browser.newContext();
      const page = await context.newPage();
      await page.goto(`http://127.0.0.1:${listening.address().port}${path}`);
      return page;
    });
  });
}
