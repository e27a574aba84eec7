// The board's actions as the page offers them: each also says what it did, and shows the result.

import { board, store } from '../board';
import type { Column } from '../state/card';
import type { Gap } from '../state/state';
import { revealCard } from './focus';
import { COLUMN_NAMES, format } from './words';

const announce = (text: string) => store.set('view.notice', text);

export function add(column: Column, title: string): void {
  const isShown = revealCard(board.addCard(column, title));
  const added = `Added “${title.trim()}” to ${COLUMN_NAMES[column]}.`;
  announce(isShown ? added : `${added} The filter hides it.`);
}

export function remove(id: string): void {
  const title = store.get(['cards', id, 'title']);
  board.deleteCard(id);
  announce(`Deleted “${title}”. Undo brings it back.`);
}

export function move(id: string, gap: Gap): void {
  const card = store.get(['cards', id]);
  if (!card) return;
  if (card.column === gap.column && store.get('view.sort') !== 'manual') {
    return announce('To reorder a column, sort by “Your order”.');
  }
  board.moveCard(id, gap);
  const ids = board.columns[gap.column].shown.get();
  const place = `${format(ids.indexOf(id) + 1)} of ${format(ids.length)}`;
  announce(`“${card.title}” is in ${COLUMN_NAMES[gap.column]}, ${place}.`);
}

/** Undoes or redoes a step, and shows the card that it changed, which may be far out of sight. */
export function travel(direction: 'undo' | 'redo'): void {
  let changedId: unknown;
  const stop = store.onCommit(({ changes }) => (changedId = changes[0]?.path[1]), { exact: true });
  const moved = board.history[direction]();
  stop();
  if (!moved) return announce(`Nothing to ${direction}.`);

  announce(direction === 'undo' ? 'Undone.' : 'Redone.');
  const focused = document.activeElement;
  const element = typeof changedId === 'string' ? revealCard(changedId) : null;
  if (focused?.closest('.ticket') && !element?.contains(focused)) element?.focus();
}
