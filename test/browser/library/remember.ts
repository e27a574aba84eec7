import { expect, it } from 'vitest';
import { bundle, describeInBothBrowsers, describeInBrowsers, eventually } from '../browsers';
import { recipe } from '../recipes';

/** `boot(options)` starts an app, as the globals `store`, `saving` and `errors`. */
const APP = `
  import { createStore } from './dist/core.mjs';
  import { indexedDbStorage } from './dist/persist/indexeddb.mjs';
  import { remember } from './dist/remember.mjs';
  ${recipe('const cookieStorage')}

  window.boot = ({ storage, ...options }) => {
    window.errors = [];
    window.store = createStore({ theme: 'light', panels: { left: true, right: true }, user: null });
    window.saving = remember(store, {
      key: 'app',
      storage: { indexeddb: indexedDbStorage(), cookie: cookieStorage }[storage] ?? storage,
      onError: (error) => errors.push(error.code),
      ...options,
    });
    return saving.ready;
  };`;

const boot = (page, options = {}) =>
  page.evaluate(`boot(${JSON.stringify(options)})`).then(() => page);
const restart = (page, options) => page.reload().then(() => boot(page, options));
const stateOf = (page) => page.evaluate('store.get()');
const failureOf = (page, script) =>
  page.evaluate(`${script}; saving.flush().catch(({ code, cause }) => [code, cause.name])`);

describeInBothBrowsers('remember', ({ open, openScript }) => {
  it.each(['local', 'indexeddb'])(
    'in %s storage keeps two tabs in step, through a reload and a sign-out',
    async (storage) => {
      const a = await boot(await openScript(APP), { storage });
      const b = await boot(await openScript(APP), { storage, delay: 1e9 });
      await b.evaluate(`store.set('panels.right', false)`);
      await a.evaluate(`store.setAll({ 'panels.left': false, user: { token: 'secret' } })`);
      const merged = {
        theme: 'light',
        panels: { left: false, right: false },
        user: { token: 'secret' },
      };
      await eventually(() => stateOf(b)).toEqual(merged);

      // Nothing but the leaving of its page saves b's write.
      expect(await stateOf(await restart(b, { storage }))).toEqual(merged);
      await b.evaluate(`store.set('theme', 'dark')`);
      await eventually(() => stateOf(a)).toEqual({ ...merged, theme: 'dark' });

      await a.evaluate('saving.clear().then(() => store.reset())');
      const defaults = await a.evaluate('store.initial');
      await eventually(() => stateOf(b)).toEqual(defaults);
      for (const page of [a, b]) expect(await page.evaluate('errors')).toEqual([]);
      expect(await stateOf(await restart(a, { storage }))).toEqual(defaults);
    },
  );

  it('in a full storage keeps the earlier save, which a script in the head can read', async () => {
    const page = await boot(await openScript(APP));
    await page.evaluate(`store.set('theme', 'dark'); saving.flush()`);
    const fill = `for (let size = 2 ** 22; size >= 1; size /= 2) {
      try { localStorage.other = (localStorage.other ?? '') + 'x'.repeat(size); } catch {}
    }`;
    expect(await failureOf(page, `${fill}; store.set('user', 'Ada')`)).toEqual([
      'SAVE_FAILED',
      'QuotaExceededError',
    ]);
    const stored = () => page.evaluate('JSON.parse(localStorage.app).state');
    expect(await stored()).toEqual({ theme: 'dark' });
    await page.evaluate('delete localStorage.other; saving.flush()');
    expect(await stored()).toEqual({ theme: 'dark', user: 'Ada' });

    // A script in the head has the theme before there is a body to paint.
    const head = `${recipe('<script>')}<script>
      window.early = [document.documentElement.dataset.theme, document.body];
    </script>`;
    await page.goto(new URL(`/?head=${encodeURIComponent(head)}`, page.url()).href);
    expect(await page.evaluate('early')).toEqual(['dark', null]);
  });

  it('in a frame whose storage is blocked says so, and the store works', async () => {
    const script = `${await bundle(APP)}
      (async () => {
        const results = [];
        for (const storage of ['local', 'indexeddb']) {
          await boot({ storage });
          store.set('theme', 'dark');
          const code = await saving.flush().catch((error) => error.code);
          results.push([code, errors, store.get('theme')]);
        }
        parent.postMessage(results, '*');
      })();`;
    const results = await (
      await open()
    ).evaluate((script) => {
      const srcdoc = `<script>${script}</script>`;
      const frame = Object.assign(document.createElement('iframe'), { srcdoc });
      frame.sandbox = 'allow-scripts';
      document.body.append(frame);
      return new Promise((resolve) => addEventListener('message', ({ data }) => resolve(data)));
    }, script);
    expect(results).toEqual(
      Array(2).fill(['STORAGE_UNAVAILABLE', ['STORAGE_UNAVAILABLE'], 'dark']),
    );
  });
});

describeInBrowsers('remember, with more options', ({ open, openScript }) => {
  it("keeps its item in a cookie by the docs' adapter, which reports one that is too large", async () => {
    const options = { storage: 'cookie' };
    const page = await boot(await openScript(APP), options);
    await page.evaluate(`store.set('user', 'Zoë; path=/x'); saving.flush()`);
    expect(await failureOf(page, `store.set('theme', 'x'.repeat(5000))`)).toEqual([
      'SAVE_FAILED',
      'Error',
    ]);
    expect(await stateOf(await restart(page, options))).toMatchObject({
      theme: 'light',
      user: 'Zoë; path=/x',
    });
    expect(await page.evaluate('saving.clear().then(() => document.cookie)')).toBe('');
  });

  it('with sync: false ignores another tab, and saves a write made as the page is left', async () => {
    const [a, b] = [await boot(await openScript(APP)), await openScript(APP)];
    await boot(b, { sync: false });
    await b.evaluate(`addEventListener('storage', () => (window.isTold = true))`);
    await a.evaluate(`store.set('theme', 'dark'); saving.flush()`);
    await b.waitForFunction('window.isTold', { polling: 20 });
    expect((await stateOf(b)).theme).toBe('light');
    await b.evaluate(`addEventListener('pagehide', () => store.set('user', 'late'))`);
    expect(await stateOf(await restart(b))).toMatchObject({ theme: 'dark', user: 'late' });
  });

  it('works from dist/espalier.core.umd.js alone', async () => {
    const page = await open();
    await page.addScriptTag({ url: '/dist/espalier.core.umd.js' });
    const text = await page.evaluate(async () => {
      const store = espalier.createStore({ theme: 'light' });
      const saving = espalier.remember(store, { key: 'app' });
      store.set('theme', 'dark');
      await saving.flush();
      return localStorage.app;
    });
    expect(text).toBe('{"state":{"theme":"dark"},"version":0,"espalier":1}');
  });
});
