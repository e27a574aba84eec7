import type { YText } from '../layout/yjs';

/** The range of one string that has to be replaced with `inserted` to get another. */
interface Splice {
  start: number;
  end: number;
  inserted: string;
}

const isSecondHalf = (text: string, at: number): boolean => text.charCodeAt(at) >> 10 === 0x37;

/** Neither end falls inside a surrogate pair, since Yjs would replace both halves with U+FFFD. */
function spliceBetween(before: string, after: string): Splice {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  if (isSecondHalf(before, start)) start--;
  let tail = 0;
  while (
    start + tail < shorter &&
    before[before.length - 1 - tail] === after[after.length - 1 - tail]
  ) {
    tail++;
  }
  if (isSecondHalf(before, before.length - tail)) tail--;
  return { start, end: before.length - tail, inserted: after.slice(start, after.length - tail) };
}

/** Makes in `text` the edit that turned `before` into `after`, around any that it has had since. */
export function editText(text: YText, before: string, after: string): void {
  const mine = spliceBetween(before, after);
  const current = text.toString();
  if (current === before) {
    text.delete(mine.start, mine.end - mine.start);
    text.insert(mine.start, mine.inserted);
    return;
  }
  const theirs = spliceBetween(before, current);
  const growth = current.length - before.length;
  const tailStart = Math.max(mine.start, theirs.end);
  const headEnd = Math.min(mine.end, theirs.start);
  if (mine.end > tailStart) text.delete(tailStart + growth, mine.end - tailStart);
  if (headEnd > mine.start) text.delete(mine.start, headEnd - mine.start);
  text.insert(mine.start <= theirs.start ? mine.start : tailStart + growth, mine.inserted);
}
