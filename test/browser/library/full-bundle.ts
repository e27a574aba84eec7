import { expect, it } from 'vitest';
import { describeInBrowsers } from '../browsers';

describeInBrowsers('dist/espalier.full.umd.js', ({ open }) => {
  async function load() {
    const page = await open();
    await page.addScriptTag({ url: '/dist/espalier.full.umd.js' });
    return page;
  }

  it('has the exports of the main entry and of the add-ons', async () => {
    const entries = await Promise.all([
      import('espalier'),
      import('espalier/persist'),
      import('espalier/history'),
      import('espalier/patch'),
      import('espalier/devtools'),
      import('espalier/query'),
      import('espalier/remember'),
      import('espalier/validate'),
      import('espalier/yjs'),
    ]);
    const names = await (await load()).evaluate(() => Object.keys(espalier));
    expect(names.sort()).toEqual(entries.flatMap(Object.keys).sort());
  });

  it('shows an undo in another tab, where it is a patch but no step', async () => {
    const [here, there] = [await load(), await load()];
    for (const page of [here, there]) {
      await page.evaluate(() => {
        const store = espalier.createStore({ todo: { done: false } });
        const app = (window.app = { store, ...espalier.createHistory(store), values: [] });
        espalier.persist(store, { key: 'app', delay: 0 });
        espalier.onPatch(store, (patch) => app.values.push(...patch.map(({ value }) => value)));
      });
    }
    await here.evaluate(() => app.store.set('todo.done', true));
    await there.waitForFunction(() => app.store.get('todo.done'), { polling: 20 });
    await here.evaluate(() => app.undo());
    await there.waitForFunction(() => !app.store.get('todo.done'), { polling: 20 });
    expect(await there.evaluate(() => [app.values, app.undo()])).toEqual([[true, false], false]);
  });
});
