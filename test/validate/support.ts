import { createStore } from 'espalier';
import { validate } from 'espalier/validate';

export const isNumber = (value) => typeof value === 'number' || 'Not a number';
export const hasNumber = (row) => isNumber(row?.n);

export function guarded(initial, rules, options?) {
  const store = createStore(initial, options);
  validate(store, rules);
  return store;
}

/** Whether a value is one that a `*` looks into. */
const hasKeys = (value) => typeof value === 'object' && value !== null;

/** Every match of a dotted pattern as `[path, value]`, found the slow and plain way. */
export function allMatches(state, pattern) {
  let found = [[[], state]];
  for (const step of pattern ? pattern.split('.') : []) {
    found = found.flatMap(([path, value]) => {
      const keys = step !== '*' ? [step] : hasKeys(value) ? Object.keys(value) : [];
      return keys.map((key) => [[...path, key], hasKeys(value) ? value[key] : undefined]);
    });
  }
  return found;
}

/** The dotted paths of the matches that `rules` refuse, sorted. */
export function badMatches(state, rules) {
  const bad = Object.entries(rules).flatMap(([pattern, rule]) =>
    allMatches(state, pattern).filter(([, value]) => rule(value) !== true),
  );
  return [...new Set(bad.map(([path]) => path.join('.')))].sort();
}
