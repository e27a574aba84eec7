import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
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
  useExternal(subscribe, get) {
    const [, render] = useState<object>();
    const shown = useMemo(() => ({ value: undefined as unknown }), []);
    shown.value = get();
    useLayoutEffect(() => {
      function check(): void {
        try {
          if (Object.is(shown.value, get())) return;
        } catch {
          // The render meets the same error, where a boundary can catch it.
        }
        render({});
      }
      // A write may have come between the render and this effect.
      check();
      return subscribe(check);
    }, [subscribe]);
    return shown.value;
  },
};

export const useValue = /* @__PURE__ */ createUseValue(framework);
export const useValues = /* @__PURE__ */ createUseValues(framework);
export const usePath = /* @__PURE__ */ createUsePath(framework);
export const useComputed = /* @__PURE__ */ createUseComputed(framework);
