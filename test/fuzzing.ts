import { RUNS_ALL } from './all';

const scale = Number(process.env.FUZZ_SCALE ?? (RUNS_ALL ? 1 : 0.2));

/** How many of `runs` are made: a fifth in `npm test`, and FUZZ_SCALE times them in `npm run fuzz`. */
export const scaled = (runs) => Math.ceil(runs * scale);

/**
 * Settings for fast-check. The seed is fixed, except in `npm run fuzz`: that takes a fresh one, which
 * a failure prints and FUZZ_SEED replays.
 */
export function fuzzing(runs) {
  const seed = Number(process.env.FUZZ_SEED ?? (scale > 1 ? Date.now() % 2 ** 31 : 1));
  return { numRuns: scaled(runs), seed };
}
