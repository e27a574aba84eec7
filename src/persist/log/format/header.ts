import { isPlain } from '../../../path/container';
import { checkFields, isWhole } from '../../fields';
import { anything, FORMAT, isTime, optional, type Serializer } from './fields';
import { pageIn, parsePage, type Page } from './page';

/** The item under the state's own key. A release that finds a later format there stops saving. */
export interface Header {
  readonly format: number;
  readonly version: number;
  /** Says that no item of format 1 is left. Its absence takes no room in a full storage. */
  readonly only?: true;
  /** Of format 1: entries that count as written, though their own items may not have been. */
  readonly pending?: Readonly<Record<string, string | null>>;
  /** By the end of their ids, the items that a migration could not read, and their version. */
  readonly behind?: Readonly<Record<string, number>>;
  /** Says that `clear` has begun, so that whatever is still stored does not count. */
  readonly clear?: true;
  /** What was adopted takes the place of the text that it came from, as a page. */
  readonly page?: Page;
}

/** As the header, or as the time of the last clear, this says that one has begun. */
export const CLEARING = '{"format":2,"clear":true}';

/** The time of the last clear: -1 if there is none, and `Infinity` while one goes on. */
export function parseCleared(text: string | undefined): number {
  if (text === CLEARING) return Infinity;
  return text && isTime(Number(text)) ? Number(text) : -1;
}

/** Whether `text` starts as only a header does, though the rest may be damaged. */
export const startsAsHeader = (text: string): boolean =>
  /^\s*{\s*"format"\s*:\s*\d+\s*,\s*"(version|only|clear)"/.test(text);

const valuesAre = (check: (value: unknown) => boolean) => (value: unknown) =>
  isPlain(value) && Object.values(value).every(check);

export function parseHeader(text: string, serializer: Serializer): Header {
  const asHeader = (page: Page): Header => ({ format: FORMAT, version: page.version, page });
  // A page in the header's place is the serializer's text, which may or may not be JSON.
  const page = serializer && !startsAsHeader(text) && pageIn(text, serializer);
  if (page) return asHeader(page);

  const fields: unknown = JSON.parse(text.trim());
  const { format, clear, state } = Object(fields);
  if (isWhole(format) && format > FORMAT) return { format, version: 0 };
  if (format === FORMAT && clear === true) return { format, version: 0, only: true, clear };
  if (format === FORMAT && state) return asHeader(parsePage(text, undefined));
  checkFields(fields, {
    format: () => format === 1 || format === FORMAT,
    version: isWhole,
    only: anything,
    pending: optional(valuesAre((entry) => entry === null || typeof entry === 'string')),
    behind: optional(valuesAre(isWhole)),
  });
  return fields as unknown as Header;
}

export const formatHeader = ({ version, only, pending, behind }: Omit<Header, 'format'>): string =>
  JSON.stringify({ format: FORMAT, version, only, pending, behind });
