import { expect, it } from 'vitest';
import { describeInBrowsers, eventually } from '../browsers';

const APP = `
  import { createStore } from 'espalier';
  import { bindYjs } from 'espalier/yjs';
  import { IndexeddbPersistence } from 'y-indexeddb';
  import * as Y from 'yjs';

  const store = createStore({ board: { cards: {}, order: ['welcome'] }, filter: '' });
  const doc = new Y.Doc();
  bindYjs(store, doc, { paths: ['board'], text: ['board.cards.*.notes'] });
  const saved = new IndexeddbPersistence('garden', doc);

  // A transaction ends only after those that were opened before it.
  const whenSaved = () =>
    new Promise((resolve) => {
      saved.db.transaction('updates', 'readwrite').oncomplete = () => resolve();
    });
  Object.assign(window, { store, whenSaved, loaded: saved.whenSynced.then(() => {}) });
`;

async function addCard(id) {
  await loaded;
  store.setAll({ filter: id, [`board.cards.${id}`]: { notes: id, due: new Date(5) } });
  store.dispatch('board.order', (order) => void order.push(id));
  await whenSaved();
}

describeInBrowsers('bindYjs with y-indexeddb', ({ openScript }) => {
  it('keeps offline edits across reloads, and adds no default twice', async () => {
    const page = await openScript(APP);
    for (const id of ['dig', 'sow']) {
      await page.evaluate(addCard, id);
      await page.reload();
    }
    const order = () => page.evaluate(() => store.get('board.order'));
    await eventually(order).toEqual(['welcome', 'dig', 'sow']);
    const rest = await page.evaluate(() => {
      const { notes, due } = store.get('board.cards.dig');
      return [notes, due.getTime(), store.get('filter')];
    });
    expect(rest).toEqual(['dig', 5, '']);
  });
});
