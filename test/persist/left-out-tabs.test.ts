// @vitest-environment jsdom
// Another tab, with no rules, saves what the rules of this one refuse.
import { validate } from 'espalier/validate';
import { beforeEach, expect, it } from 'vitest';
import { memoryStorage, reopen, start } from './storages';

const { localStorage } = globalThis.jsdom.window;
Object.assign(globalThis, { localStorage });
beforeEach(() => localStorage.clear());

const DEFAULTS = { rows: [], cards: {}, size: 1 };
const isRow = (row) => row.n >= 0 || 'Negative';
const RULES = { 'rows.*': isRow, 'cards.*': isRow, size: (size) => size < 10 || 'Large' };
const [a, b, x] = ['a', 'b', 'x'].map((id) => ({ id, n: 1 }));
const bad = { id: 'bad', n: -1 };

const stored = () => reopen(memoryStorage({ ...localStorage }), DEFAULTS);
const notify = (key) =>
  dispatchEvent(new StorageEvent('storage', { key, storageArea: localStorage }));

/** Opens both tabs. `theirs` has the other one make a commit and save it. */
function openTabs(values, rules = RULES) {
  const other = start('local', DEFAULTS);
  other.store.setAll(values);
  other.flush();
  const mine = start('local', DEFAULTS);
  validate(mine.store, rules);
  function theirs(write) {
    other.store.batch(() => write(other.store));
    other.flush();
    notify('app');
  }
  return { ...mine, theirs };
}

it('the rest of the commit arrives as one, is not echoed, and the bad part is named', () => {
  const { store, errors, theirs, status } = openTabs({ rows: [a] });
  const heard = [];
  store.onCommit(({ meta }) => heard.push([meta.type, store.get()]));
  theirs((other) => other.setAll({ 'rows.1': bad, 'rows.2': b, 'cards.bad': bad, size: 99, n: 1 }));
  expect(heard).toEqual([['persist/sync', { ...DEFAULTS, rows: [a, b], n: 1 }]]);
  expect(errors).toMatchObject([
    { code: 'INVALID_VALUE', matches: [['rows', 1], ['cards', 'bad'], ['size']] },
  ]);
  expect(status.get().unsaved).toBe(false);
  expect(stored()).toEqual({ rows: [a, bad, b], cards: { bad }, size: 99, n: 1 });
});

it('a bad value is reported once while others change around it, and again when it changes', () => {
  const { store, codes, theirs } = openTabs({ rows: [a] });
  theirs((other) => other.insert('rows.0', bad));
  theirs((other) => other.set('rows.1.n', 2));
  theirs((other) => other.insert('rows.0', x));
  expect([store.get('rows'), codes()]).toEqual([[x, { ...a, n: 2 }], ['INVALID_VALUE']]);
  theirs((other) => other.set('rows.1.n', -2));
  expect(codes()).toEqual(['INVALID_VALUE', 'INVALID_VALUE']);
});

it('a row that is mended there appears in its place', () => {
  const { store, theirs } = openTabs({ rows: [a, b] });
  theirs((other) => other.insert('rows.1', bad));
  theirs((other) => other.set('rows.1.n', 0));
  expect(store.get('rows')).toEqual([a, { ...bad, n: 0 }, b]);
});

it.each([
  ['before', true],
  ['after', false],
])('an edit made %s a bad row arrives ahead of it stays on its item', (_, isEarlier) => {
  const { store, flush, theirs } = openTabs({ rows: [a, b] });
  if (isEarlier) store.set('rows.1.n', 2);
  theirs((other) => other.insert('rows.0', bad));
  if (!isEarlier) store.set('rows.1.n', 2);
  store.set('rows', [...store.get('rows'), x]);
  flush();
  expect(stored().rows).toEqual([bad, a, { ...b, n: 2 }, x]);
});

it('a listener that answers the arrival edits the right item', () => {
  const { store, flush, theirs } = openTabs({ rows: [a] });
  store.subscribe('rows.1.id', (id) => id && store.set('rows.1.seen', true));
  theirs((other) => other.set('rows', [bad, a, b]));
  flush();
  expect(stored().rows).toEqual([bad, a, { ...b, seen: true }]);
});

it('a removal that a rule refuses stands in the storage, until the value is edited here', () => {
  const rules = { user: (user) => !!user?.name || 'Nameless' };
  const { store, flush, codes, theirs } = openTabs({ user: { name: 'Ann', n: 1 } }, rules);
  theirs((other) => other.unset('user.name'));
  store.set('size', 2);
  flush();
  expect([store.get('user.name'), stored().user, codes()]).toEqual([
    'Ann',
    { n: 1 },
    ['INVALID_VALUE'],
  ]);
  store.set('user.n', 2);
  flush();
  expect(stored().user).toEqual({ name: 'Ann', n: 2 });
});

it('a sign-out there takes what was left out with it', () => {
  const { store, flush, theirs } = openTabs({ rows: [a] });
  theirs((other) => other.insert('rows.0', bad));
  localStorage.clear();
  notify(null);
  store.set('rows', [...store.get('rows'), x]);
  flush();
  expect([store.get('rows'), stored().rows]).toEqual([[x], [x]]);
});
