import type { RowFunction } from '../evaluation';
import type { Stage } from '../stage';
import { createPlacing } from './placing';

/** The rows of `stage` for which `fn` is truthy, in the places that they have there. */
export const createFilter = (stage: Stage, fn: RowFunction): Stage =>
  createPlacing(stage, fn, ({ result, place }) => (result ? place : undefined), stage.compare);
