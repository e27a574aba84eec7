import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { validate } from 'espalier/validate';
import { createActions } from './actions';
import { Card, type Cards } from './card';
import { createQueries } from './queries';
import type { State } from './state';

/** A board that starts with these cards. It knows nothing of React or of the page. */
export function createBoard(cards: Cards) {
  const store = createStore<State>({
    cards,
    view: { filter: '', sort: 'manual', selected: null, editing: null, drag: null, notice: '' },
  });
  validate(store, { 'cards.*': Card });
  // A step that someone else has since overwritten is dropped, so undo takes back only one's own.
  const history = createHistory(store, { paths: ['cards'], onConflict: 'skip' });
  const queries = createQueries(store);
  return { store, history, ...queries, ...createActions(store, queries) };
}
