import { useLayoutEffect, useRef } from 'react';
import type { Column } from '../state/card';
import { rescueFocus } from './focus';

/** Gives a ref for a card's element. While that has the focus, it stays in sight and is not lost. */
export function useKeptFocus(id: string, column: Column, index: number) {
  const ref = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => {
    const element = ref.current!;
    const hasFocus = () => element.contains(document.activeElement);
    if (hasFocus()) element.scrollIntoView({ block: 'nearest' });
    return () => {
      if (!hasFocus()) return;
      const { ariaLabel } = document.activeElement!;
      // React is about to move or remove the element. Look again once it has.
      queueMicrotask(() => rescueFocus(id, column, index, ariaLabel));
    };
  }, [id, column, index]);
  return ref;
}
