import { checkArgument, checkFunction, toReporter, describe, StoreError } from '../error';
import { isObject } from '../path/container';
import { parsePath } from '../path/parse';
import { parsePattern } from '../path/pattern';
import { isWhole } from './format/fields';
import { createScope, type Scope } from './scope';
import type { PersistOptions, Report } from './types';

/** The options, checked, and with their defaults. */
export interface Settings extends Pick<PersistOptions, 'key' | 'migrate' | 'adopt' | 'serializer'> {
  storage: NonNullable<PersistOptions['storage']>;
  scope: Scope;
  saveInitial: boolean;
  version: number;
  delay: number;
  /** Never throws. */
  report: Report;
}

const OPTIONS = [
  'key',
  'storage',
  'paths',
  'exclude',
  'saveInitial',
  'version',
  'migrate',
  'adopt',
  'delay',
  'serializer',
  'onError',
];

/** A longer delay overflows `setTimeout`, which then fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** What other libraries call an option, and its name here. */
const SYNONYMS = new Map([
  ['partialize', 'paths or exclude'],
  ['whitelist', 'paths'],
  ['blacklist', 'exclude'],
  ['name', 'key'],
  ['throttle', 'delay'],
]);

const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof Object(value)[name] === 'function');

/** They have no effect, which may leave a secret stored. Throwing would break working programs. */
export const unknownOptions = (options: PersistOptions): StoreError[] =>
  Object.keys(options)
    .filter((name) => !OPTIONS.includes(name))
    .map((name) => {
      const remedy = `Use ${SYNONYMS.get(name) ?? `one of ${OPTIONS.join(', ')}`}`;
      const message = `persist has no option ${describe(name)}, and ignores it. ${remedy}.`;
      return new StoreError('INVALID_ARGUMENT', message);
    });

export function readSettings(options: PersistOptions, initial: unknown): Settings {
  checkArgument(isObject(options as unknown), 'options with a key', options);
  const { key, storage = 'local', version = 0, delay = 100, migrate, adopt, serializer } = options;
  const { paths, exclude = [], saveInitial = false, onError = console.error } = options;
  checkArgument(typeof key === 'string' && key, 'a key', key);
  checkArgument(
    storage === 'local' ||
      storage === 'session' ||
      hasMethods(storage, 'getItem', 'setItem', 'removeItem'),
    '"local", "session", or a storage with getItem, setItem and removeItem',
    storage,
  );
  checkArgument(paths === undefined || Array.isArray(paths), 'an array of paths', paths);
  checkArgument(Array.isArray(exclude), 'an array of patterns as exclude', exclude);
  checkArgument(typeof saveInitial === 'boolean', 'true or false as saveInitial', saveInitial);
  checkArgument(isWhole(version), 'a whole number as version', version);
  checkArgument(
    typeof delay === 'number' && delay >= 0 && delay <= MAX_DELAY,
    'a delay in ms',
    delay,
  );
  checkArgument(
    serializer === undefined || hasMethods(serializer, 'stringify', 'parse'),
    'a serializer with stringify and parse',
    serializer,
  );
  if (migrate !== undefined) checkFunction(migrate, 'the migrate option');
  if (adopt !== undefined) checkFunction(adopt, 'the adopt option');
  checkFunction(onError, 'the onError option');

  return {
    key,
    storage,
    scope: createScope(paths?.map(parsePath), exclude.map(parsePattern), initial),
    saveInitial,
    version,
    delay,
    migrate,
    adopt,
    serializer,
    report: toReporter(onError),
  };
}
