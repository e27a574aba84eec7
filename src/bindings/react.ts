import { useMemo, useSyncExternalStore } from 'react';
import { createHooks } from './hooks';

export const { useValue, useValues, usePath } = /* @__PURE__ */ createHooks({
  useMemo,
  // React calls the third function both on the server and to hydrate, and does not say which.
  useExternal: (subscribe, get, getInitial) =>
    useSyncExternalStore(subscribe, get, typeof document === 'undefined' ? get : getInitial),
});
