import { refusal, tagOf } from '../error';
import { hasOwn, isContainer, isObject, type Container } from '../path/container';
import { isTooSparse } from '../path/holes';
import { childOf } from '../path/read';
import { MAX_AGE } from './extension';

/** Containers deeper than this, or met again more often than this, are sent only by reference. */
const MAX_DEPTH = 200;
const MAX_REPEATS = 1e5;

export interface Codec {
  /** `value` as plain JSON data. */
  encode(value: unknown): unknown;
  /** What `data` stands for. `current` is the value that it is to replace. Throws `CORRUPT_DATA`. */
  decode(data: unknown, current: unknown): unknown;
  /** Notes that a state was sent, and lets go of what only states too old to be shown refer to. */
  age(): void;
}

const typeOf = (value: unknown): string => {
  const tag = tagOf(value);
  return (tag === 'Object' && !isContainer(value) && (value as object).constructor?.name) || tag;
};

/** Makes a value again from its `$type` and decoded `value`, for those types that allow it. */
function rebuild(type: unknown, value: unknown): unknown {
  if (type === 'Date') return new Date(value as string);
  if (type === 'Map') return new Map(value as [unknown, unknown][]);
  if (type === 'Set') return new Set(value as unknown[]);
  if (type === 'BigInt') return BigInt(value as string);
  if (type === 'Number') return Number(value);
  if (type === 'Undefined') return;
  throw refusal('CORRUPT_DATA', 'a type that can be rebuilt', type, 'Use plain data');
}

/**
 * The extension keeps states as JSON, and sends one back to jump to it. So any other value is sent
 * as `{ $type, $ref, value }`: `$ref` brings back the very object while this page still has it, and
 * `value` is for people, and for importing into another page. The state's own `$keys` gain a `$`.
 */
export function createCodec(): Codec {
  // A reference in a file from another page must not match one of this page's.
  const prefix = Math.random().toString(36).slice(2, 8);
  const references = new Map<unknown, { id: string; sentAt: number }>();
  const referents = new Map<unknown, unknown>();
  let count = 0;
  let now = 0;

  function refer(value: unknown): string {
    const id = references.get(value)?.id ?? `${prefix}-${count++}`;
    references.set(value, { id, sentAt: now });
    referents.set(id, value);
    return id;
  }

  function encode(root: unknown): unknown {
    const above = new Set<unknown>();
    const met = new Set<unknown>();
    let repeats = 0;

    function expand(value: Container): unknown {
      if (Array.isArray(value)) return Array.from(value, visit);
      if (isContainer(value)) {
        const escape = (key: string): string => (key[0] === '$' ? `$${key}` : key);
        return Object.fromEntries(
          Object.keys(value).map((key) => [escape(key), visit(value[key])]),
        );
      }
      const tag = tagOf(value);
      if (tag === 'Date') return (value as unknown as Date).toJSON() ?? 'Invalid Date';
      if (tag === 'Map' || tag === 'Set') return Array.from(value as unknown as unknown[], visit);
    }

    function visit(value: unknown): unknown {
      if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
      if (Object.is(value, -0)) return { $type: 'Number', value: '-0' };
      if (Number.isFinite(value)) return value;
      if (value === undefined) return { $type: 'Undefined' };
      if (typeof value === 'number' || typeof value === 'bigint') {
        return { $type: tagOf(value), value: String(value) };
      }
      let contents: unknown;
      const enters =
        isObject(value) && !above.has(value) && above.size < MAX_DEPTH && !isTooSparse(value);
      if (enters && (!met.has(value) || ++repeats < MAX_REPEATS)) {
        met.add(value);
        above.add(value);
        contents = expand(value);
        above.delete(value);
        if (isContainer(value)) return contents;
      }
      return { $type: typeOf(value), $ref: refer(value), value: contents };
    }

    return visit(root);
  }

  function decode(data: unknown, current: unknown): unknown {
    if (Array.isArray(data)) return data.map((item, at) => decode(item, childOf(current, at)));
    if (!isObject(data)) return data;
    if (!hasOwn(data, '$type')) {
      return Object.fromEntries(
        Object.entries(data as Container).map(([escaped, item]) => {
          const key = escaped.replace(/^\$(?=\$)/, '');
          return [key, decode(item, childOf(current, key))];
        }),
      );
    }
    const { $type, $ref, value } = data;
    if (referents.has($ref)) return referents.get($ref);
    // A function or an instance from another page cannot be made again; the one here stays.
    if (value === undefined && typeOf(current) === $type) return current;
    return rebuild($type, decode(value, undefined));
  }

  function age(): void {
    now++;
    for (const [value, { id, sentAt }] of references) {
      if (now - sentAt <= MAX_AGE) continue;
      references.delete(value);
      referents.delete(id);
    }
  }

  return { encode, decode, age };
}
