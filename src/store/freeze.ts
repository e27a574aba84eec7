import { isContainer } from '../path/container';

/** Makes a function that deep-freezes containers, and skips those it has been through before. */
export function createFreezer(): (value: unknown) => void {
  const frozen = new WeakSet<object>();
  return (value) => {
    const queue = [value];
    for (const item of queue) {
      if (!isContainer(item) || frozen.has(item)) continue;
      frozen.add(Object.freeze(item));
      for (const child of Object.values(item)) queue.push(child);
    }
  };
}
