import { editsOf } from '../changes/edit';
import { checkArgument, describePath, StoreError } from '../error';
import { isPlain } from '../path/container';
import { idOf } from '../path/keys';
import { parsePattern, type Pattern } from '../path/pattern';
import type { Key } from '../path/types';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort, type Abortable } from '../signal';
import { storeForAddOn } from '../store/add-ons/methods';
import type { EitherStore } from '../store/types';
import { visitAllMatches, visitChangedMatches, type Visitor } from './matches';
import { createJudge, isSchema, type Judge, type Objection } from './rule';
import type { Rules } from './types';

interface ParsedRule {
  pattern: Pattern;
  judge: Judge;
}

interface Refusal extends Objection {
  match: readonly Key[];
}

function parseRules(rules: unknown): ParsedRule[] {
  checkArgument(
    isPlain(rules) && !isSchema(rules),
    'an object with a rule for each pattern',
    rules,
    'Write it as { "cards.*": Card }, or as { "": State } for the whole state',
  );
  return Object.entries(rules).map(([pattern, rule]) => ({
    pattern: parsePattern(pattern),
    judge: createJudge(rule, pattern),
  }));
}

function invalidValue(refusals: readonly Refusal[], remedy: string): StoreError {
  const issues = refusals.flatMap(({ match, issues }) =>
    issues.map(({ path, message }) => ({ path: [...match, ...path], message })),
  );
  // Several rules may refuse one match.
  const matches = [...new Map(refusals.map(({ match }) => [idOf(match), match])).values()];
  const thrown = refusals.find((refusal) => 'cause' in refusal);
  const { path, message } = issues[0]!;
  const others = issues.length > 1 ? ` (and ${issues.length - 1} more in error.issues)` : '';
  return new StoreError(
    'INVALID_VALUE',
    `A rule refused ${describePath(path)}: ${`${message}`.replace(/\.$/, '')}${others}. ${remedy}.`,
    { path, issues, matches, ...(thrown && { cause: thrown.cause }) },
  );
}

/** Judges the matches that `visitMatches` finds for each rule, and throws if any is refused. */
function enforce(
  rules: readonly ParsedRule[],
  visitMatches: (pattern: Pattern, visit: Visitor) => void,
  remedy: string,
): void {
  const refusals: Refusal[] = [];
  for (const { pattern, judge } of rules) {
    visitMatches(pattern, (path, value) => {
      const objection = judge(value);
      if (objection) refusals.push({ ...objection, match: path.slice() });
    });
  }
  if (refusals.length) throw invalidValue(refusals, remedy);
}

/**
 * Keeps bad data out of a store. A rule is a Standard Schema (zod, valibot, arktype), or a function
 * that gives `true` or a message. In its pattern, `*` is any one key.
 *
 * The present state is checked now, and from then on each match that a commit changes, before anyone
 * hears of it. A failure undoes the commit and throws `INVALID_VALUE`. Returns a stop function.
 *
 * @example
 * validate(store, { 'cards.*': Card, 'ui.filter': (text) => text.length <= 100 || 'Too long' });
 */
export function validate<S, P extends string | number>(
  store: EitherStore<S>,
  rules: Rules<S, P>,
  options?: Abortable,
): () => void;
export function validate(target: unknown, rules: unknown, options?: Abortable): () => void {
  const store = storeForAddOn(target);
  const parsed = parseRules(rules);
  if (hasAborted(options?.signal)) return NOTHING_TO_STOP;
  enforce(
    parsed,
    (pattern, visit) => visitAllMatches(store, pattern, visit),
    'The state holds this already, so no rule was added. Call validate before loading data',
  );
  const stop = store.beforeCommit(({ changes }) => {
    const edits = editsOf(changes);
    enforce(
      parsed,
      (pattern, visit) => visitChangedMatches(store, pattern, edits, visit),
      'The write was undone',
    );
  });
  return stopOnAbort(options?.signal, stop);
}
