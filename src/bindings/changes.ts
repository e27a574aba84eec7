import { isStore } from '../store/is-store';
import { listen, pathSource, readableSource, type Source } from '../derive/source';
import { parsePath } from '../path/parse';

/** Equal for all spellings of a path, so that one written inline is not new on each render. */
export const idOf = (path: unknown): string => JSON.stringify(parsePath(path));

/** The source that the arguments of `useValue` name: a store and a path, or a readable. */
export const sourceOf = (from: unknown, path: unknown): Source =>
  isStore(from) || path !== undefined ? pathSource(from, path) : readableSource(from);

/**
 * Calls `notify` when a source may have changed. A computed that fails counts as changed, and its
 * error does not reach the write: the component meets it when it renders, if it still exists then.
 */
export function onChange(source: Source, notify: () => void): () => void {
  if (!source.origin) return source.follow(() => notify());
  if (!source.keys) return listen(source.origin, () => notify());
  return source.origin.subscribe(source.keys, () => notify());
}
