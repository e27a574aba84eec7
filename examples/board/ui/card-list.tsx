import { useComputed, useValue } from 'espalier/react';
import { useEffect, useMemo } from 'react';
import { board, store } from '../board';
import type { Column } from '../state/card';
import { Ticket } from './ticket';
import { ROW_HEIGHT, useWindow } from './use-window';
import { COLUMN_NAMES } from './words';

/** A column's cards. Only those in sight are rendered, and the selected one, to keep its focus. */
export function CardList({ column }: { column: Column }) {
  const { shown } = board.columns[column];
  const count = useValue(board.columns[column].count);
  const { ref, start, end } = useWindow();
  const inSight = useValue(useMemo(() => shown.slice(start, end), [shown, start, end]));
  const selected = useValue(store, 'view.selected');
  const dragged = useValue(store, 'view.drag.id');
  const selectedIndex = useComputed(store, (get) =>
    selected && get(['cards', selected, 'column']) === column ? get(shown).indexOf(selected) : -1,
  );
  useEffect(
    () => store.watch(['view.filter', 'view.sort'], () => ref.current?.scrollTo(0, 0)),
    [ref],
  );

  const rows = inSight.map((id, at) => ({ id, index: start + at }));
  if (selected && selectedIndex >= 0 && !inSight.includes(selected)) {
    rows.push({ id: selected, index: selectedIndex });
    rows.sort((a, b) => a.index - b.index);
  }
  const tabStop = selectedIndex >= 0 ? selected : inSight[0];

  return (
    <div ref={ref} className="scroller" tabIndex={-1}>
      <ul aria-label={COLUMN_NAMES[column]} style={{ height: count * ROW_HEIGHT }}>
        {rows.map(({ id, index }) => (
          <Ticket
            key={id}
            id={id}
            column={column}
            index={index}
            count={count}
            isSelected={id === selected}
            isDragged={id === dragged}
            isTabStop={id === tabStop}
          />
        ))}
      </ul>
      {count === 0 && <p className="empty">No cards</p>}
      <DropLine column={column} />
    </div>
  );
}

/** Where the dragged card would land. In a sorted column, the sort decides that. */
function DropLine({ column }: { column: Column }) {
  const index = useComputed(store, (get) => {
    const over = get('view.drag.over');
    return over?.column === column && get('view.sort') === 'manual' ? over.index : undefined;
  });
  return index !== undefined && <div className="drop-line" style={{ top: index * ROW_HEIGHT }} />;
}
