import { create as produce } from 'mutative';

/** Mutative has no listeners, so the one on `rows` is called by hand. */
export function create(rows) {
  let state = { rows };
  let onRows;
  function draft(key, value) {
    state = produce(state, (next) => void (next.rows[key].value = value));
    onRows(state.rows);
  }
  return { subscribeToRows: (listener) => (onRows = listener), draftRow: draft, draftRoot: draft };
}
