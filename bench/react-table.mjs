// Runs react-page.jsx in Chromium, which is started anew for each measurement.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { launchBrowser } from '../test/browser/launch.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function inChromium(use) {
  const browser = await launchBrowser('Chromium');
  try {
    return await use(browser);
  } finally {
    await browser.close();
  }
}

/** The version that measures, such as "156.0.8078.149". */
export const chromiumVersion = () =>
  inChromium(async (browser) => (await browser.version()).split('/').pop());

/** Nanoseconds for one update of a table of `rows` rows, with the contender called `name`. */
export async function measureReactTable(name, { rows }) {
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
  return inChromium(async (browser) => {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    return page.evaluate((...args) => globalThis.measure(...args), name, rows);
  });
}
