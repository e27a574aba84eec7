import type { Column, Priority } from '../state/card';
import type { Sort } from '../state/state';

export const COLUMN_NAMES: Record<Column, string> = {
  todo: 'To do',
  doing: 'Doing',
  review: 'Review',
  done: 'Done',
};

export const PRIORITY_NAMES: Record<Priority, string> = {
  high: 'High',
  normal: 'Normal',
  low: 'Low',
};

export const SORT_NAMES: Record<Sort, string> = {
  manual: 'Your order',
  priority: 'Priority',
  points: 'Most points',
  title: 'Title',
};

export const format = (number: number) => number.toLocaleString('en');

/** "1 card", "2,500 cards". */
export const counted = (count: number, noun: string) =>
  `${format(count)} ${noun}${count === 1 ? '' : 's'}`;
