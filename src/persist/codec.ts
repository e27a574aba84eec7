import { checkArgument, describe, refusal, StoreError, tagOf } from '../error';
import { hasOwn, isContainer, isObject, type Container } from '../path/container';
import { checkHoles } from '../path/holes';
import type { Key } from '../path/types';
import { fault } from './fault';

// What JSON lacks is written as {"$": [type, ...contents]}. So that no data can look like that, a
// key made only of dollar signs gets one more.
const isDollars = (key: string): boolean => key[0] === '$' && key === '$'.repeat(key.length);

/** The numbers that JSON lacks. */
const ODD_NUMBERS = ['NaN', 'Infinity', '-Infinity', '-0'];

export const MAX_DEPTH = 1000;

/**
 * An object is written out wherever it appears, so forty levels of `{ a: v, b: v }` would never end.
 * This is how many values and characters the repeats may come to, of objects above `LARGE`.
 */
const MAX_REPEATED = 1e8;
const LARGE = 1000;

const tagged = (...contents: unknown[]): unknown => ({ $: contents });

/**
 * `serialize`, with `locate` turning a path within `root` into the path that an error names. The
 * first `wrapping` levels do not count towards the limit.
 */
export function encode(root: unknown, locate = (path: Key[]) => path, wrapping = 0): string {
  const path: Key[] = [];
  const ancestors: unknown[] = [];
  let refused: StoreError | undefined;
  /** The values and characters so far, and how many of those are repeats. */
  let size = 0;
  let repeated = 0;
  let large: Map<object, { json: unknown; size: number; depth: number }> | undefined;

  function refuse(expected: string, got: unknown): never {
    const remedy = 'Store plain data there, or leave that path out';
    refused = refusal('NOT_SERIALIZABLE', expected, got, remedy, locate(path));
    throw refused;
  }

  function child(value: unknown, key: Key): unknown {
    path.push(key);
    const json = toJson(value);
    path.pop();
    return json;
  }

  /** Gives `value` itself if JSON can hold it as it is, which halves the cost of most rows. */
  function plainToJson(value: Container): unknown {
    const keys = Object.keys(value);
    let json: Container | undefined;
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at]!;
      const field = value[key];
      size += key.length;
      const item = child(field, key);
      const name = isDollars(key) ? '$' + key : key;
      if (!json && item === field && name === key) continue;
      if (!json) {
        json = Object.create(null) as Container;
        for (const earlier of keys.slice(0, at)) json[earlier] = value[earlier];
      }
      json[name] = item;
    }
    return json ?? value;
  }

  function objectToJson(value: object): unknown {
    if (Array.isArray(value)) {
      checkHoles(value);
      const items = Array.from(value, child);
      return items.every((item, at) => item === value[at]) && !('toJSON' in value) ? value : items;
    }
    if (isContainer(value)) return plainToJson(value);
    // A subclass would come back as its base class, without its own fields.
    const type = value.constructor?.name === tagOf(value) && tagOf(value);
    if (type === 'Date') return tagged(type, (value as Date).toJSON());
    if (type === 'Set') return { $: [type, ...Array.from(value as Set<unknown>, child)] };
    if (type !== 'Map') refuse('a plain object, array, Date, Map or Set', value);
    const contents: unknown[] = [type];
    let at = 0;
    for (const [key, item] of value as Map<unknown, unknown>) {
      contents.push(child(key, at), child(item, typeof key === 'string' ? key : at));
      at++;
    }
    return { $: contents };
  }

  function toJson(value: unknown): unknown {
    size += typeof value === 'string' ? value.length + 1 : 1;
    if (typeof value === 'string') return value;
    if (value === undefined) return tagged('undefined');
    if (typeof value === 'bigint') return tagged('BigInt', String(value));
    if (typeof value === 'function' || typeof value === 'symbol') refuse('data', value);
    if (Object.is(value, -0)) return tagged('Number', '-0');
    if (typeof value === 'number' && !isFinite(value)) return tagged('Number', String(value));
    if (!isObject(value)) return value;

    const depth = ancestors.length;
    const known = large?.get(value);
    // Further down than before, it may be past the limit of depth.
    if (known && depth <= known.depth) {
      size += known.size;
      repeated += known.size;
      if (repeated > MAX_REPEATED) refuse(`repeats of up to ${MAX_REPEATED} characters`, value);
      return known.json;
    }
    if (ancestors.includes(value)) refuse('no cycle', value);
    if (depth >= MAX_DEPTH + wrapping) refuse(`at most ${MAX_DEPTH} levels`, value);
    const before = size;
    ancestors.push(value);
    const json = objectToJson(value);
    ancestors.pop();
    if (size - before > LARGE)
      (large ??= new Map()).set(value, { json, size: size - before, depth });
    return json;
  }

  try {
    return JSON.stringify(toJson(root)).replace(
      /[<\u2028\u2029]/g,
      (character) => '\\u' + character.charCodeAt(0).toString(16).padStart(4, '0'),
    );
  } catch (cause) {
    throw refused ?? fault('NOT_SERIALIZABLE', 'serialize', cause, 'Use plain data', locate(path));
  }
}

/**
 * Turns a value into JSON text that keeps Date, Map, Set, BigInt, `undefined`, NaN, Infinity and
 * -0, and is safe inside a `<script>` element. A function, a symbol, a class instance, a cycle or
 * more than 1,000 levels throws `NOT_SERIALIZABLE`, with the path.
 */
export const serialize = (value: unknown): string => encode(value);

/** Whether this is a real ISO time with its zone. Engines guess differently at anything else. */
function isInstant(text: string): boolean {
  const day = /^([-+\d]+)T[\d:.]+(Z|[-+]\d\d:?\d\d)$/.exec(text)?.[1];
  return !!day && !isNaN(Date.parse(text)) && new Date(day).toJSON()?.startsWith(day + 'T');
}

/** The value of a type that is written as one text, or `undefined` if `text` is no such value. */
function fromText(type: unknown, text: string): unknown {
  if (type === 'Number' && ODD_NUMBERS.includes(text)) return Number(text);
  if (type === 'BigInt' && /^-?\d+$/.test(text)) return BigInt(text);
  // A person, or a database, may write a space before the time.
  const time = text.replace(' ', 'T');
  if (type === 'Date' && isInstant(time)) return new Date(time);
}

function fromTag([type, ...contents]: unknown[], revive: (json: unknown) => unknown): unknown {
  const [first] = contents;
  if (type === 'undefined' && !contents.length) return undefined;
  if (type === 'Set') return new Set(contents.map(revive));
  if (type === 'Map' && contents.length % 2 === 0) {
    const map = new Map();
    for (let at = 0; at < contents.length; at += 2)
      map.set(revive(contents[at]), revive(contents[at + 1]));
    return map;
  }
  if (contents.length === 1) {
    if (type === 'Date' && first === null) return new Date(NaN);
    const value = typeof first === 'string' ? fromText(type, first) : undefined;
    if (value !== undefined) return value;
  }
  throw Error(`${describe(type)} with ${describe(first)} is no known value`);
}

/** A tag, or an object with keys that were given one more dollar sign. */
function fromDollars(json: Container, keys: string[], depth: number): unknown {
  const revive = (item: unknown): unknown => fromJson(item, depth);
  if (keys.length === 1 && Array.isArray(json.$)) return fromTag(json.$, revive);
  if (keys.includes('$')) throw Error('a key "$" has to be written "$$"');
  return Object.fromEntries(
    keys.map((key) => [isDollars(key) ? key.slice(1) : key, revive(json[key])]),
  );
}

/** The value that parsed JSON stands for, `depth` levels down. It may reuse parts of `json`. */
export function fromJson(json: unknown, depth: number): unknown {
  if (!isObject(json)) return json;
  // A tag may stand for a primitive, which is no level of its own.
  if (depth >= MAX_DEPTH + Number(depth === MAX_DEPTH && hasOwn(json, '$'))) {
    throw Error(`more than ${MAX_DEPTH} levels`);
  }
  if (Array.isArray(json)) return json.map((item) => fromJson(item, depth + 1));
  const keys = Object.keys(json);
  if (keys.some(isDollars)) return fromDollars(json, keys, depth + 1);
  // In place, since no one else has it. A `__proto__` key is an own one, so no setter is called.
  for (const key of keys) {
    const field = json[key];
    const value = fromJson(field, depth + 1);
    if (value !== field) json[key] = value;
  }
  return json;
}

/** `deserialize`, throwing the bare reason. Trimming drops a byte-order mark. */
export const decode = (text: string, wrapping = 0): unknown =>
  fromJson(JSON.parse(text.trim()), -wrapping);

/**
 * Turns the text from `serialize` back into a value. It runs no code and touches no prototype,
 * whatever the text; text that it cannot read throws `CORRUPT_DATA`.
 */
export function deserialize<T = unknown>(text: string): T {
  checkArgument(typeof text === 'string', 'text', text);
  try {
    return decode(text) as T;
  } catch (cause) {
    throw fault('CORRUPT_DATA', 'deserialize', cause, 'Use the text from serialize');
  }
}
