import { computed, type Store } from 'espalier';
import { persist, type PersistStorage } from 'espalier/persist';
import type { Connection } from './connection';
import type { State } from './state';

/** Keeps the cards in `storage`, and in step with the other tabs that use it. */
export function saveCards(store: Store<State>, storage: PersistStorage) {
  const saving = persist(store, { key: 'board', storage, paths: ['cards'] });
  const status: Connection['status'] = computed(store, (get) => {
    const { unsaved, error } = get(saving.status);
    if (error) return 'failed';
    return unsaved ? 'saving' : 'saved';
  });
  return { ready: saving.ready, flush: saving.flush, status };
}
