import type { Store } from 'espalier';
import type { Card, Column } from './card';
import type { Queries } from './queries';
import { rankBetween } from './rank';
import type { Gap, State } from './state';

/** Every way to change the cards. One that breaks a rule throws `INVALID_VALUE`, and does nothing. */
export function createActions(store: Store<State>, { columns }: Queries) {
  const rankOf = (id: string | undefined) =>
    id === undefined ? undefined : store.get(['cards', id, 'rank']);

  /** A rank for the gap above `ids[index]`. If there is no room, all of `ids` are ranked anew. */
  function makeRank(ids: readonly string[], index: number): number {
    const rank = rankBetween(rankOf(ids[index - 1]), rankOf(ids[index]));
    if (rank !== undefined) return rank;
    ids.forEach((id, at) => store.set(['cards', id, 'rank'], at));
    return index - 0.5;
  }

  /** Adds a card at the top of a column, and gives its id. */
  function addCard(column: Column, title: string): string {
    const id = crypto.randomUUID();
    const rank = makeRank(columns[column].ranked.get(), 0);
    store.set(['cards', id], { title: title.trim(), points: 1, priority: 'normal', column, rank });
    return id;
  }

  /** Edits that follow each other with the same `group` are one step to undo. */
  function editCard<F extends keyof Card>(id: string, field: F, value: Card[F], group?: string) {
    // Someone else may just have deleted the card, and an edit must not bring half of it back.
    store.set(['cards', id, field], value, { create: false, meta: { group } });
  }

  /** Moves a card to a gap. While the board is sorted, only the gap's column counts. */
  function moveCard(id: string, { column, index }: Gap): void {
    if (store.get('view.sort') !== 'manual') return editCard(id, 'column', column);
    const shown = columns[column].shown.get();
    const [above, below] = [shown[index - 1], shown[index]];
    if (above === id || below === id) return;

    // The filter may hide the cards that will be its neighbours.
    const others = columns[column].ranked.get().filter((other) => other !== id);
    const at = below === undefined ? others.length : others.indexOf(below);
    store.batch(() => {
      editCard(id, 'column', column);
      editCard(id, 'rank', makeRank(others, at));
    });
  }

  function deleteCard(id: string): void {
    store.unset(['cards', id]);
  }

  return { addCard, editCard, moveCard, deleteCard };
}
