// Dragging uses pointer events, which unlike HTML's drag and drop also come from a finger.

import type { PointerEvent as ReactPointerEvent } from 'react';
import { board, store } from '../board';
import { COLUMNS } from '../state/card';
import type { Gap } from '../state/state';
import { move } from './commands';
import { ROW_HEIGHT } from './use-window';

/** In pixels: how far a press has to move to be a drag, and how near an edge a list scrolls. */
const THRESHOLD = 5;
const EDGE = 32;

const columnAt = ({ x, y }: PointerEvent) =>
  document.elementFromPoint(x, y)?.closest<HTMLElement>('[data-column]');

function gapAt(pointer: PointerEvent): Gap | null {
  const element = columnAt(pointer);
  const column = COLUMNS.find((name) => name === element?.dataset.column);
  if (!element || !column) return null;
  const { top } = element.querySelector('ul')!.getBoundingClientRect();
  const index = Math.round((pointer.y - top) / ROW_HEIGHT);
  return { column, index: Math.max(0, Math.min(index, board.columns[column].count.get())) };
}

function scrollNearEdge(pointer: PointerEvent): void {
  const scroller = columnAt(pointer)?.querySelector('.scroller');
  if (!scroller) return;
  const { top, bottom } = scroller.getBoundingClientRect();
  const depth = Math.max(0, pointer.y - bottom + EDGE) - Math.max(0, top + EDGE - pointer.y);
  scroller.scrollTop += depth / 3;
}

/** Follows a press on a card until it is released, or Escape is pressed. */
export function startDrag(press: ReactPointerEvent<HTMLElement>, id: string): void {
  if (press.button !== 0 || (press.target as Element).closest('input, select, button')) return;
  const { left, top, width } = press.currentTarget.getBoundingClientRect();
  const from = press.nativeEvent;
  const listening = new AbortController();
  let pointer = from;
  let isDragging = false;

  function drawEachFrame(): void {
    if (listening.signal.aborted) return;
    scrollNearEdge(pointer);
    const box = { left: left + pointer.x - from.x, top: top + pointer.y - from.y, width };
    store.set('view.drag', { id, box, over: gapAt(pointer) });
    requestAnimationFrame(drawEachFrame);
  }

  function follow(event: PointerEvent): void {
    pointer = event;
    if (isDragging || Math.hypot(pointer.x - from.x, pointer.y - from.y) < THRESHOLD) return;
    isDragging = true;
    drawEachFrame();
  }

  function end(): void {
    listening.abort();
    store.set('view.drag', null);
  }

  function drop(event: PointerEvent): void {
    const gap = isDragging && gapAt(event);
    end();
    if (gap) move(id, gap);
  }

  const options = { signal: listening.signal };
  addEventListener('pointermove', follow, options);
  addEventListener('pointerup', drop, options);
  addEventListener('pointercancel', end, options);
  addEventListener('keydown', ({ key }) => key === 'Escape' && end(), options);
}
