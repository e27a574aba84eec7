import { isDerived, listen, type Source } from './source';

/**
 * Calls `notify` after each commit that may concern `source`, even if its value is the one last
 * seen: a component may have rendered another in between, after a silent write. A computed's error
 * does not reach the writer. The component meets it when it renders, if it still exists then.
 */
export function wake(source: Source, notify: () => void): () => void {
  if (source.kind === 'foreign') return listen(source.origin, () => notify());
  if (isDerived(source)) return source.follow(() => notify(), 'commits');
  return source.origin.subscribe(source.keys, () => notify(), { always: true });
}
