import type { AnyStore } from '../store/types';
import type { Gaps } from './gaps';
import type { Defaults } from './layout/defaults';
import type { Places } from './layout/places';
import type { Doc } from './layout/yjs';
import type { Settings } from './settings';
import type { Views } from './views';

/** What both directions of one `bindYjs` work with. It is the `origin` of its writes to the store. */
export interface Binding {
  readonly store: AnyStore;
  /** The store as the app has it, which is the origin of the transactions that are made for it. */
  readonly origin: object;
  readonly doc: Doc;
  readonly settings: Settings;
  readonly defaults: Defaults;
  readonly places: Places;
  readonly views: Views;
  readonly gaps: Gaps;
}
