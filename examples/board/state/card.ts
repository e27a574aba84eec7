import * as z from 'zod';

export const COLUMNS = ['todo', 'doing', 'review', 'done'] as const;
export type Column = (typeof COLUMNS)[number];

/** The most urgent first. */
export const PRIORITIES = ['high', 'normal', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

const POINTS = 'Use a whole number, 0 to 99.';

/** The rule for every card, whoever writes it: this page, an undo, another tab or a room. */
export const Card = z.object({
  title: z.string().regex(/\S/, 'A card needs a title.').max(80, 'Use 80 characters at most.'),
  points: z.int(POINTS).min(0, POINTS).max(99, POINTS),
  priority: z.enum(PRIORITIES),
  column: z.enum(COLUMNS),
  /** A column is in order of rank, so a move changes one card, and merges with other edits. */
  rank: z.number(),
});
export type Card = z.infer<typeof Card>;

export type Cards = Record<string, Card>;
