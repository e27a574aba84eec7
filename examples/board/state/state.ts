import type { Cards, Column } from './card';

export const SORTS = ['manual', 'priority', 'points', 'title'] as const;
export type Sort = (typeof SORTS)[number];

/** A gap between the cards that a column shows. Index 0 is above the first. */
export interface Gap {
  column: Column;
  index: number;
}

export interface Drag {
  id: string;
  /** Where the card is in the window, in pixels. */
  box: { left: number; top: number; width: number };
  over: Gap | null;
}

export interface State {
  /** Saved, shared and undone. */
  cards: Cards;
  /** This tab's alone. */
  view: {
    filter: string;
    sort: Sort;
    selected: string | null;
    /** The card whose title is being edited. The filter spares it, or it would vanish mid-word. */
    editing: string | null;
    drag: Drag | null;
    notice: string;
  };
}
