const WARM_UP_MS = 200;
const MEASURE_MS = 300;

/**
 * Times `step(number, prepared)`, in chunks that grow until the clock no longer matters. `prepare`
 * is not timed. Gives the nanoseconds that one step takes, and how many steps were made in all.
 */
export function time(step, prepare) {
  let steps = 0;
  let chunk = 1;
  function runFor(ms) {
    const first = steps;
    let spent = 0;
    while (spent < ms) {
      const prepared = prepare?.(steps);
      const start = performance.now();
      for (const end = steps + chunk; steps < end; steps++) step(steps, prepared);
      const took = performance.now() - start;
      spent += took;
      if (took < 2 && !prepare) chunk *= 2;
    }
    return (spent * 1e6) / (steps - first);
  }
  runFor(WARM_UP_MS);
  return { figure: runFor(MEASURE_MS), steps };
}

/** The numbers below `size` in a scattered order, the same for every contender. */
export function scattered(size) {
  const order = Int32Array.from({ length: size }, (_, at) => at);
  for (let at = size - 1, seed = 1; at > 0; at--) {
    seed = (seed * 48271) % 2147483647;
    const other = seed % (at + 1);
    [order[at], order[other]] = [order[other], order[at]];
  }
  return order;
}

/** The bytes of heap in use, after collecting garbage. */
export const heapUsed = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed);
