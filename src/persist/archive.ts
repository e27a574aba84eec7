import { refusal } from '../error';
import { createCatalog } from './catalog';
import { checkTurn, type Items } from './items';
import { isName } from './names';
import type { Task } from './tasks';
import { isPlain } from './values';

const FORMAT = 1;

/** The text of each entry by name; `null` for one to remove. */
export type Texts = Map<string, string | null>;

interface Header {
  format: number;
  version: number;
  /** Entries that count as written, though their own items may not have been yet. */
  pending?: Record<string, string | null>;
}

/** The stored format, as docs/persistence.md gives it: a header, a catalog, and entries as text. */
export interface Archive {
  /** Reads the header, and gives the version that it holds. */
  readVersion(): Task<number | undefined>;
  /** The version and every entry. `guesses` are names to try even if the catalog lacks them. */
  read(guesses: string[]): Task<[version: number | undefined, texts: Map<string, string>]>;
  /**
   * Writes entries, after `readVersion` or `read`: all or none if `atomic`, otherwise as many as it
   * can. Gives the reason for each name that needs another try.
   */
  write(texts: Texts, version: number, atomic: boolean): Task<Map<string, unknown>>;
  erase(guesses: string[]): Task;
}

export const isVersion = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 0;

export const newerVersion = (what: string, known: number, got: number): Error =>
  refusal('NEWER_VERSION', `a stored ${what} up to ${known}`, got, 'Update the app, or clear()');

function parseHeader(text: string): Header | false {
  const header = JSON.parse(text.trim()) as Header;
  const { format, version, pending = {} } = header;
  const valid =
    format === FORMAT &&
    isVersion(version) &&
    isPlain(pending) &&
    Object.entries(pending).every(
      ([name, entry]) => isName(name) && (entry === null || typeof entry === 'string'),
    );
  return (valid || (isVersion(format) && format > FORMAT)) && header;
}

/** Part of a save, and the entries that are not saved without it. */
type Step = [names: string[], run: () => Task];

/**
 * Takes every step, and gives the reason for each name that failed. In a full storage one step may
 * make room for another, so those that failed are taken again while a later one succeeds.
 */
function* attempt(steps: Step[]): Task<Map<string, unknown>> {
  const failures = new Map<string, unknown>();
  const failed: Step[] = [];
  let again = false;
  for (const step of steps) {
    try {
      yield* step[1]();
      again = failed.length > 0;
    } catch (error) {
      failed.push(step);
      for (const name of step[0]) failures.set(name, error);
    }
  }
  return again ? yield* attempt(failed) : failures;
}

export function createArchive(items: Items, key: string): Archive {
  const prefix = key + '@';
  const catalog = createCatalog(items, prefix);
  let headerText: string | undefined;
  let header: Header | undefined;

  function* readVersion(): Task<number | undefined> {
    [headerText] = yield* items.get([key]);
    header = items.parse(key, headerText, parseHeader);
    // A newer format counts as newer than any version.
    return header && (header.format > FORMAT ? Infinity : header.version);
  }

  const writeHeader = (version: number, pending?: Texts): Task =>
    items.set(
      key,
      JSON.stringify({ format: FORMAT, version, pending: pending && Object.fromEntries(pending) }),
    );

  return {
    readVersion,

    *read(guesses) {
      let version = yield* readVersion();
      for (let turn = 0; ; turn++) {
        checkTurn(turn);
        if (version === Infinity) throw newerVersion('format', FORMAT, header!.format);
        const before = headerText;
        const names = [...new Set(guesses.concat(yield* catalog.read()))];
        const found = yield* items.get(names.map((name) => prefix + name));
        version = yield* readVersion();
        // Another writer migrated meanwhile, so the entries may be of both versions.
        if (headerText !== before) continue;
        const texts = new Map<string, string>();
        const pending = header?.pending ?? {};
        names.forEach((name, at) => found[at] === undefined || texts.set(name, found[at]));
        for (const [name, text] of Object.entries(pending)) {
          if (text === null) texts.delete(name);
          else texts.set(name, text);
        }
        return [version, texts];
      }
    },

    *write(given, version, atomic) {
      const texts: Texts = new Map([...Object.entries(header?.pending ?? {}), ...given]);
      const journalled = atomic || header?.pending;
      // This one write is what makes all the entries count, whatever happens after it.
      if (journalled) yield* writeHeader(version, texts);
      else if (header?.version !== version) yield* writeHeader(version);

      const names = [...texts.keys()];
      const kept = names.filter((name) => texts.get(name) !== null);
      const dropped = names.filter((name) => texts.get(name) === null);
      const set = (name: string): Step => [[name], () => items.set(prefix + name, texts.get(name))];
      // In this order, a kill never leaves an entry that the catalog does not name.
      const failures = yield* attempt([
        ...dropped.map(set),
        [names, () => catalog.update(kept, dropped)],
        ...kept.map(set),
      ]);
      if (journalled && !failures.size) yield* writeHeader(version);
      return failures;
    },

    *erase(guesses) {
      const names = new Set(guesses.concat(yield* catalog.read()));
      for (const name of names) yield* items.erase(prefix + name);
      for (const id of [...catalog.ids, key]) yield* items.erase(id);
    },
  };
}
