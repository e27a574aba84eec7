// A library that emits declarations, and so needs a public name for each type that it infers.

import { computed, createStore, cursor } from 'espalier';
import { createHistory } from 'espalier/history';

export const store = createStore({ user: { name: 'Ada' } });
export const name = cursor(store, 'user.name');
export const length = computed(store, (get) => get('user.name').length);
export const history = createHistory(store);
