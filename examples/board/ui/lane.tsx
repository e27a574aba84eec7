import { useComputed, useValue } from 'espalier/react';
import { board, store } from '../board';
import type { Column } from '../state/card';
import { CardList } from './card-list';
import { NewCard } from './new-card';
import { COLUMN_NAMES, counted, format } from './words';

/** One column of the board. */
export function Lane({ column }: { column: Column }) {
  const isTarget = useComputed(store, (get) => get('view.drag.over.column') === column);
  return (
    <section
      className="lane"
      aria-label={COLUMN_NAMES[column]}
      data-column={column}
      data-target={isTarget}
    >
      <Heading column={column} />
      <NewCard column={column} />
      <CardList column={column} />
    </section>
  );
}

function Heading({ column }: { column: Column }) {
  const count = useValue(board.columns[column].count);
  const points = useValue(board.columns[column].points);
  return (
    <header>
      <h2>{COLUMN_NAMES[column]}</h2>
      <span className="count">{format(count)}</span>
      <span className="sum">{counted(points, 'point')}</span>
    </header>
  );
}
