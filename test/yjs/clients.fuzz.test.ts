import { createHistory } from 'espalier/history';
import { query } from 'espalier/query';
import { validate } from 'espalier/validate';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { fuzzing } from '../fuzzing';
import { createClient, createPlainClient, deliver, exchange, join } from './clients';

const pick = (items, n) => items[n % items.length];

// Each row has an id and an owner. Every edit signs the row with the id that it was meant for, in a
// field that only its client writes.
const row = (id, owner) => ({ id, owner, points: 0, notes: 'n😀', subs: [] });
const BOARD = {
  cards: { welcome: row('welcome') },
  lanes: { todo: { rows: [row('first'), row('second')] } },
};
const OPTIONS = { text: ['cards.*.notes', 'lanes.todo.rows.*.notes'] };
const LIST = ['lanes', 'todo', 'rows'];
const NAMES = ['ann', 'ben', 'cy'];

const isRow = (value) => typeof value.points === 'number' || 'points is no number';
const rowsOf = (state) => [...Object.values(state.cards), ...state.lanes.todo.rows];

function createUser(name, id) {
  const client = createClient(BOARD, OPTIONS, { id });
  const { store } = client;
  validate(store, { 'cards.*': isRow, 'lanes.todo.rows.*': isRow });
  const history = createHistory(store, { onConflict: 'skip' });
  const heard = { total: 0, high: [] };
  const points = (value) => value.points;
  const high = query(store, 'cards').where((card) => card.points > 4);
  query(store, LIST)
    .sum(points)
    .subscribe((total) => (heard.total = total));
  high.subscribe((keys) => (heard.high = keys));
  return { ...client, name, history, heard };
}

function rowPath({ store }, n) {
  const cards = Object.keys(store.get('cards')).map((key) => ['cards', key]);
  const paths = [...cards.sort(), ...store.keys(LIST).map((index) => [...LIST, index])];
  return paths.length ? pick(paths, n) : undefined;
}

const onRow = (edit) => (user, n, id) => {
  const path = rowPath(user, n);
  if (path) edit(user, path, user.store.get(path), n, id);
};
const onList = (updater) => (user, n, id) =>
  user.store.dispatch(LIST, (list) => updater(list, n, row(id, user.name)));

const EDITS = {
  addCard: ({ store, name }, _, id) => store.set(['cards', id], row(id, name)),
  insert: onList((list, n, added) => void list.splice(n % (list.length + 1), 0, added)),
  swapIn: onList((list, n, added) => void list.splice(n % (list.length + 1), 1, added)),
  rotate: onList((list) => void list.push(...list.splice(0, 1))),
  sort: onList((list) => void list.sort((a, b) => b.points - a.points)),
  remove: onRow(({ store }, path) => store.unset(path)),
  sign: onRow(({ store, name }, path, { id }, n) => store.set([...path, name], [id, n].join())),
  score: onRow(({ store }, path, _, n) => store.set([...path, 'points'], n % 10)),
  copy: onRow(({ store, name }, path, old) => store.set(path, { ...old, [name]: `${old.id},` })),
  addSub: onRow(({ store }, path, { id }) => store.insert([...path, 'subs', 0], id)),
  type: onRow(({ store }, path, { notes }, n) =>
    store.set([...path, 'notes'], [...notes].toSpliced(n % 4, n % 2, '😁').join('')),
  ),
};

/** Undoes a step, which may remove no one else's row and change no one else's field. */
function undo({ store, history, name }) {
  const before = rowsOf(store.get());
  history.undo();
  const after = rowsOf(store.get());
  const others = NAMES.filter((other) => other !== name);
  const theirs = (value) => [value.id, ...others.map((other) => value[other])];
  for (const old of before) {
    if (old.owner !== name) expect(after.map(theirs)).toContainEqual(theirs(old));
  }
}

function expectSound({ store, heard, errors }) {
  const state = store.get();
  for (const value of rowsOf(state)) {
    const signatures = NAMES.flatMap((name) => value[name]?.split(',')[0] ?? []);
    expect([...signatures, ...value.subs].filter((id) => id !== value.id)).toEqual([]);
    expect(value.notes).not.toContain('\ufffd');
  }
  expect(heard.total).toBe(state.lanes.todo.rows.reduce((sum, { points }) => sum + points, 0));
  expect(heard.high).toEqual(Object.keys(state.cards).filter((key) => state.cards[key].points > 4));
  expect(errors.filter(({ code }) => code !== 'INVALID_VALUE')).toEqual([]);
}

const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(99));
const boardStep = fc.record({
  who: fc.nat(2),
  other: fc.nat(2),
  action: fc.constantFrom('edit', 'edit', 'edit', 'hear', 'hear', 'hearInBatch', 'undo', 'spoil'),
  edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
});
const clientIds = fc.shuffledSubarray([1, 2, 3, 4], { minLength: 4 });

test('three users of a board, with queries, rules and undo, agree and keep each edit on its row', () => {
  const steps = fc.array(boardStep, { maxLength: 50, size: 'max' });
  const property = fc.property(steps, clientIds, fc.boolean(), (program, ids, breaksRows) => {
    // A user is made at their first step, so some join late, and some only after editing offline.
    const users = [];
    const userAt = (at) => (users[at] ??= createUser(NAMES[at], ids[at]));
    const vandal = createPlainClient();
    vandal.doc.clientID = ids[3];
    let count = 0;
    let spoilt = 0;

    for (const { who, other, action, edits } of program) {
      const user = userAt(who);
      const apply = ([name, n]) => EDITS[name](user, n, `r${count++}`);
      if (action === 'edit') user.store.batch(() => edits.forEach(apply));
      else if (action === 'hear') deliver(userAt(other), user);
      // An undo that mends a broken row also lets in what others have done to it meanwhile.
      else if (action === 'undo' && breaksRows) user.history.undo();
      else if (action === 'undo') undo(user);
      else if (action === 'hearInBatch') {
        user.store.batch(() => {
          apply(edits[0]);
          deliver(userAt(other), user);
          edits.slice(1).forEach(apply);
        });
      } else {
        deliver(user, vandal);
        const list = vandal.doc.getArray(LIST.join('.'));
        if (!list.length) continue;
        const at = edits[0][1] % list.length;
        if (breaksRows && list.get(at).has('id')) list.get(at).set('points', 'broken');
        else {
          list.insert(at, [new Y.Map([['points', 'many']])]);
          spoilt++;
        }
        deliver(vandal, user);
      }
      expectSound(user);
    }

    exchange(...NAMES.map((_, at) => userAt(at)), vandal);
    for (const item of vandal.doc.getArray(LIST.join('.'))) {
      if (item.get('points') === 'broken') item.set('points', 1);
    }
    exchange(vandal, ...users);
    const fresh = createUser('newcomer');
    deliver(users[0], fresh);
    for (const user of [...users, fresh]) {
      expect(user.store.get()).toEqual(fresh.store.get());
      expectSound(user);
    }
    const items = vandal.doc.getArray(LIST.join('.')).toJSON();
    expect(items.filter(({ points }) => points === 'many')).toHaveLength(spoilt);
  });
  fc.assert(property, fuzzing(30));
});

const key = fc.constantFrom('a', 'b', 't', 'id', '0');
const leaf = fc.constantFrom(0, 1, null, undefined, '', 'xy', 'x😀', new Date(1));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

function pathsIn(store, path) {
  return [path, ...store.keys(path).flatMap((name) => pathsIn(store, [...path, name]))];
}

function change(store, [how, n, name, next]) {
  const path = pick(pathsIn(store, ['s']), n);
  const kind = store.kindOf(path);
  if (how === 0) store.unset(path);
  else if (how === 1 && path.length > 1) store.set(path, next);
  else if (kind === 'object' || !kind) store.set([...path, name], next);
  else if (kind === 'leaf') store.set(path, next);
  else if (how === 2) store.dispatch(path, (list) => void list.reverse());
  else store.insert([...path, n % (store.keys(path).length + 1)], next);
}

test('any edits to any defaults leave each store as a newcomer to its document would be', () => {
  const edits = fc.array(fc.tuple(fc.nat(4), fc.nat(99), key, value), { maxLength: 3 });
  const step = fc.tuple(fc.nat(2), fc.option(fc.nat(2), { freq: 2 }), edits);
  const defaults = fc.dictionary(key, value, { minKeys: 2, noNullPrototype: true });
  const options = { text: ['s.t', 's.*.t', 's.a.*'] };
  const steps = fc.array(step, { maxLength: 20, size: 'max' });
  const property = fc.property(defaults, steps, clientIds, (s, program, ids) => {
    const clients = ids.slice(1).map((id) => createClient({ s }, options, { id }));
    for (const [who, other, changes] of program) {
      const { store } = clients[who];
      let written;
      store.batch(() => {
        if (other !== null) deliver(clients[other], clients[who]);
        for (const each of changes) change(store, each);
        written = store.get();
      });
      if (other === null) expect(store.get()).toBe(written);
      expect(join(clients[who], { s }, options).store.get()).toStrictEqual(store.get());
    }
    exchange(...clients);
    for (const { store, errors } of clients) {
      expect(store.get()).toStrictEqual(clients[0].store.get());
      expect(errors).toEqual([]);
    }
  });
  fc.assert(property, fuzzing(30));
});
