/**
 * What a custom serializer is given: `{ version, value }`, as in format 1. It may encrypt `value`,
 * or drop or convert what it finds under some key. So each of the user's values lies under its own
 * keys, and the other fields are one text that such a rule leaves alone.
 */
import { isPlain, type Container } from '../../../path/container';
import { ABSENT, child, find, type Keys } from '../../values';

/** As much of a record's operation as matters here. */
interface Operation {
  readonly op: string;
  readonly path: Keys;
  readonly value?: unknown;
}

const LAYOUT = '(layout)';

/** `value` in containers that hold nothing else. An index becomes 0. */
export const nest = (path: Keys, value: unknown): unknown =>
  path.reduceRight((inner, key) => (typeof key === 'number' ? [inner] : { [key]: inner }), value);

export const unnest = (path: Keys, nested: unknown): unknown =>
  find(
    nested,
    path.map((key) => (typeof key === 'number' ? 0 : key)),
  );

/** The fields of a page or a record, for the serializer. */
export function toEnvelope({ state, edits, ...layout }: Container): Container {
  const { version } = layout;
  if (!edits) return { version, value: { [LAYOUT]: JSON.stringify(layout), state } };
  layout.edits = (edits as Operation[]).map((edit) => ({ ...edit, value: undefined }));
  const values = (edits as Operation[]).map((edit) =>
    'value' in edit ? nest(edit.path, edit.value) : {},
  );
  return { version, value: { [LAYOUT]: JSON.stringify(layout), values } };
}

/** The fields in what the serializer has parsed. An entry of format 1 is given back as it is. */
export function fromEnvelope(parsed: unknown): unknown {
  const contents = child(parsed, 'value');
  if (!isPlain(contents) || typeof contents[LAYOUT] !== 'string') return parsed;
  const layout = JSON.parse(contents[LAYOUT]) as { edits?: Operation[] };
  if (!layout.edits) return { ...layout, state: contents.state };
  const edits = layout.edits.flatMap((edit, at) => {
    const value = unnest(edit.path, (contents.values as unknown[])[at]);
    if (value !== ABSENT) return { ...edit, value };
    // A default that the serializer has dropped is not stored.
    return edit.op === 'seed' ? [] : edit;
  });
  return { ...layout, edits };
}
