// One writer has rules, and another, with none, saves rows that break them.
import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { validate } from 'espalier/validate';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';
import { memoryStorage } from './storages';

const isRow = (row) => row.n >= 0 || 'Negative';
const idsOf = (rows) => Object.values(rows).map(({ id }) => id);

function open(storage, rows, rules = {}) {
  const store = createStore({ rows, turn: 0 }, { freeze: true });
  validate(store, rules);
  const codes = new Set();
  const saving = persist(store, { key: 'app', storage, onError: ({ code }) => codes.add(code) });
  function sync() {
    store.dispatch('turn', (turn) => turn + 1);
    saving.flush();
  }
  return { store, codes, sync, ...saving };
}

/** Makes one write, and the same in `model`, which has each row's `n` by its id. */
function act(store, model, { kind, place, n, id }) {
  const rows = store.get('rows');
  const isArray = Array.isArray(rows);
  const keys = Object.keys(rows);
  const key = keys[place % keys.length];
  const row = rows[key];
  if (kind === 'add' || !row) {
    if (isArray) store.insert(['rows', place % (keys.length + 1)], { id, n });
    else store.set(['rows', id], { id, n });
    model.set(id, n);
  } else if (kind === 'add to a copy') {
    store.set('rows', isArray ? [{ id, n }, ...rows] : { ...rows, [id]: { id, n } });
    model.set(id, n);
  } else if (kind === 'edit' && row.n !== n) {
    store.set(['rows', key, 'n'], n);
    model.set(row.id, n);
  } else if (kind === 'remove') {
    store.unset(['rows', key]);
    model.delete(row.id);
  } else if (kind === 'filter' && isArray && keys.length > 1) {
    const rest = rows.filter((each) => each !== row);
    store.set('rows', rest);
    model.delete(row.id);
  } else if (kind === 'reverse' && isArray) store.dispatch('rows', (all) => void all.reverse());
}

const step = fc.record({
  who: fc.constantFrom('checked', 'checked', 'careless', 'careless', 'restart', 'tidy'),
  writes: fc.array(
    fc.record({
      kind: fc.constantFrom('add', 'add to a copy', 'edit', 'remove', 'filter', 'reverse'),
      place: fc.nat(20),
      n: fc.integer({ min: -9, max: 9 }),
    }),
    { maxLength: 4 },
  ),
});

it.each([
  ['an array', []],
  ['an object', {}],
])('no row of %s is lost or mistaken, and every good one arrives', (_, empty) => {
  const property = fc.property(fc.array(step, { maxLength: 12, size: 'max' }), (steps) => {
    const storage = memoryStorage();
    const rules = { 'rows.*': isRow };
    const writers = { checked: open(storage, empty, rules), careless: open(storage, empty) };
    const model = new Map();
    let count = 0;
    for (const { who, writes } of steps) {
      const name = who === 'checked' || who === 'restart' ? 'checked' : 'careless';
      if (who !== name) {
        writers[name].stop();
        writers[name] = open(storage, empty, name === 'checked' ? rules : {});
      }
      const { store, sync } = writers[name];
      sync();
      for (const write of writes) {
        const n = name === 'checked' ? Math.abs(write.n) : write.n;
        act(store, model, { ...write, n, id: `r${count++}` });
      }
      sync();
    }

    const { checked, careless } = writers;
    for (const writer of [careless, checked]) writer.sync();
    const stored = Object.values(careless.store.get('rows'));
    expect(stored.map(({ id, n }) => [id, n]).sort()).toEqual([...model].sort());
    const isGood = ({ id }) => model.get(id) >= 0;
    expect(Object.values(checked.store.get('rows')).filter(isGood)).toEqual(stored.filter(isGood));
    expect(idsOf(stored)).toEqual(expect.arrayContaining(idsOf(checked.store.get('rows'))));

    careless.store.dispatch('rows', (rows) => {
      for (const row of Object.values(rows)) row.n = Math.abs(row.n);
    });
    for (const writer of [careless, checked]) writer.sync();
    expect(checked.store.get('rows')).toEqual(careless.store.get('rows'));
    checked.codes.delete('INVALID_VALUE');
    expect([...checked.codes, ...careless.codes]).toEqual([]);
    for (const writer of [careless, checked]) writer.stop();
  });
  fc.assert(property, fuzzing(40));
});
