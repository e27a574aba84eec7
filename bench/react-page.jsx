// The table of examples/table, cut down to what both stores can do alike: one component per row.
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { create } from 'zustand';
import { createStore } from '../dist/index.mjs';
import { useValue } from '../dist/react.mjs';

const GROUP = 100;
const WARM_UP_MS = 500;
const MEASURE_MS = 1000;

const range = (length) => Array.from({ length }, (_, at) => at);

const contenders = {
  espalier(rows) {
    const store = createStore({ rows });
    return {
      useRow: (at) => useValue(store, ['rows', at]),
      write: (at, value) => store.set(['rows', at, 'value'], value),
    };
  },
  zustand(rows) {
    const useStore = create(() => ({ rows }));
    return {
      useRow: (at) => useStore((state) => state.rows[at]),
      write: (at, value) =>
        useStore.setState(({ rows }) => ({ rows: rows.with(at, { ...rows[at], value }) })),
    };
  },
};

/** Nanoseconds from a write until React has put it in the DOM. Layout and paint are left out. */
globalThis.measure = (name, size) => {
  const rows = range(size).map((id) => ({ id, label: `Row ${id}`, value: 0 }));
  const { useRow, write } = contenders[name](rows);
  let renders = 0;

  function Row({ at }) {
    const { label, value } = useRow(at);
    renders++;
    return (
      <p>
        {label} <output>{value}</output>
      </p>
    );
  }
  const groups = range(size / GROUP).map((group) => (
    <div key={group}>
      {range(GROUP).map((at) => (
        <Row key={at} at={group * GROUP + at} />
      ))}
    </div>
  ));
  flushSync(() =>
    createRoot(document.body.appendChild(document.createElement('main'))).render(groups),
  );

  const expected = rows.map(() => 0);
  let steps = 0;
  function runFor(ms) {
    const [first, start] = [steps, performance.now()];
    while (performance.now() - start < ms) {
      // A prime stride reaches every row, in a scattered order.
      const at = (steps * 7919) % size;
      flushSync(() => write(at, (expected[at] = ++steps)));
    }
    return ((performance.now() - start) * 1e6) / (steps - first);
  }
  runFor(WARM_UP_MS);
  const figure = runFor(MEASURE_MS);

  const shown = [...document.querySelectorAll('output')].map((cell) => cell.textContent);
  if (String(shown) !== String(expected)) throw new Error(`${name} shows the wrong values`);
  if (renders !== size + steps) throw new Error(`${name} rendered other rows too`);
  return figure;
};
