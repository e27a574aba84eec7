import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { onTestFinished } from 'vitest';

/** A synchronous storage over `data`. `before(method, key, text)` sees each call, and may throw. */
export function memoryStorage(contents = {}) {
  const data = new Map(Object.entries(contents));
  const writes = [];
  const storage = {
    data,
    writes,
    before: () => {},
    contents: () => Object.fromEntries(data),
    getItem(key) {
      storage.before('getItem', key);
      return data.get(key) ?? null;
    },
    setItem(key, text) {
      storage.before('setItem', key, text);
      writes.push(key);
      data.set(key, text);
    },
    removeItem(key) {
      storage.before('removeItem', key);
      writes.push(key);
      data.delete(key);
    },
  };
  return storage;
}

/** The same storage, with each call made once `wait()` has resolved. */
export const slow = (storage, wait = () => Promise.resolve()) =>
  Object.fromEntries(
    ['getItem', 'setItem', 'removeItem'].map((method) => [
      method,
      (...args) => wait(method, ...args).then(() => storage[method](...args)),
    ]),
  );

/** Starts an app: a store persisted under "app", with the errors that it reports. */
export function start(storage, initial = {}, options = {}) {
  const store = createStore(initial);
  const errors = [];
  const onError = (error) => errors.push(error);
  const saving = persist(store, { key: 'app', storage, onError, ...options });
  onTestFinished(saving.stop);
  return { store, errors, codes: () => errors.map(({ code }) => code), ...saving };
}

/** The state that a fresh start finds in a copy of `storage`. */
export const reopen = (storage, initial, options) =>
  start(memoryStorage(storage.contents()), initial, options).store.get();

/** A storage in which an app has saved `values`, which are keyed by path. */
export function storageWith(values, initial, options) {
  const storage = memoryStorage();
  const { store, stop } = start(storage, initial, options);
  store.setAll(values);
  stop();
  storage.writes.length = 0;
  return storage;
}

export const sizeOf = (contents) => Object.entries(contents).flat().join('').length;

/** Has `storage` refuse a write that would take it over `quota` characters. */
export function limitTo(storage, quota) {
  storage.before = (method, key, text) => {
    if (method !== 'setItem' || sizeOf({ ...storage.contents(), [key]: text }) <= quota) return;
    throw new Error('quota');
  };
}
