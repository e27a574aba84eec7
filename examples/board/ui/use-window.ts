import { useLayoutEffect, useRef, useState } from 'react';

/** The height of a card with the gap below it, in pixels. All are alike, so none is measured. */
export const ROW_HEIGHT = 80;
const SPARE_ROWS = 3;

/** Follows a scrolling element, and gives the rows that are in sight, with a few to spare. */
export function useWindow() {
  const ref = useRef<HTMLDivElement>(null);
  const [first, setFirst] = useState(0);
  const [length, setLength] = useState(0);

  useLayoutEffect(() => {
    const element = ref.current!;
    function measure() {
      setFirst(Math.floor(element.scrollTop / ROW_HEIGHT));
      setLength(Math.ceil(element.clientHeight / ROW_HEIGHT));
    }
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', measure);
    };
  }, []);

  return { ref, start: Math.max(0, first - SPARE_ROWS), end: first + length + SPARE_ROWS };
}
