import { isPlain } from '../../path/container';
import { FORMAT, isWhole, readFields, type Serializer } from './fields';
import { isOldName } from './format-1';
import { toPage, type Page } from './page';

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

export const CLEARING = '{"format":2,"clear":true}';

/** Whether `text` starts as only a header does, though the rest may be damaged. */
export const startsAsHeader = (text: string): boolean =>
  /^\s*{\s*"format"\s*:\s*\d+\s*,\s*"(version|only|clear)"/.test(text);

/** A page in the header's place is the serializer's text, which may or may not be JSON. */
function readJson(text: string, serializer: Serializer): unknown {
  // The serializer has not written a header, and is not asked to read one.
  if (serializer && !startsAsHeader(text)) {
    try {
      const fields = readFields(text, serializer);
      if (toPage(fields, text)) return fields;
    } catch {
      // It is another program's text, or damaged.
    }
  }
  return JSON.parse(text.trim());
}

export function parseHeader(text: string, serializer: Serializer): Header | false {
  const fields = readJson(text, serializer);
  if (!isPlain(fields) || !isWhole(fields.format) || !fields.format) return false;
  const { format, version, pending = {}, behind = {} } = fields;
  if (format > FORMAT) return { format, version: 0 };
  if (format === FORMAT && fields.clear === true) {
    return { format, version: 0, only: true, clear: true };
  }
  if ('state' in fields) {
    const page = toPage(serializer ? fields : readFields(text, serializer), text);
    return page && { format, version: page.version, page };
  }
  const isPending = ([name, entry]: [string, unknown]): boolean =>
    isOldName(name) && (entry === null || typeof entry === 'string');
  const isValid =
    isWhole(version) &&
    isPlain(pending) &&
    Object.entries(pending).every(isPending) &&
    isPlain(behind) &&
    Object.values(behind).every(isWhole);
  return isValid && (fields as unknown as Header);
}

export const formatHeader = ({ version, only, pending, behind }: Omit<Header, 'format'>): string =>
  JSON.stringify({ format: FORMAT, version, only, pending, behind });
