import { checkArgument, checkFunction } from '../error';
import { isObject } from '../path/container';
import { parsePath } from '../path/parse';
import type { Key } from '../path/types';
import { isVersion } from './archive';
import { hasAncestor, keysOf, nameOf } from './names';
import type { PersistOptions, Report } from './types';
import { isPlain } from './values';

/** The options, checked, and with their defaults. */
export interface Settings extends Pick<PersistOptions, 'key' | 'migrate' | 'serializer'> {
  storage: NonNullable<PersistOptions['storage']>;
  /** None lies inside another. With `undefined`, each top-level key is a path. */
  paths: Key[][] | undefined;
  version: number;
  delay: number;
  /** Never throws. */
  report: Report;
}

const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof Object(value)[name] === 'function');

export function readSettings(options: PersistOptions, initial: unknown): Settings {
  checkArgument(isObject(options as unknown), 'options with a key', options);
  const { key, storage = 'local', version = 0, delay = 100, migrate, serializer } = options;
  const { paths = isPlain(initial) ? undefined : [[]], onError = console.error } = options;
  checkArgument(typeof key === 'string' && key, 'a key', key);
  checkArgument(
    storage === 'local' ||
      storage === 'session' ||
      hasMethods(storage, 'getItem', 'setItem', 'removeItem'),
    '"local", "session", or a storage with getItem, setItem and removeItem',
    storage,
  );
  checkArgument(paths === undefined || Array.isArray(paths), 'an array of paths', paths);
  checkArgument(isVersion(version), 'a whole number as version', version);
  checkArgument(typeof delay === 'number' && delay >= 0 && delay < 2 ** 31, 'a delay in ms', delay);
  checkArgument(
    serializer === undefined || hasMethods(serializer, 'stringify', 'parse'),
    'a serializer with stringify and parse',
    serializer,
  );
  if (migrate !== undefined) checkFunction(migrate);
  checkFunction(onError);

  const names = new Set<string>(paths?.map((path: unknown) => nameOf(parsePath(path))));
  return {
    key,
    storage,
    paths: paths && [...names].filter((name) => !hasAncestor(names, name)).map(keysOf),
    version,
    delay,
    migrate,
    serializer,
    report(error) {
      try {
        onError(error);
      } catch (thrown) {
        console.error(thrown);
      }
    },
  };
}
