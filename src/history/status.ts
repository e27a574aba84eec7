import { createReadable, type Readable } from '../derive/readable';

/** What an undo button and a redo button need to know. */
export interface HistoryStatus {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
}

/** A readable status, which is the same object until it differs, and the function that sets it. */
export function createStatus(): [
  status: Readable<HistoryStatus>,
  update: (canUndo: boolean, canRedo: boolean) => void,
] {
  let current: HistoryStatus = { canUndo: false, canRedo: false };
  const deliveries = new Set<() => void>();

  function subscribe(listener: (status: HistoryStatus) => void): () => void {
    let seen: HistoryStatus | undefined;
    const deliver = (): void => {
      if (seen !== current) listener((seen = current));
    };
    // A listener that throws at once is never added; one that writes at once hears the result.
    while (seen !== current) deliver();
    deliveries.add(deliver);
    return () => void deliveries.delete(deliver);
  }

  function update(canUndo: boolean, canRedo: boolean): void {
    if (canUndo === current.canUndo && canRedo === current.canRedo) return;
    current = { canUndo, canRedo };
    const errors: unknown[] = [];
    for (const deliver of deliveries) {
      try {
        deliver();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length) throw errors[0];
  }

  return [createReadable(() => current, subscribe), update];
}
