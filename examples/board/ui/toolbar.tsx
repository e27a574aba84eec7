import { usePath, useValue } from 'espalier/react';
import { board, store } from '../board';
import { SORTS, type Sort } from '../state/state';
import { travel } from './commands';
import { counted, format, SORT_NAMES } from './words';

export function Toolbar() {
  const [filter, setFilter] = usePath(store, 'view.filter');
  const [sort, setSort] = usePath(store, 'view.sort');
  const { canUndo, canRedo } = useValue(board.history.status);
  return (
    <div className="card bar">
      <input
        id="filter"
        type="text"
        placeholder="Filter cards"
        aria-label="Filter by title"
        autoComplete="off"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
      <label className="sort">
        Sort by
        <select id="sort" value={sort} onChange={({ target }) => setSort(target.value as Sort)}>
          {SORTS.map((name) => (
            <option key={name} value={name}>
              {SORT_NAMES[name]}
            </option>
          ))}
        </select>
      </label>
      <Totals />
      {/* A button that became `disabled` would drop the focus. */}
      <button id="undo" aria-disabled={!canUndo} onClick={() => travel('undo')}>
        Undo
      </button>
      <button id="redo" aria-disabled={!canRedo} onClick={() => travel('redo')}>
        Redo
      </button>
    </div>
  );
}

function Totals() {
  const cards = useValue(board.totals.cards);
  const matching = useValue(board.totals.matching);
  const points = useValue(board.totals.points);
  return (
    <output id="totals">
      {matching < cards && `${format(matching)} of `}
      {counted(cards, 'card')} · {counted(points, 'point')}
    </output>
  );
}
