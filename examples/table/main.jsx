import { createStore } from 'espalier/core';
import { query } from 'espalier/query';
import { usePath, useValue } from 'espalier/react';
import { useEffect, useLayoutEffect, useRef } from 'react';
import { createRoot } from 'react-dom/client';

const ROWS = 10_000;
const GROUP = 100;
const TICKS_A_SECOND = 20;

const range = (length) => Array.from({ length }, (_, index) => index);
const format = (number) => number.toLocaleString('en');

const store = createStore({
  rows: range(ROWS).map(() => ({ cents: 2000 + Math.floor(Math.random() * 8000), change: 0 })),
  feed: { running: !new URLSearchParams(location.search).has('paused'), perSecond: 1000 },
  counts: { writes: 0, renders: 0 },
});

// A write costs the sum one row, however many there are.
const totalCents = query(store, 'rows').sum((row) => row.cents);

const count = (name, by) => store.set(['counts', name], store.get(['counts', name]) + by);

/** Moves the prices of some rows, as one commit. */
function tick(writes) {
  store.batch(() => {
    for (let done = 0; done < writes; done++) {
      const path = ['rows', Math.floor(Math.random() * ROWS)];
      const { cents } = store.get(path);
      const step = 1 + Math.floor(Math.random() * 50);
      const change = cents > step && Math.random() < 0.5 ? -step : step;
      store.set(path, { cents: cents + change, change });
    }
    count('writes', writes);
  });
}

/** Gives how often this component has rendered, and adds all but the first time to the total. */
function useRenderCount() {
  const renders = useRef(0);
  useLayoutEffect(() => {
    if (renders.current++) count('renders', 1);
  });
  return renders.current + 1;
}

function Row({ index }) {
  const { cents, change } = useValue(store, ['rows', index]);
  const renders = useRenderCount();
  return (
    <div role="row">
      <span role="cell">Lot {index + 1}</span>
      <span role="cell">{(cents / 100).toFixed(2)}</span>
      <span role="cell" className={change < 0 ? 'down' : 'up'}>
        {change ? `${change < 0 ? '▼' : '▲'} ${(Math.abs(change) / 100).toFixed(2)}` : ''}
      </span>
      <span role="cell">{renders}</span>
    </div>
  );
}

// It reads nothing from the store, so it renders once, and the rows need no `memo`.
function Table() {
  return (
    <div role="table" aria-label="Prices" className="card" tabIndex={0}>
      <div role="row" className="head">
        {['Lot', 'Price', 'Change', 'Renders'].map((name) => (
          <span role="columnheader" key={name}>
            {name}
          </span>
        ))}
      </div>
      {range(ROWS / GROUP).map((group) => (
        <div role="rowgroup" key={group}>
          {range(GROUP).map((at) => (
            <Row key={at} index={group * GROUP + at} />
          ))}
        </div>
      ))}
    </div>
  );
}

function Counts() {
  const { writes, renders } = useValue(store, 'counts');
  const cents = useValue(totalCents);
  return (
    <dl>
      <div className="card">
        <dt>Rows mounted</dt>
        <dd>{format(ROWS)}</dd>
      </div>
      <div className="card">
        <dt>Writes to rows</dt>
        <dd id="writes">{format(writes)}</dd>
      </div>
      <div className="card">
        <dt>Rows rerendered</dt>
        <dd id="renders">{format(renders)}</dd>
      </div>
      <div className="card">
        <dt>Sum of all prices</dt>
        <dd id="sum">{format(Math.round(cents / 100))}</dd>
      </div>
    </dl>
  );
}

function Feed() {
  const [running, setRunning] = usePath(store, 'feed.running');
  const [perSecond, setPerSecond] = usePath(store, 'feed.perSecond');
  useEffect(() => {
    if (!running) return;
    const timer = setInterval(() => tick(perSecond / TICKS_A_SECOND), 1000 / TICKS_A_SECOND);
    return () => clearInterval(timer);
  }, [running, perSecond]);
  return (
    <div className="card bar">
      <button className="primary" onClick={() => setRunning(!running)}>
        {running ? 'Pause' : 'Run'}
      </button>
      <button onClick={() => tick(1)}>Write one row</button>
      <span className="grow" />
      <label>
        Writes a second{' '}
        <select value={perSecond} onChange={(event) => setPerSecond(Number(event.target.value))}>
          {[100, 1000, 5000].map((rate) => (
            <option key={rate} value={rate}>
              {format(rate)}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

createRoot(document.getElementById('app')).render(
  <>
    <Counts />
    <Feed />
    <Table />
  </>,
);
