import { checkArgument, describe, StoreError, tagOf } from '../error';
import { isObject } from '../path/container';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { SchemaIssue, StandardSchema } from './types';

/** What a rule has against a value. */
export interface Objection {
  /** One at least. Their paths start at the value. */
  issues: { path: Key[]; message: string }[];
  /** What the rule threw, if it did. */
  cause?: unknown;
}

/** A rule of either kind. It gives `undefined` for a good value. */
export type Judge = (value: unknown) => Objection | undefined;

const NO_REASON = 'Invalid value';
const CHECK_FIRST = 'Make a check that has to wait before you write';

/** Asked before `typeof`, since an arktype schema is a function too. */
export const isSchema = (rule: unknown): rule is StandardSchema =>
  typeof (rule as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function';

const objection = (message: string): Objection => ({
  issues: [{ path: [], message: message || NO_REASON }],
});

/** As much of an issue's path as the store can spell: a Map's key, for one, may be anything. */
function keysOf({ path }: SchemaIssue): Key[] {
  const keys: Key[] = [];
  for (const step of path ?? []) {
    const key = isObject(step) ? step.key : step;
    if (typeof key !== 'string' && typeof key !== 'number') break;
    keys.push(toKey(key));
  }
  return keys;
}

function readSchemaResult(result: unknown, role: string): Objection | undefined {
  if (!isObject(result)) checkArgument(false, `a result object from ${role}`, result);
  // A failure may have a `value` as well, so only `issues` tells.
  if (!result.issues) return undefined;
  const issues = Array.from(result.issues as readonly SchemaIssue[], (issue) => ({
    path: keysOf(issue),
    message: issue.message,
  }));
  return issues.length ? { issues } : objection(NO_REASON);
}

function readFunctionResult(result: unknown, role: string): Objection | undefined {
  if (result === true) return undefined;
  if (result === false) return objection(NO_REASON);
  if (typeof result === 'string') return objection(result);
  const remedy = 'Write it as (value) => isGood(value) || "What is wrong"';
  checkArgument(false, `true or a message from ${role}`, result, remedy);
}

/** Why a library's schema may give a promise, and what to do about it. */
function hintFor(vendor: string | undefined): string {
  if (vendor === 'yup') {
    return "yup's standard check always gives one. Write the rule as (value) => schema.isValidSync(value)";
  }
  if (vendor === 'zod') return `zod also gives one when a refinement throws. ${CHECK_FIRST}`;
  return CHECK_FIRST;
}

function refusePromise(result: unknown, role: string, vendor: string | undefined): void {
  if (!isObject(result) || typeof result.then !== 'function') return;
  // No one else holds the promise, so its rejection would end the process.
  Promise.resolve(result).catch(() => {});
  throw new StoreError(
    'INVALID_ARGUMENT',
    `Expected ${role} to be synchronous, got a promise. ${hintFor(vendor)}.`,
  );
}

/** Checks that `rule` is one, and makes its judge. `pattern` names it in messages. */
export function createJudge(rule: unknown, pattern: string): Judge {
  const role = `the rule for ${describe(pattern)}`;
  const standard = isSchema(rule) ? rule['~standard'] : undefined;
  checkArgument(
    standard || typeof rule === 'function',
    `a Standard Schema or a function as ${role}`,
    rule,
    'For a key further down, write a longer pattern, such as "cards.*.title"',
  );
  checkArgument(tagOf(rule) !== 'AsyncFunction', `${role} to be synchronous`, rule, CHECK_FIRST);
  const read = standard ? readSchemaResult : readFunctionResult;

  return (value) => {
    let result: unknown;
    try {
      result = standard ? standard.validate(value) : (rule as (value: unknown) => unknown)(value);
    } catch (cause) {
      // Data of the wrong shape is what makes `text.length` throw, so this is a refusal as well.
      const message = isObject(cause) ? cause.message : cause;
      return { ...objection(typeof message === 'string' ? message : NO_REASON), cause };
    }
    refusePromise(result, role, standard?.vendor);
    return read(result, role);
  };
}
