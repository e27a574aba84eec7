// The options that `persist` and `remember` share.

import { toReporter } from '../error';
import { checkFunction, checkUsage, mistake } from '../mistakes';
import { isObject } from '../path/container';
import type { Keys } from '../path/keys';
import { parsePath } from '../path/parse';
import { parsePattern, type Pattern } from '../path/pattern';
import { isWhole } from './fields';
import type { Report, SavingOptions } from './types';

/** Those options, checked, and with their defaults. */
export interface SavingSettings extends Pick<SavingOptions, 'key' | 'migrate' | 'signal'> {
  storage: NonNullable<SavingOptions['storage']>;
  paths: Keys[] | undefined;
  exclude: Pattern[];
  saveInitial: boolean;
  version: number;
  delay: number;
  /** Never throws. */
  report: Report;
}

const SHARED = [
  'key',
  'storage',
  'paths',
  'exclude',
  'saveInitial',
  'version',
  'migrate',
  'delay',
  'onError',
  'signal',
];

/** A longer delay overflows `setTimeout`, which then fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof Object(value)[name] === 'function');

/** `others` names the options that only this add-on has, which it checks itself. */
export function readOptions(
  addOn: string,
  options: SavingOptions,
  others: readonly string[],
): SavingSettings {
  checkUsage(isObject(options as unknown), 'options', options);
  const { key, storage = 'local', version = 0, delay = 100, migrate, signal } = options;
  const { paths, exclude = [], saveInitial = false, onError = console.error } = options;
  const isWeb = storage === 'local' || storage === 'session';
  checkUsage(typeof key === 'string' && key, 'key', key);
  checkUsage(isWeb || hasMethods(storage, 'getItem', 'setItem', 'removeItem'), 'storage', storage);
  checkUsage(paths === undefined || Array.isArray(paths), 'pathsOption', paths);
  checkUsage(Array.isArray(exclude), 'exclude', exclude);
  checkUsage(typeof saveInitial === 'boolean', 'saveInitial', saveInitial);
  checkUsage(isWhole(version), 'version', version);
  checkUsage(typeof delay === 'number' && delay >= 0 && delay <= MAX_DELAY, 'delay', delay);
  if (migrate !== undefined) checkFunction(migrate, 'the migrate option');
  checkFunction(onError, 'the onError option');

  // An unknown option may leave a secret stored, but throwing would break working programs.
  const report = toReporter(onError);
  const known = [...SHARED, ...others];
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    report(mistake('INVALID_ARGUMENT', 'unknownOption', [addOn, name, known], [name]));
  }

  return {
    key,
    storage,
    paths: paths?.map(parsePath),
    exclude: exclude.map(parsePattern),
    saveInitial,
    version,
    delay,
    migrate,
    signal,
    report,
  };
}
