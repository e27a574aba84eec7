/**
 * Settings for fast-check: a fixed seed and `runs` runs in `npm test`. `npm run fuzz` multiplies the
 * runs by FUZZ_SCALE and takes a fresh seed, which a failure prints and FUZZ_SEED replays.
 */
export function fuzzing(runs) {
  const scale = Number(process.env.FUZZ_SCALE ?? 1);
  const seed = Number(process.env.FUZZ_SEED ?? (scale > 1 ? Date.now() % 2 ** 31 : 1));
  return { numRuns: runs * scale, seed };
}
