import { checkArgument, type StoreError } from '../error';
import { checkFunction } from '../mistakes';
import { isObject } from '../path/container';
import type { Key } from '../path/types';
import { namedStore } from '../store/named-store';
import type { Store as WholeStore } from '../store/types';
import { keysOf } from './keys';
import { keepSaved, reloaded } from './litsy-storage';
import type { Untyped } from './untyped';

export interface StoreOptions {
  /** Stores with one name and one `persist` share their state and their subscribers. */
  storeName: string;
  /** Saves to localStorage rather than sessionStorage. Default: `false`. */
  persist?: boolean;
}

/** A name is a path, unless it had to be stored as one key. */
function placeOf(store: WholeStore, name: string): Key[] {
  const keys = keysOf(name);
  return store.has([name]) ? [name] : keys;
}

/**
 * A store with litsy's API. It saves to Web Storage, and takes over what litsy had stored there.
 *
 * @example
 * const app = new Store({ storeName: 'app', persist: true });
 * app.subscribe('user.name', 'header', (name) => console.log(name));
 * app.setState('user.name', 'Ada');
 */
export class Store {
  readonly storeName: string;
  readonly persist: boolean;
  /** The espalier store underneath. Writes through it are saved too. */
  readonly store: WholeStore;

  constructor(options: StoreOptions) {
    const { storeName, persist } = options ?? {};
    checkArgument(
      typeof storeName === 'string' && storeName,
      'a non-empty string as the storeName',
      storeName,
      "Write new Store({ storeName: 'app' })",
    );
    const kind = persist ? 'local' : 'session';
    const initial = {};
    this.storeName = storeName;
    this.persist = !!persist;
    this.store = namedStore<unknown>(`litsy:${kind}:${storeName}`, initial);
    // Only the call that created the store, in whichever bundle, finds its own object there.
    if (this.store.initial === initial) keepSaved(this.store, kind, storeName);
  }

  /** The value of `name`, a dotted path. */
  getState<T = Untyped>(name: string): T {
    return this.store.get(placeOf(this.store, name)) as T;
  }

  /** Stores and saves `value`, and calls the subscribers, changed or not. */
  setState(name: string, value: unknown): void {
    const { store } = this;
    const keys = placeOf(store, name);
    // An object that was changed in place and set again would be no commit, and so not be saved.
    if (isObject(value) && value === store.get(keys)) {
      store.set(keys, reloaded(value), { silent: true });
    }
    // In a batch no listener runs, so what is caught here is the store's own refusal.
    store.batch(() => {
      try {
        store.set(keys, value, { force: true });
      } catch (error) {
        const { code } = error as StoreError;
        if (code !== 'NOT_A_CONTAINER' && code !== 'INVALID_INDEX') throw error;
        store.set([name], value, { force: true });
      }
    });
  }

  /** Calls `callback` with the value on each set. Replaces that subscriber's earlier callback. */
  subscribe(name: string, subscriberName: string, callback: (value: Untyped) => void): void {
    checkFunction(callback, "subscribe's third argument, after the subscriber's name");
    const listener = (): void => callback(this.getState(name));
    this.store.watch([keysOf(name), [name]], listener, { name: String(subscriberName) });
  }

  /** Ends the subscription that `subscriberName` has to `name`. */
  unsubscribe(name: string, subscriberName: string): void {
    this.store.unsubscribe([name], String(subscriberName));
  }
}
