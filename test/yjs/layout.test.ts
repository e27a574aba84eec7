// The layout is a stored format. The fixture is a document that `write` made: never edit it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { createClient } from './clients';

const fixture = JSON.parse(readFileSync('test/yjs/fixtures/layout-1.json', 'utf8'));
const stored = Buffer.from(fixture.update, 'base64');

const DEFAULTS = {
  theme: 'light',
  dropped: 1,
  memo: 'Hello',
  cards: {},
  board: { title: 'Garden', hint: true, 'a.b%': {}, lanes: [{ name: 'todo', ids: [] }, 'done'] },
};
const OPTIONS = { text: ['memo', 'cards.*.notes', 'board.lanes.*.name'] };

const CARD = {
  notes: 'dig 😀',
  status: 'todo',
  due: new Date(0),
  odd: [undefined, null, NaN, 1n, new Map([['k', new Set([1])]]), '\ud83d', { $: 'mine' }],
};
const STATE = {
  theme: 'dark',
  memo: 'Hello!',
  cards: { x: CARD },
  board: { title: 'Garden', 'a.b%': { n: 1 }, lanes: [{ name: 'todo', ids: ['x'] }] },
  $tags: ['new'],
};

function write() {
  const { store, doc } = createClient(DEFAULTS, OPTIONS, { id: 1 });
  store.setAll({ theme: 'dark', memo: 'Hello!', 'cards.x': CARD, $tags: ['new'] });
  store.set(['board', 'a.b%', 'n'], 1);
  store.insert('board.lanes.0.ids.0', 'x');
  for (const path of ['dropped', 'board.hint', 'board.lanes.1']) store.unset(path);
  return doc;
}

test.each([
  ['the same defaults', DEFAULTS],
  ['no defaults', {}],
])('a stored document opens whole with %s', (_, defaults) => {
  const { store, doc, errors } = createClient(defaults, OPTIONS);
  Y.applyUpdate(doc, stored);
  expect(store.get()).toStrictEqual(STATE);
  expect(errors).toEqual([]);
});

test('the same writes still make the same root types', () => {
  const roots = JSON.stringify(write().toJSON());
  expect(JSON.parse(roots)).toEqual(fixture.roots);
});

test('a default that is edited today merges with the stored copy of it', () => {
  const { store, doc } = createClient(DEFAULTS, OPTIONS);
  store.setAll({ memo: 'Oh, Hello', 'board.lanes.0.name': 'to do' });
  Y.applyUpdate(doc, stored);
  expect(store.get('memo')).toBe('Oh, Hello!');
  expect(store.get('board.lanes')).toEqual([{ name: 'to do', ids: ['x'] }]);
});
