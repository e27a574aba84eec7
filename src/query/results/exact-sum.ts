/** Numbers from here on are added up apart, scaled down, so that no running total overflows. */
const HUGE = 2 ** 900;
const SCALE = 2 ** 200;

/**
 * Adds `value` to a total that is held without any rounding, as parts whose bits do not overlap,
 * smallest first. What one addition rounds off is itself a float, and stays as a part.
 */
function grow(parts: number[], value: number): void {
  let kept = 0;
  for (const part of parts) {
    const sum = value + part;
    const taken = sum - value;
    const lost = value - (sum - taken) + (part - taken);
    if (lost !== 0) parts[kept++] = lost;
    value = sum;
  }
  if (value !== 0) parts[kept++] = value;
  if (parts.length > kept) parts.length = kept;
}

/** The float nearest to the total of `parts`. */
function round(parts: readonly number[]): number {
  let total = 0;
  for (let at = parts.length - 1; at >= 0; at--) {
    const sum = total + parts[at]!;
    const lost = parts[at]! - (sum - total);
    total = sum;
    if (lost === 0) continue;
    // If that was a tie between two floats, the smaller parts decide it.
    const leansFurther = at > 0 && Math.sign(parts[at - 1]!) === Math.sign(lost);
    const neighbour = total + 2 * lost;
    return leansFurther && neighbour - total === 2 * lost ? neighbour : total;
  }
  return total;
}

/** A total that depends only on the numbers that are in it, and not on those that have been. */
export class ExactSum {
  private readonly ordinary: number[] = [];
  private readonly huge: number[] = [];
  /** How many of each are in it. They cannot be subtracted again. A NaN counts as one of both. */
  private infinities = 0;
  private negativeInfinities = 0;

  /** Puts `value` in or, with a `sign` of -1, takes it out. */
  add(value: number, sign: 1 | -1): void {
    if (Math.abs(value) < HUGE) grow(this.ordinary, sign * value);
    else if (Number.isFinite(value)) grow(this.huge, (sign * value) / SCALE);
    else {
      if (value !== -Infinity) this.infinities += sign;
      if (value !== Infinity) this.negativeInfinities += sign;
    }
  }

  total(): number {
    if (this.infinities > 0) return this.negativeInfinities > 0 ? NaN : Infinity;
    if (this.negativeInfinities > 0) return -Infinity;
    return round(this.huge) * SCALE + round(this.ordinary);
  }
}
