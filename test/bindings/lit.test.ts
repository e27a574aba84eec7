// @vitest-environment jsdom
import { readFileSync } from 'node:fs';
import { computed, createStore, cursor } from 'espalier';
import { html, LitElement } from 'lit';
import ts from 'typescript';
import { expect, it } from 'vitest';

// Users copy the controller from the docs, so that copy is the one to test.
const [source] = /^class Follow<T>.*?^}/ms.exec(readFileSync('docs/frameworks.md', 'utf8'));
const Follow = new Function(
  `${ts.transpile(source, { target: ts.ScriptTarget.ES2020 })}; return Follow`,
)();

it.each([
  ['cursor', (store) => cursor(store, 'name')],
  ['computed', (store) => computed(store, (get) => get('name'))],
])('the controller follows a %s while its element is connected', async (kind, make) => {
  const store = createStore({ name: 'Ada', other: 0 });
  let renders = 0;
  class Greeting extends LitElement {
    name = new Follow(this, make(store));
    render() {
      renders++;
      return html`<p>${this.name.value}</p>`;
    }
  }
  customElements.define(`${kind}-greeting`, Greeting);
  const element = document.body.appendChild(new Greeting());
  const shown = async () => (await element.updateComplete, element.shadowRoot.textContent);
  expect(await shown()).toBe('Ada');
  store.set('name', 'Grace');
  expect(await shown()).toBe('Grace');
  store.set('other', 1);
  expect([await shown(), renders]).toEqual(['Grace', 2]);

  element.remove();
  expect(store.subscribers('name')).toBe(0);
  store.set('name', 'Edith');
  document.body.append(element);
  expect(await shown()).toBe('Edith');
});
