import { createStore } from 'espalier/core';
import { remember } from 'espalier/remember';
import { onTestFinished } from 'vitest';
import { memoryStorage } from '../persist/storages';

export const DEFAULTS = { theme: 'light', panels: { left: true, right: true }, user: null };

/** Remembers `store` under "app", and gives it with the errors that are reported. */
export function attach(store, storage, options = {}) {
  const errors = [];
  const onError = (error) => errors.push(error);
  const saving = remember(store, { key: 'app', storage, onError, ...options });
  onTestFinished(saving.stop);
  return { store, errors, codes: () => errors.map(({ code }) => code), ...saving };
}

export const start = (storage, options = {}, initial = DEFAULTS) =>
  attach(createStore(initial), storage, options);

/** The state that a fresh start finds in a copy of `storage`. */
export const reopen = (storage, options, initial) =>
  start(memoryStorage(storage.contents()), options, initial).store.get();

/** A storage with a marked item. */
export const holding = (state, fields = {}) =>
  memoryStorage({ app: JSON.stringify({ state, version: 0, espalier: 1, ...fields }) });

export const itemIn = (storage) => JSON.parse(storage.data.get('app'));
