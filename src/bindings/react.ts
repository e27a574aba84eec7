import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import { createHooks } from './hooks';

export const { useValue, useValues, usePath, useComputed } = /* @__PURE__ */ createHooks({
  useEffect,
  useMemo,
  useRef,
  // React calls the third function both on the server and to hydrate, and does not say which.
  useExternal: (subscribe, get, getInitial) =>
    useSyncExternalStore(subscribe, get, typeof document === 'undefined' ? get : getInitial),
});
