import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { createHooks } from './hooks';

export const { useValue, useValues, usePath, useComputed } = /* @__PURE__ */ createHooks({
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
});
