// Uses every entry of the package. It is compiled as an ES module and as CommonJS, and then run.

import { deepStrictEqual as same, throws } from 'node:assert';
import { mkdtempSync } from 'node:fs';
import createDefault, { createStore, type Store } from 'espalier';
import almy from 'espalier/compat/almy';
import appState from 'espalier/compat/app-state';
import streamingState from 'espalier/compat/app-state/stream';
import enviante from 'espalier/compat/enviante';
import { Store as Litsy } from 'espalier/compat/litsy';
import toystore from 'espalier/compat/toystore';
import toystoreReact from 'espalier/compat/toystore-react';
import { createStore as createCore, type CoreStore } from 'espalier/core';
import { devtools } from 'espalier/devtools';
import { createHistory } from 'espalier/history';
import { applyPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { fileStorage } from 'espalier/persist/file';
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import * as inPreact from 'espalier/preact';
import { query } from 'espalier/query';
import * as inReact from 'espalier/react';
import { remember } from 'espalier/remember';
import { validate } from 'espalier/validate';
import * as inVue from 'espalier/vue';
import { bindYjs } from 'espalier/yjs';
// @ts-expect-error: jsdom has no declarations
import { JSDOM } from 'jsdom';
import { h, render } from 'preact';
import React from 'react';
import { renderToString } from 'react-dom/server';

const store: Store<{ count: number }> = createStore({ count: 0 });
// @ts-expect-error: the default export checks paths too
createDefault({ count: 0 }).get('cuont');
// @ts-expect-error: count is a number
store.set('count', 'none');

applyPatch(store, [{ op: 'replace', path: '/count', value: 1 }]);
const history = createHistory(store);
store.set('count', 2);
history.undo();
same(store.get('count'), 1);

const settings = { key: 'app', storage: fileStorage(mkdtempSync('data-')) };
const [saved, loaded] = [createStore({ count: 0 }), createStore({ count: 0 })];
const saving = persist(saved, settings);
saved.set('count', 1);
saving.stop();
persist(loaded, settings);
same(loaded.get('count'), 1);

const core: CoreStore<{ count: number }> = createCore({ count: 0 });
remember(core, { ...settings, key: 'settings', paths: ['count'] });
const steps = createHistory(core);
core.set('count', 1);
steps.undo();
same(core.get('count'), 0);

same(typeof indexedDbStorage().getItem, 'function');

const garden = createStore({ beds: { a: { plants: 2 } } as Record<string, { plants: number }> });
validate(garden, { 'beds.*.plants': (plants) => plants >= 0 });
throws(() => garden.set('beds.a.plants', -1), { code: 'INVALID_VALUE' });
same(
  query(garden, 'beds')
    .sum((bed) => bed.plants)
    .get(),
  2,
);
// Yjs's own declarations are not under test, and need newer compilers than ours do.
import(String('yjs')).then(({ Doc }) => {
  const doc = new Doc();
  bindYjs(garden, doc, { paths: ['beds'] });
  garden.set('beds.b', { plants: 1 });
  same(doc.getMap('beds').has('b'), true);
});

const shown: unknown[] = [];
Object.assign(globalThis, {
  document: new JSDOM().window.document,
  __REDUX_DEVTOOLS_EXTENSION__: {
    connect: () => ({ init: (state: unknown) => shown.push(state), subscribe: () => () => {} }),
  },
});
devtools(loaded);
same(shown, [{ count: 1 }]);

// A server renders the initial state.
same(renderToString(React.createElement(() => inReact.useValue(store, 'count').toFixed(1))), '0.0');
render(
  h(() => inPreact.useValue(store, 'count').toFixed(2), null),
  document.body,
);
same(document.body.textContent, '1.00');
inVue.usePath(store, 'count').value++;
same(store.get('count'), 2);

enviante({ n: 3 })(({ subscribe }) => same(subscribe('n'), 3));
almy.dispatch('n', 4);
same(almy.state('n'), 4);
same(appState.init({ data: { n: 5 } }).get('n'), 5);
streamingState
  .init({ data: { n: 6 } })
  .stream('n')
  .each(([n]) => shown.push(n));
same(shown[1], 6);
const litsy = new Litsy({ storeName: 'app' });
litsy.setState('n', 7);
same(litsy.getState('n'), 7);
const Count = toystoreReact(React).subscribe(
  toystore.create({ n: 8 }),
  ({ n }: { n: number }) => n,
);
same(renderToString(React.createElement(Count)), '8');

console.log('used every entry');
