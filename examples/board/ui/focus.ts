import { flushSync } from 'react-dom';
import { board, store } from '../board';
import type { Column } from '../state/card';

export const cardElementId = (id: string) => `card-${id}`;
export const newCardElementId = (column: Column) => `new-${column}`;

/**
 * Selects a card and scrolls to it. The selected card is always rendered, so this gives its
 * element, unless it is gone or the filter hides it.
 */
export function revealCard(id: string): HTMLElement | null {
  flushSync(() => store.set('view.selected', id));
  const element = document.getElementById(cardElementId(id));
  element?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  return element;
}

/** Focuses the card nearest to `index` in a column. If there is none, its field for a new card. */
export function focusNear(column: Column, index: number): void {
  const ids = board.columns[column].shown.get();
  const id = ids[Math.max(0, Math.min(index, ids.length - 1))];
  (id ? revealCard(id) : document.getElementById(newCardElementId(column)))?.focus();
}

/**
 * For when a focused card's element is removed, by whoever: the focus follows the card to its new
 * column, or else goes to the card that took its place. `label` is that of the focused element.
 */
export function rescueFocus(id: string, column: Column, index: number, label: string | null): void {
  if (document.activeElement !== document.body) return;
  const moved = revealCard(id);
  if (!moved) return focusNear(column, index);
  const controls = moved.querySelectorAll<HTMLElement>('[aria-label]');
  ([...controls].find((control) => control.ariaLabel === label) ?? moved).focus();
}
