/** The part of the Redux DevTools extension's `connect` API that is used. */
export interface Connection {
  /** Starts the log afresh from `state`. `log` overrides fields of the new log. */
  init(state: unknown, log?: { isPaused: boolean }): void;
  /** Adds an action and the state after it or, with `null`, replaces the whole log. */
  send(action: { type: string } | null, state: unknown): void;
  subscribe(listener: (message: unknown) => void): unknown;
  unsubscribe(): void;
  /** Shows a message in the monitor. */
  error(message: string): void;
}

interface Host {
  __REDUX_DEVTOOLS_EXTENSION__?: { connect(options: object): Connection };
}

/** How many states the monitor keeps. */
export const MAX_AGE = 50;

/** A connection to the extension, if it is installed. */
export const connect = (name: string | undefined): Connection | undefined =>
  (globalThis as Host).__REDUX_DEVTOOLS_EXTENSION__?.connect({
    name,
    maxAge: MAX_AGE,
    // The monitor hides the buttons left out, which need a reducer to run actions through.
    // Skip needs one too, but without it the monitor hides Jump as well.
    features: { pause: true, jump: true, skip: true, export: true, import: 'custom' },
  });
