import { checkUsage } from './mistakes';

/** The part of `AbortSignal` that is used, so that the types need neither the DOM's nor Node's. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** The option of everything that has to be stopped. */
export interface Abortable {
  /** Stops it on aborting. If that has happened already, it never starts. */
  signal?: Signal;
}

/** Refuses an option that is no signal, and tells whether it has aborted. */
export function hasAborted(signal: Signal | null | undefined): boolean {
  if (signal === undefined || signal === null) return false;
  checkUsage(signal.aborted || typeof signal.addEventListener === 'function', 'signal', signal);
  return signal.aborted;
}

/** What is given for something that never started. */
export const NOTHING_TO_STOP = (): void => {};

/** Has `signal` call `stop`, and gives a function that does so sooner. */
export function stopOnAbort(signal: Signal | null | undefined, stop: () => void): () => void {
  function end(): void {
    signal?.removeEventListener('abort', end);
    stop();
  }
  // A listener may have aborted it while the add-on was starting.
  if (signal?.aborted) stop();
  else signal?.addEventListener('abort', end);
  return end;
}
