import { format, inspect } from 'node:util';
import { createStore } from 'espalier';
import { expect, it } from 'vitest';

/** What `print` makes of a draft after each of two changes, and the state that is left. */
function printed(print) {
  const store = createStore({ list: [1], gone: true });
  const texts = [];
  store.dispatch('', (draft) => {
    draft.list.push(2);
    texts.push(print(draft));
    draft.list.shift();
    delete draft.gone;
    texts.push(print(draft));
  });
  expect(store.get()).toStrictEqual({ list: [2] });
  // Node says which values are proxies: with `%o` always, and in its later releases everywhere.
  return texts.map((text) => text.replace(/Proxy|draft|\[length\]: \d|[^\w:]/g, ''));
}

it.each([
  ['console.log', (draft) => format(draft)],
  ['%o', (draft) => format('%o', draft)],
  ['console.dir', (draft) => inspect(draft, { customInspect: false })],
])('%s shows the data of a draft', (_, print) => {
  expect(printed(print)).toEqual(['list:12gone:true', 'list:2']);
});

it('a draft that was printed can still be frozen', () => {
  createStore({ a: 1, b: 2 }).dispatch('', (draft) => {
    inspect(draft, { customInspect: false });
    delete draft.a;
    expect(Object.entries(Object.freeze(draft))).toEqual([['b', 2]]);
    expect(format('%o', draft)).toContain('b: 2');
  });
});
