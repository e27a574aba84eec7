import { createMirror } from './mirror.js';

const LOG_LENGTH = 20;
const [text, counts, log] = ['text', 'counts', 'log'].map((id) => document.getElementById(id));
const item = (textContent) => Object.assign(document.createElement('li'), { textContent });

const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
const store = createMirror(worker, (direction, patch) => {
  log.prepend(item(`${direction} ${JSON.stringify(patch)}`));
  log.firstChild.className = direction;
  log.children[LOG_LENGTH]?.remove();
});

text.addEventListener('input', () => store.set('text', text.value));
store.subscribe('counts', (list) => {
  counts.replaceChildren(...list.map(({ word, count }) => item(`${word}: ${count}`)));
});
// The browser may have restored the text on a reload.
store.set('text', text.value);
