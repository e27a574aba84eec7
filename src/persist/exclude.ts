import { copyContainer, isContainer, type Container } from '../path/container';
import { ANY, overlaps, type Pattern } from '../path/pattern';
import { ABSENT, assign, child, type Keys } from './values';

/** `value` without the matches of `pattern`, and itself if it has none. */
function without(value: unknown, [step, ...rest]: Pattern): unknown {
  if (step === undefined) return ABSENT;
  if (!isContainer(value)) return value;
  if (Array.isArray(value) && step === ANY && !rest.length) return value.length ? [] : value;
  let copy: Container | undefined;
  for (const key of step === ANY ? Object.keys(value) : [step]) {
    const item = child(value, key);
    const next = without(item, rest);
    // The later items of an array keep their indexes.
    const kept = next === ABSENT && item !== ABSENT && Array.isArray(value) ? null : next;
    if (Object.is(kept, item)) continue;
    copy ??= copyContainer(value);
    assign(copy, key, kept);
  }
  return copy ?? value;
}

/** `value`, which stands at `path` in the state, without what the patterns exclude. */
export const withoutExcluded = (exclude: readonly Pattern[], path: Keys, value: unknown): unknown =>
  exclude
    .filter((pattern) => overlaps(pattern, path))
    .reduce((rest, pattern) => without(rest, pattern.slice(path.length)), value);
