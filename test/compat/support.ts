import { vi } from 'vitest';

/** The first argument of each call. */
export const seen = (listener) => listener.mock.calls.map(([value]) => value);

/** Freezes deeply, so that any mutation of a caller's object throws. */
export function frozen(value) {
  if (typeof value === 'object' && value) Object.values(value).forEach(frozen);
  return Object.freeze(value);
}

export const throwsOnce = () =>
  vi.fn().mockImplementationOnce(() => {
    throw new Error('subscriber failed');
  });

export const UNSAFE_PATHS = [
  '__proto__.polluted',
  'constructor.prototype.polluted',
  'a.__proto__.polluted',
  '__proto__',
];
