import { getEventListeners } from 'node:events';
import { createStore } from 'espalier';
import { devtools } from 'espalier/devtools';
import { createHistory } from 'espalier/history';
import { onPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { query } from 'espalier/query';
import { remember } from 'espalier/remember';
import { validate } from 'espalier/validate';
import { bindYjs } from 'espalier/yjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as Y from 'yjs';
import { installExtension } from '../devtools/extension';
import { memoryStorage } from '../persist/storages';
import { expectRefusal } from '../refusal';

afterEach(() => void vi.unstubAllGlobals());

/** For what calls a function: gives how it stops, and how often that has been called. */
const calling = (attach) => (store, options) => {
  const callback = vi.fn(() => true);
  return { stop: attach(store, callback, options), work: () => callback.mock.calls.length };
};

const saving = (attach) => (store, options) => {
  const storage = memoryStorage();
  const { stop, flush } = attach(store, { key: 'app', storage, ...options });
  return { stop, work: () => (flush(), storage.writes.length) };
};

describe.each(
  Object.entries({
    onCommit: calling((store, ...rest) => store.onCommit(...rest)),
    beforeCommit: calling((store, ...rest) => store.beforeCommit(...rest)),
    connect: calling((store, callback, options) =>
      store.connect(({ subscribe }) => callback(subscribe('rows')), options),
    ),
    onPatch: calling(onPatch),
    onChange: calling((store, ...rest) => query(store, 'rows').onChange(...rest)),
    validate: calling((store, rule, options) => validate(store, { rows: rule }, options)),
    persist: saving(persist),
    remember: saving(remember),
    createHistory(store, options) {
      const { stop, status } = createHistory(store, options);
      return { stop, work: () => Number(status.get().canUndo) };
    },
    devtools(store, options) {
      const monitor = installExtension();
      return { stop: devtools(store, options), work: () => monitor.actions.length };
    },
    bindYjs(store, options) {
      const doc = new Y.Doc();
      return { stop: bindYjs(store, doc, options), work: () => doc.getMap('rows').size };
    },
  }),
)('the signal of %s', (_, attach) => {
  /** Whether a write makes it do anything. */
  function isAtWork(store, { work }) {
    const before = work();
    store.set(['rows', `row ${store.keys('rows').length}`], 1);
    return work() > before;
  }

  it('stops it', () => {
    const [store, controller] = [createStore({ rows: {} }), new AbortController()];
    const attached = attach(store, { signal: controller.signal });
    expect(isAtWork(store, attached)).toBe(true);
    controller.abort();
    expect(isAtWork(store, attached)).toBe(false);
  });

  it('keeps it from starting, if it has aborted', () => {
    const store = createStore({ rows: {} });
    const attached = attach(store, { signal: AbortSignal.abort() });
    expect([isAtWork(store, attached), attached.work()]).toEqual([false, 0]);
    attached.stop();
  });

  it('is let go of when it is stopped another way', () => {
    const { signal } = new AbortController();
    const { stop } = attach(createStore({ rows: {} }), { signal });
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    stop();
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  it('has to be a signal, and not its controller', () => {
    const options = { signal: new AbortController() };
    expectRefusal('INVALID_ARGUMENT', () => attach(createStore({ rows: {} }), options));
  });
});
