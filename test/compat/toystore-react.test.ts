// @vitest-environment jsdom
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { create } from 'espalier/compat/toystore';
import toystoreReact from 'espalier/compat/toystore-react';
import * as inferno from 'inferno';
import { createElement as createInfernoElement } from 'inferno-create-element';
import * as preact from 'preact';
import { act as actInPreact } from 'preact/test-utils';
import * as React from 'react';
import { createRoot } from 'react-dom/client';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';

const require = createRequire(resolve('package.json'));
const require16 = createRequire(require.resolve('with-react-16/package.json'));
globalThis.IS_REACT_ACT_ENVIRONMENT = true;

const libraries = [
  {
    name: 'React 19',
    library: React,
    act: React.act,
    render: (element, into) => (into.root ??= createRoot(into)).render(element),
  },
  {
    name: 'React 16',
    library: require16('react'),
    act: require16('react-dom/test-utils').act,
    render: require16('react-dom').render,
  },
  {
    name: 'Preact',
    library: { Component: preact.Component, h: preact.h },
    act: actInPreact,
    render: preact.render,
  },
  {
    name: 'Inferno',
    library: { Component: inferno.Component, createElement: createInfernoElement },
    act: (fn) => (fn(), inferno.rerender()),
    render: inferno.render,
  },
];

beforeEach(() => void vi.spyOn(console, 'error'));
afterEach(() => {
  expect(console.error).not.toHaveBeenCalled();
  vi.restoreAllMocks();
  vi.useRealTimers();
});

describe.each(libraries)('$name', ({ library, act, render }) => {
  const h = library.createElement ?? library.h;
  const { subscribe } = toystoreReact(library);
  const step = (fn) => void act(() => void fn());

  /** Mounts a component that shows its props as JSON. */
  function mount(mapping?, { props, options, state } = {}) {
    const toy = create(state ?? { user: { name: 'Ada', email: 'a@' }, n: 0 });
    const renders = [];
    const View = (given) => (renders.push(given), h('p', null, JSON.stringify(given)));
    const page = document.createElement('div');
    step(() => render(h(subscribe(toy, View, mapping, options), props), page));
    const unmount = () => step(() => render(null, page));
    return { toy, renders, unmount, shown: () => JSON.parse(page.textContent) };
  }

  test('no mapping gives every top-level key, as keys come and go', () => {
    const { toy, shown } = mount();
    step(() => toy.set('added', 1));
    expect(shown()).toEqual(toy.getAll());
    step(() => toy.reset({ only: 1 }));
    expect(shown()).toEqual({ only: 1 });
  });

  test.each([['user.email'], [['user.email', 'user.id']]])(
    'the mapping %j gives the top-level key, and renders only for its paths',
    (mapping) => {
      const { toy, shown, renders } = mount(mapping);
      step(() => toy.set('user.name', 'Grace'));
      expect(renders.length).toBe(1);
      step(() => toy.set('user.email', 'g@'));
      expect(shown()).toEqual({ user: { name: 'Grace', email: 'g@' } });
    },
  );

  test("an object gives exactly its props, over the component's own", () => {
    const { toy, shown } = mount({ a: 'user.name', b: 'user.name' }, { props: { a: 0, own: 1 } });
    step(() => toy.store.set('user.name', 'Grace'));
    expect(shown()).toEqual({ a: 'Grace', b: 'Grace', own: 1 });
  });

  test('a path that holds nothing gives no prop', () => {
    const { toy, shown } = mount({ name: 'user.name', later: 'later' });
    expect(shown()).toEqual({ name: 'Ada' });
    step(() => toy.setAll({ user: null, later: 1 }));
    expect(shown()).toEqual({ later: 1 });
  });

  test('children pass through, and the instance gives the original component', () => {
    const Frame = ({ n, children }) => h('p', null, n, children);
    const Subscribed = subscribe(create({ n: 1, children: 'from the store' }), Frame);
    const page = document.createElement('div');
    step(() => render(h(Subscribed, null, h('b', null, 'x'), h('i', null, 'y')), page));
    expect(page.innerHTML).toBe('<p>1<b>x</b><i>y</i></p>');
    expect(new Subscribed({}).getOriginalComponent()).toBe(Frame);
  });

  test('a set made while a child mounts is shown', () => {
    const toy = create({ n: 0 });
    class Child extends library.Component {
      componentDidMount() {
        toy.set('n', 1);
      }
      render() {
        return h('p', null, this.props.n);
      }
    }
    const page = document.createElement('div');
    step(() => render(h(subscribe(toy, Child, 'n')), page));
    expect(page.textContent).toBe('1');
  });

  test('unmounting stops the watching, and drops a call that was waiting', () => {
    const { toy, unmount, renders } = mount('n', { options: { async: 10 } });
    expect(toy.store.subscribers('n')).toBe(1);
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    toy.set('n', 1);
    unmount();
    vi.runAllTimers();
    expect([toy.store.subscribers('n'), renders.length]).toEqual([0, 1]);
  });

  test('a __proto__ key in the state does not become the prototype of the props', () => {
    const { renders } = mount(null, { state: JSON.parse('{"__proto__": {"admin": true}}') });
    expect(renders[0].admin).toBeUndefined();
  });
});

describe('in any library', () => {
  const { subscribe } = toystoreReact(React);
  const show = (element) => {
    const page = document.createElement('div');
    React.act(() => createRoot(page).render(element));
    return page;
  };

  test.each([null, 'n'])('the priority reaches the store, with the mapping %s', (mapping) => {
    const toy = create({ n: 0 });
    const order = [];
    toy.watch('n', () => order.push('watcher'));
    const Subscribed = subscribe(toy, () => null, mapping, { priority: 1 });
    Subscribed.prototype.setState = () => order.push('component');
    show(React.createElement(Subscribed));
    toy.set('n', 1);
    expect(order).toEqual(['component', 'watcher']);
  });

  test('a second mount by StrictMode leaves one watcher, which works', () => {
    const toy = create({ n: 0 });
    const Subscribed = subscribe(toy, ({ n }) => n, 'n');
    const page = show(React.createElement(React.StrictMode, null, React.createElement(Subscribed)));
    React.act(() => toy.set('n', 1));
    expect([page.textContent, toy.store.subscribers('n')]).toEqual(['1', 1]);
  });

  test('a fault in reading is not taken for a missing key', () => {
    const toy = create();
    toy.store.set('big', 1n);
    const Subscribed = subscribe(toy, () => null, 'big');
    expectRefusal('NOT_SERIALIZABLE', () => new Subscribed({}));
  });

  test('bad arguments are refused', () => {
    expectRefusal('INVALID_ARGUMENT', () => toystoreReact());
    expectRefusal('INVALID_ARGUMENT', () => toystoreReact({ Component: inferno.Component }));
    expectRefusal('INVALID_ARGUMENT', () => subscribe(undefined, () => null));
    expectRefusal('INVALID_ARGUMENT', () => subscribe(create(), () => null, 5));
    expectRefusal('INVALID_ARGUMENT', () => subscribe(create(), () => null, { a: 5 }));
  });
});
