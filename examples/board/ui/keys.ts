import type { KeyboardEvent as ReactKeyboardEvent } from 'react';
import { COLUMNS, type Column } from '../state/card';
import { move, remove, travel } from './commands';
import { focusNear } from './focus';

const PAGE = 10;

export interface Place {
  id: string;
  column: Column;
  index: number;
  /** How many cards the column shows. */
  count: number;
}

/** The column and index that a key leads to, which may be past an end. */
function destinationOf(key: string, { column, index, count }: Place) {
  const beside = (step: number) => COLUMNS[COLUMNS.indexOf(column) + step] ?? column;
  const destinations: Record<string, [Column, number]> = {
    ArrowUp: [column, index - 1],
    ArrowDown: [column, index + 1],
    ArrowLeft: [beside(-1), index],
    ArrowRight: [beside(1), index],
    PageUp: [column, index - PAGE],
    PageDown: [column, index + PAGE],
    Home: [column, 0],
    End: [column, count - 1],
  };
  return destinations[key];
}

/** The keys of a card: arrows go to another, and with Shift they take the card along. */
export function onCardKey(event: ReactKeyboardEvent<HTMLElement>, place: Place): void {
  const { key, currentTarget: card, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.nativeEvent.isComposing) return;
  if (target !== card) {
    if (key === 'Escape' || (key === 'Enter' && target instanceof HTMLInputElement)) card.focus();
    return;
  }

  const destination = destinationOf(key, place);
  if (destination) {
    const [column, index] = destination;
    // The gap below a card has the next index.
    const isDown = column === place.column && index > place.index;
    if (event.shiftKey) move(place.id, { column, index: isDown ? index + 1 : Math.max(index, 0) });
    else focusNear(column, index);
  } else if (key === 'Enter') {
    const title = card.querySelector('input')!;
    title.focus();
    title.select();
  } else if (key === 'Delete') {
    remove(place.id);
  } else {
    return;
  }
  event.preventDefault();
}

/** Undo and redo, from anywhere but a field whose text is not the board's. */
export function onPageKey(event: KeyboardEvent): void {
  const { target } = event;
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== 'z' && key !== 'y')) return;
  if (target instanceof HTMLInputElement && !target.closest('.ticket')) return;
  event.preventDefault();
  travel(key === 'y' || event.shiftKey ? 'redo' : 'undo');
}
