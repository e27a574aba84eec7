/**
 * Work on a storage that may or may not be asynchronous. It yields where an async function would
 * await, and runs without a pause for as long as it yields no promise.
 */
export type Task<T = void> = Generator<unknown, T, unknown>;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** Makes a function that runs tasks one at a time, in order, each as soon as it can. */
export function createQueue(): <T>(task: Task<T | PromiseLike<T>>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let running = false;
  let draining = false;

  // A loop, not recursion: thousands of flushes may be waiting behind one slow save.
  function drain(): void {
    if (draining) return;
    draining = true;
    while (!running && waiting.length) {
      running = true;
      waiting.shift()!();
    }
    draining = false;
  }

  return (task) =>
    new Promise((resolve, reject) => {
      function resume(input?: unknown, failed?: boolean): void {
        try {
          let step = failed ? task.throw(input) : task.next(input);
          for (; !step.done; step = task.next(step.value)) {
            if (isThenable(step.value)) {
              return void Promise.resolve(step.value).then(resume, (error) => resume(error, true));
            }
          }
          resolve(step.value);
        } catch (error) {
          reject(error);
        }
        running = false;
        drain();
      }
      waiting.push(resume);
      drain();
    });
}
