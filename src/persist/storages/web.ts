import { fault } from '../fault';
import type { SavingOptions, PersistStorage } from '../types';
import { declaredExtras } from './extras';

/** Whether this runs on a user's device, but outside a page: in a Worker, or in React Native. */
const isPagelessClient = (): boolean =>
  'importScripts' in globalThis || globalThis.navigator?.product === 'ReactNative';

/** The page's storage, or `undefined` on a server. Throws where a user's data would be lost. */
export function webStorage(kind: 'local' | 'session'): PersistStorage | undefined {
  const name = `${kind}Storage` as const;
  // Node and Deno have a Web Storage of their own, which all requests would share.
  const builtIn = 'Storage' in globalThis && Object.getOwnPropertyDescriptor(globalThis, name)?.get;
  if (builtIn && typeof document === 'undefined') return;
  let storage: Storage | null | undefined;
  try {
    storage = globalThis[name] as Storage | null | undefined;
    if (storage === null) throw Error('it is turned off');
  } catch (cause) {
    throw fault('STORAGE_UNAVAILABLE', `open ${name}`, cause, 'Allow site data to keep the state');
  }
  if (storage || !isPagelessClient()) return storage;
  const remedy = 'Pass a storage: indexedDbStorage() in a Worker, AsyncStorage in React Native';
  throw fault('STORAGE_UNAVAILABLE', `open ${name}`, Error('there is none here'), remedy);
}

/** The storage that the option stands for, or `undefined` on a server that has none such. */
export function openStorage(
  option: NonNullable<SavingOptions['storage']>,
): PersistStorage | undefined {
  if (typeof option === 'string') return webStorage(option);
  const needs = declaredExtras(option)?.needs;
  if (!needs || globalThis[needs]) return option;
  if (typeof document === 'undefined' && !isPagelessClient()) return;
  throw fault(
    'STORAGE_UNAVAILABLE',
    `open ${needs}`,
    Error('there is none here'),
    'Pass another storage',
  );
}
