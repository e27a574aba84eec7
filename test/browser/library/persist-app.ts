import { eventually } from '../browsers';

/** `boot(options)` starts an app, as the globals `store`, `saving`, `errors`, `commits` and `writes`. */
export const APP = `
  import { createStore } from './dist/index.mjs';
  import { persist } from './dist/persist.mjs';
  import { indexedDbStorage } from './dist/persist/indexeddb.mjs';

  window.boot = ({ storage, initial = { theme: 'light' }, ...options }) => {
    Object.assign(window, { errors: [], commits: [], writes: 0 });
    for (const [{ prototype }, method] of [[Storage, 'setItem'], [IDBObjectStore, 'put']]) {
      const original = prototype[method];
      prototype[method] = function (...args) { writes++; return original.apply(this, args); };
    }
    window.store = createStore(initial);
    window.saving = persist(store, {
      key: 'app',
      storage: storage === 'indexeddb' ? indexedDbStorage() : storage,
      onError: (error) => errors.push(error.code),
      ...options,
    });
    return saving.ready.then(() => void store.onCommit(() => commits.push(store.get())));
  };`;

export const boot = (page, options = {}) =>
  page.evaluate(`boot(${JSON.stringify(options)})`).then(() => page);
export const stateOf = (page) => page.evaluate('store.get()');
export const expectState = (page, state) => eventually(() => stateOf(page)).toEqual(state);
export const restart = (page, options) => page.reload().then(() => boot(page, options));

/** Has each tab run its script at the same instant, and see nothing of the others meanwhile. */
export function together(...scripts) {
  const moment = Date.now() + 150;
  return Promise.all(
    scripts.map(([page, script]) => page.evaluate(`while (Date.now() < ${moment}); ${script}`)),
  );
}
