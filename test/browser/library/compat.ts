import { expect, test } from 'vitest';
import { describeInBrowsers, eventually } from '../browsers';

/** Makes an entry's exports the page's global `entry`. */
const load = (page, name) =>
  page.evaluate(`import('/dist/compat/${name}.mjs').then((all) => void (window.entry = all))`);

async function openLitsy(page, persist) {
  await load(page, 'litsy');
  await page.evaluate((persist) => {
    window.app = new window.entry.Store({ storeName: 'app', persist });
  }, persist);
  return page;
}

describeInBrowsers('the entries for older stores', ({ open }) => {
  test('a script tag gives the global almy', async () => {
    const page = await open();
    await page.addScriptTag({ url: '/dist/almy.umd.js' });
    const widths = await page.evaluate(() => {
      const { dispatch, subscribe, store } = window.almy;
      const heard = [];
      subscribe('window->width', (width) => heard.push(width));
      dispatch('window', { width: 1 });
      store.set('window.width', 2);
      return heard;
    });
    expect(widths).toEqual([1, 2]);
  });

  test('a module script imports almy from its file', async () => {
    const page = await open();
    const content = `
      import almy from './dist/compat/almy.mjs';
      almy.subscribe('user->name', (name) => (document.title = name));
      almy.dispatch('user', { name: 'Ada' });`;
    await page.addScriptTag({ type: 'module', content });
    await eventually(() => page.title()).toBe('Ada');
  });

  test('app-state exchanges events with a panel', async () => {
    const page = await open();
    await load(page, 'app-state');
    const details = await page.evaluate(() => {
      const heard = [];
      addEventListener('change-app-state', ({ detail }) => heard.push(detail));
      window.entry.init({ devTools: true });
      window.appState('n', 1);
      dispatchEvent(new CustomEvent('change-app-state-from-panel', { detail: { n: 2 } }));
      return heard;
    });
    expect(details).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test.each([true, false])(
    'litsy keeps old and new values over a reload, with persist: %s',
    async (persist) => {
      const page = await open();
      await page.evaluate((persist) => {
        const states = { 'user.name': 'Ada', 'user.theme': 'light' };
        (persist ? localStorage : sessionStorage).setItem('app', JSON.stringify({ states }));
      }, persist);
      await openLitsy(page, persist);
      await page.evaluate(() => window.app.setState('user.theme', 'dark'));
      await page.reload();
      await openLitsy(page, persist);
      const user = await page.evaluate(() => window.app.getState('user'));
      expect(user).toEqual({ name: 'Ada', theme: 'dark' });
    },
  );

  test("litsy's subscribers hear another tab", async () => {
    const [writer, reader] = [
      await openLitsy(await open(), true),
      await openLitsy(await open(), true),
    ];
    await reader.evaluate(() => window.app.subscribe('n', 'view', (n) => (window.heard = n)));
    await writer.evaluate(() => window.app.setState('n', 1));
    await eventually(() => reader.evaluate(() => window.heard)).toBe(1);
  });
});
