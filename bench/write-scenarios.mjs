import assert from 'node:assert/strict';
import { heapUsed, scattered, time } from './time.mjs';

/** Runs a workload of suites/writes.mjs. It throws if the contender delivers wrong notifications. */
export async function measureWrites(name, workload) {
  const contender = await import(`./contenders/${name}.mjs`);
  const size = workload.rows;

  const keys = Array.from({ length: size }, (_, at) => (workload.keyed ? `row-${at}` : at));
  const makeRow = (at, value) => ({ id: at, label: `Row ${at}`, value });
  const makeRows = () =>
    workload.keyed
      ? Object.fromEntries(keys.map((key, at) => [key, makeRow(at, 0)]))
      : keys.map((at) => makeRow(at, 0));

  const order = scattered(size);

  const heard = new Int32Array(size);
  let calls = 0;
  const listeners = keys.map((_, at) => (value) => {
    heard[at] = value;
    calls++;
  });
  const subscribeAll = (store) => keys.map((key, at) => store.subscribe(key, listeners[at]));

  /** Checks the notifications of `steps` steps, each of which wrote its number to the next rows. */
  function verify(steps, rowsPerStep, expectedCalls = steps * rowsPerStep) {
    const expected = new Int32Array(size);
    for (let at = 0; at < steps * rowsPerStep; at++) {
      expected[order[at % size]] = Math.floor(at / rowsPerStep) + 1;
    }
    assert.equal(calls, expectedCalls, 'wrong number of notifications');
    assert.deepEqual(heard, expected, 'wrong values delivered');
  }

  const hundredRows = (step) =>
    Array.from({ length: 100 }, (_, at) => order[(step * 100 + at) % size]);

  const scenarios = {
    async write() {
      const store = contender.create(makeRows(), workload);
      const addOns = workload.addOns && (await contender.attachAddOns(store));
      let rows;
      let rowsCalls = 0;
      if (workload.onRows) store.subscribeToRows((next) => void ((rows = next), rowsCalls++));
      if (workload.onRows !== 'only') subscribeAll(store);
      const write = store[workload.method ?? 'write'];
      const { figure, steps } = time((step) => {
        const at = order[step % size];
        write(workload.keyed ? keys[at] : at, step + 1);
      });

      if (workload.onRows) assert.equal(rowsCalls, steps, 'wrong number of notifications for rows');
      if (workload.onRows === 'only') heard.set(rows.map((row) => row.value));
      verify(steps, 1, workload.onRows === 'only' ? 0 : steps);
      if (addOns) await addOns.flush();
      if (addOns) assert.ok(addOns.worked(), 'an add-on did nothing');
      return figure;
    },

    batch() {
      const store = contender.create(makeRows());
      subscribeAll(store);
      const groups = Array.from({ length: size / 100 }, (_, step) => hundredRows(step));
      const { figure, steps } = time((step) =>
        store.writeMany(groups[step % groups.length], step + 1),
      );
      verify(steps, 100);
      return figure;
    },

    replace() {
      let rows = makeRows();
      const store = contender.create(rows.slice());
      subscribeAll(store);
      const { figure, steps } = time(
        (_step, next) => store.replace(next),
        (step) => {
          rows = rows.slice();
          for (const at of hundredRows(step)) rows[at] = makeRow(at, step + 1);
          return rows.slice();
        },
      );
      verify(steps, 100);
      return figure;
    },

    lifecycle() {
      let store;
      const { figure } = time((_step, rows) => {
        store = contender.create(rows);
        for (const stop of subscribeAll(store)) stop();
      }, makeRows);
      if (name !== 'callbacks') store.write(0, 1);
      verify(0, 1);
      return figure;
    },

    // Counts the store, its subscriptions and the functions that end them; not rows or listeners.
    heap() {
      const rows = makeRows();
      const before = heapUsed();
      const store = contender.create(rows);
      const stops = subscribeAll(store);
      const figure = (heapUsed() - before) / size;
      store.write(order[0], 1);
      verify(1, 1);
      assert.equal(stops.length, rows.length);
      return figure;
    },
  };

  return scenarios[workload.scenario]();
}
