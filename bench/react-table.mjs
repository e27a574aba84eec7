// Runs react-page.jsx in Chromium, with a new page for each measurement.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { executablePath, MISSING } from '../test/browser/find-chromium.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export async function openReactTable() {
  if (!executablePath) throw new Error(`${MISSING}. Install it, or name the other workloads.`);
  const { outputFiles } = await build({
    entryPoints: [here('react-page.jsx')],
    bundle: true,
    minify: true,
    write: false,
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    // The built package would otherwise find the checkout's copy of React.
    alias: { react: here('node_modules/react') },
  });
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  return {
    version: browser.version(),
    close: () => browser.close(),
    async measure(name, { rows }) {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      const figure = await page.evaluate((args) => globalThis.measure(...args), [name, rows]);
      await page.close();
      return figure;
    },
  };
}
