// Brings stored data into this release's shape: `migrate` for its own, `adopt` for another
// library's, and nothing for the item that `remember` has left under the key.

import { checkArgument } from '../../error';
import { isPlain } from '../../path/container';
import { hasCode } from '../fault';
import { WHOLE } from '../log/edits';
import type { Converter } from '../log/log';
import { entryOf, type Entry } from '../log/tree';
import type { SavingSettings } from '../options';
import { migrateItem, overlay, stateTest, toItem, type Item } from '../remembered';
import type { PersistOptions } from '../types';
import { ABSENT, child, find, put } from '../values';
import type { Selection } from './selection';

export function createConverter(
  settings: SavingSettings & Pick<PersistOptions, 'adopt'>,
  selection: Selection,
  initial: unknown,
): Converter {
  const { migrate, adopt } = settings;
  const isState = stateTest(selection.takesWhole);

  function toEntries(state: unknown): Map<string, Entry> {
    checkArgument(isState(state), 'the new state', state);
    const values = Object.entries(isPlain(state) ? state : { [WHOLE]: state });
    return new Map(values.map(([name, value]) => [name, entryOf(value)]));
  }

  /** The marked item in `text`, if it holds one. Throws `NEWER_VERSION` for one of a later format. */
  function rememberedIn(text: string): Item | undefined {
    try {
      const json: unknown = JSON.parse(text.trim());
      return child(json, 'espalier') === ABSENT ? undefined : toItem(json, isState);
    } catch (error) {
      if (hasCode(error, 'NEWER_VERSION')) throw error;
    }
  }

  /**
   * An item holds only the keys that were changed. This adds the defaults beside them, as the first
   * edit of a default does here, so that the keys keep their order.
   */
  function filledIn({ state, removed }: Item): unknown {
    if (!isPlain(state)) return state;
    return selection.rootsAt([], state).reduce((filled: unknown, root) => {
      const stored = find(state, root);
      if (!isPlain(stored)) return filled;
      const defaults = selection.strip(root, find(initial, root));
      return put(filled, root, overlay(defaults, stored, find(removed, root)));
    }, state);
  }

  return {
    *migrate(entries, from) {
      checkArgument(migrate, 'a migrate option', migrate);
      const values = [...entries].filter(([, { value }]) => value !== ABSENT);
      const state = Object.fromEntries(values.map(([name, { value }]) => [name, value]));
      return toEntries(yield migrate(WHOLE in state ? state[WHOLE] : state, from));
    },

    takesOver(text) {
      try {
        return !!(adopt ?? rememberedIn(text));
      } catch {
        return true;
      }
    },

    *adopt(text) {
      const item = rememberedIn(text);
      if (!item) {
        const state = yield adopt?.(text);
        return state === undefined ? undefined : toEntries(state);
      }
      yield* migrateItem(item, settings, isState);
      const entries = toEntries(filledIn(item));
      for (const [name, removed] of Object.entries(item.removed ?? {})) {
        entries.set(name, { ...(entries.get(name) ?? entryOf(ABSENT)), removed });
      }
      return entries;
    },
  };
}
