// The page and the Worker each run this, and so hold the same state.

import { createStore } from '../../dist/index.mjs';
import { applyPatch, onPatch } from '../../dist/patch.mjs';

const REMOTE = 'remote';

/** Makes a store that mirrors the one at the other end of `port`. `log` hears of each patch. */
export function createMirror(port, log = () => {}) {
  // Only the page writes `text` and only the Worker writes `counts`, so patches that cross agree.
  const store = createStore({ text: '', counts: [] });

  onPatch(store, (patch, inverse, meta) => {
    log(meta === REMOTE ? 'received' : 'sent', patch);
    // A change that came from the other end is not sent back to it.
    if (meta !== REMOTE) port.postMessage(patch);
  });
  port.addEventListener('message', ({ data }) => applyPatch(store, data, { meta: REMOTE }));

  return store;
}
