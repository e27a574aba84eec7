// An extension runs only in a browser's own profile, so this starts browsers of its own.

import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { bundle, eventually } from './browsers';
import { BROWSER_NAMES, findBrowser, launchBrowser } from './launch.mjs';
import { recipe } from './recipes';

const MANIFEST = {
  manifest_version: 3,
  name: 'Visits',
  version: '1',
  permissions: ['storage'],
  content_scripts: [{ matches: ['http://127.0.0.1/*'], js: ['content.js'] }],
};

/** Counts visits, shows the count as the page's title, and forgets it at the second. */
const CONTENT_SCRIPT = `
  import { createStore } from './dist/core.mjs';
  import { remember } from './dist/remember.mjs';
  ${recipe('const extensionStorage')}

  (async () => {
    const store = createStore({ visits: 0 });
    const saving = remember(store, { key: 'app', storage: extensionStorage });
    await saving.ready;
    store.set('visits', store.get('visits') + 1);
    await (store.get('visits') === 2 ? saving.clear() : saving.flush());
    document.title = store.get('visits');
  })();`;

for (const name of BROWSER_NAMES) {
  const itIfThere = it.runIf(findBrowser(name) || process.env.CI);
  itIfThere(
    `remember keeps its item in chrome.storage by the docs' adapter, in ${name}`,
    async () => {
      const folder = mkdtempSync(join(tmpdir(), 'extension-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      writeFileSync(join(folder, 'manifest.json'), JSON.stringify(MANIFEST));
      writeFileSync(join(folder, 'content.js'), await bundle(CONTENT_SCRIPT));
      const server = createServer((_, response) =>
        response.setHeader('content-type', 'text/html').end('<body>'),
      );
      await once(server.listen(0, '127.0.0.1'), 'listening');
      onTestFinished(() => void server.close());
      const browser = await launchBrowser(name, {
        enableExtensions: true,
        pipe: name === 'Chromium',
      });
      onTestFinished(() => browser.close());

      await browser.installExtension(folder);
      const page = await browser.newPage();
      const counts = [];
      while (counts.length < 3) {
        await page.goto(`http://127.0.0.1:${server.address().port}/${counts.length}`);
        await eventually(() => page.title()).not.toBe('');
        counts.push(await page.title());
      }
      expect(counts).toEqual(['1', '2', '1']);
    },
  );
}
