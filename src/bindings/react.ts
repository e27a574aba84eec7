import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import {
  createUseComputed,
  createUsePath,
  createUseValue,
  createUseValues,
  type Framework,
} from './hooks';

const framework: Framework = {
  useEffect,
  useMemo,
  useRef,
  // React calls the third function both on the server and to hydrate, and does not say which.
  useExternal: (subscribe, get, getInitial) =>
    useSyncExternalStore(subscribe, get, typeof document === 'undefined' ? get : getInitial),
};

export const useValue = /* @__PURE__ */ createUseValue(framework);
export const useValues = /* @__PURE__ */ createUseValues(framework);
export const usePath = /* @__PURE__ */ createUsePath(framework);
export const useComputed = /* @__PURE__ */ createUseComputed(framework);
