// @vitest-environment jsdom
import { createStore } from 'espalier';
import { h } from 'preact';
import { createElement, createRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { expect, it } from 'vitest';
import { h as vueElement, reactive } from 'vue';

it('React renders an element, and fills a ref, that are in a frozen state', () => {
  const ref = createRef();
  const store = createStore({ ref, view: createElement('p', { ref }, 'Hello') }, { freeze: true });
  const container = document.createElement('div');
  flushSync(() => createRoot(container).render(createElement('main', null, store.get('view'))));
  expect([container.textContent, store.get('ref').current.tagName]).toEqual(['Hello', 'P']);
});

it('freeze leaves alone what a framework goes on writing to', () => {
  const owned = [
    createElement('p'),
    createRef(),
    { current: {} },
    h('p'),
    vueElement('p'),
    reactive({}),
  ];
  const store = createStore({ owned: [] }, { freeze: true });
  store.set('owned', owned);
  const [react, ref, box, preact, vue, state] = owned;
  const parts = [react._store, ref, box.current, preact, vue, state];
  expect(parts.map((part) => Object.isFrozen(part))).toEqual(Array(6).fill(false));
  expect(Object.isFrozen(owned)).toBe(true);
});

it('a value that cannot be frozen is refused, and changes nothing', () => {
  const store = createStore({ n: 0 }, { freeze: true });
  const stubborn = new Proxy({}, { preventExtensions: () => false });
  expect(() => store.set('value', stubborn)).toThrow(TypeError);
  expect(store.get()).toBe(store.initial);
});
