// @vitest-environment jsdom
import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { useValue } from 'espalier/react';
import { act, createElement } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { afterEach, expect, it, vi } from 'vitest';

afterEach(() => vi.unstubAllGlobals());

it('the status hydrates as the server rendered it, although a write came first', () => {
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
  const store = createStore({ n: 0 });
  const { status } = createHistory(store);
  const View = () => createElement('p', null, `${useValue(status).canUndo}`);
  const container = document.createElement('div');
  container.innerHTML = '<p>false</p>';
  const served = container.firstChild;
  const onRecoverableError = vi.fn();
  store.set('n', 1);
  act(() => void hydrateRoot(container, createElement(View), { onRecoverableError }));
  expect(onRecoverableError).not.toHaveBeenCalled();
  expect([container.firstChild === served, container.textContent]).toEqual([true, 'true']);
});
