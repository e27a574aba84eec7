import { createMirror } from './mirror.js';

const store = createMirror(self);

store.subscribe('text', (text) => {
  const counts = new Map();
  for (const word of text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []) {
    counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  // The whole list is written, yet the patch holds only what differs.
  store.set(
    'counts',
    Array.from(counts, ([word, count]) => ({ word, count })),
  );
});
