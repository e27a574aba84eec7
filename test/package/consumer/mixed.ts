// Hands the values that one module format made to the add-ons of the other.

import { computed, type Cursor, type Readable, type Store } from 'espalier';
import { createHistory, type History } from 'espalier/history';
import { persist } from 'espalier/persist';

declare const other: typeof import('./library.js', { with: { 'resolution-mode': 'import' } });

export const store: Store<{ user: { name: string } }> = other.store;
export const name: Cursor<string> = other.name;
export const length: Readable<number> = other.length;
export const history: History = other.history;
createHistory(other.store, { paths: ['user'] });
persist(other.store, { key: 'app', paths: ['user.name'] });
computed(other.store, (get) => get('user.name').toUpperCase());
// @ts-expect-error: the paths are still checked
createHistory(other.store, { paths: ['usre'] });
