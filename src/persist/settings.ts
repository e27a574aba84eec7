import { checkArgument } from '../error';
import { checkFunction } from '../mistakes';
import { hasMethods, readOptions, type SavingSettings } from './options';
import { createScope, type Scope } from './scope';
import type { PersistOptions } from './types';

/** The options, checked, and with their defaults. */
export interface Settings extends SavingSettings, Pick<PersistOptions, 'adopt' | 'serializer'> {
  scope: Scope;
}

export function readSettings(options: PersistOptions, initial: unknown): Settings {
  const shared = readOptions('persist', options, ['adopt', 'serializer']);
  const { adopt, serializer } = options;
  checkArgument(
    serializer === undefined || hasMethods(serializer, 'stringify', 'parse'),
    'a serializer with stringify and parse',
    serializer,
  );
  if (adopt !== undefined) checkFunction(adopt, 'the adopt option');
  const scope = createScope(shared.paths, shared.exclude, initial);
  return { ...shared, adopt, serializer, scope };
}
