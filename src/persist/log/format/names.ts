/** The keys under which the parts of one state are kept in a storage. */
export interface Ids {
  readonly header: string;
  readonly catalogs: readonly string[];
  /** Says which writer may write pages, in a storage that lags. */
  readonly lock: string;
  /** Says when the state was cleared, where a save from before that may still arrive. */
  readonly cleared: string;
  /** Starts the key of the writes of a page that was left before it had loaded. */
  readonly early: string;
  /** Where the entry called `name` belongs. */
  page(name: string): string;
  record(writer: string, number: number): string;
  isPage(id: string): boolean;
  /** The writer and the number of the record that `id` names, if it names one. */
  parseRecord(id: string): [writer: string, number: number] | undefined;
  /** Whether `id` is one of this state's, in any format. */
  isOwn(id: string): boolean;
}

/** The most characters in the name of an entry, which is part of its page's key. */
export const MAX_NAME = 100_000;

/** Leaves only what every storage takes in a key. */
const escape = (name: string): string =>
  name
    .slice(0, MAX_NAME)
    .replace(/[^A-Za-z\d-]/g, (sign) => `_${sign.charCodeAt(0).toString(16)}_`);

export const isBackup = (id: string): boolean => /\._corrupt\d+$/.test(id);

/** Eight random letters and digits. They tell writers apart, and guard nothing. */
export const randomName = (): string =>
  Math.floor(Math.random() * 36 ** 8)
    .toString(36)
    .padStart(8, '0');

/** What follows the key in the id of a part, of format 2 or of format 1. */
const PART_STARTS = [
  '._index1',
  '._index2',
  '._turn',
  '._cleared',
  '._early.',
  '._state.',
  '._log.',
  '@.',
  '@index1',
  '@index2',
];

/** Whether this ends the id of the header, of the root entry of format 1, or of their backups. */
const isTopSuffix = (suffix: string): boolean =>
  suffix === '' || suffix === '@' || /^(\._|@@?)corrupt\d+$/.test(suffix);

export function createIds(key: string): Ids {
  const suffixOf = (id: string): string => (id.startsWith(key) ? id.slice(key.length) : '?');
  return {
    header: key,
    catalogs: [`${key}._index1`, `${key}._index2`],
    lock: `${key}._turn`,
    cleared: `${key}._cleared`,
    early: `${key}._early.`,
    page: (name) => `${key}._state.${escape(name)}`,
    record: (writer, number) => `${key}._log.${writer}.${number}`,
    isPage: (id) => /^\._state\.[\w-]*$/.test(suffixOf(id)),
    parseRecord(id) {
      const match = /^\._log\.([a-z\d]+)\.([1-9]\d*)$/.exec(suffixOf(id));
      return match ? [match[1]!, Number(match[2])] : undefined;
    },
    isOwn(id) {
      const suffix = suffixOf(id);
      return isTopSuffix(suffix) || PART_STARTS.some((start) => suffix.startsWith(start));
    },
  };
}
