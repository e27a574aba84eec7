import type { Readable } from 'espalier';

/** A link from the cards to the place where they are kept: this browser, or a room. */
export interface Connection {
  /** Resolves once what this browser holds has been loaded. */
  ready: Promise<unknown>;
  status: Readable<'saving' | 'saved' | 'failed' | 'online' | 'offline'>;
}
