// The messages for a programmer's mistakes, kept in one place so that a production bundle can leave
// them out. A message about data, storage or a rule is written where it is thrown, and always stays.

import { describe, describePath, StoreError, type ErrorCode } from './error';

type Keys = readonly (string | number)[];

const expected = (what: string, got: unknown): string => `Expected ${what}, got ${describe(got)}.`;

function remedyForPath(path: unknown): string {
  if (typeof path === 'function') {
    return 'For a selector, use computed(store, (get) => ...), or useComputed in a component.';
  }
  return Object(path) === path
    ? 'To write several paths, use setAll({ "a.b": value }).'
    : 'Write it as "a.b" or ["a", "b"].';
}

/** Our name for what other libraries call an option. */
const synonymOf = (option: string): string | undefined =>
  new Map([
    ['partialize', 'paths or exclude'],
    ['whitelist', 'paths'],
    ['blacklist', 'exclude'],
    ['name', 'key'],
    ['throttle', 'delay'],
  ]).get(option);

const MESSAGES = {
  // Paths
  notAPath: (path: unknown) => `${expected('a path', path)} ${remedyForPath(path)}`,
  notAKey: (list: readonly unknown[], at: number) =>
    'Expected a string or a number as the key ' +
    (at ? `after ${describe(list.slice(0, at).join('.'))}` : 'first in a path') +
    `, got ${describe(list[at])}. Check that an id is there before using it.`,
  tooManyKeys: (limit: number) => `A path may have up to ${limit} keys. Keep the state flatter.`,
  malformedPath: (text: string, at: number) =>
    `The path ${describe(text)} is malformed at character ${at + 1}. Write it as "a.b" or ` +
    '"a[0]", or as an array if a key comes from data: ["a", key].',
  wildcard: (text: string) =>
    `The path ${describe(text)} has a *, but a path names one place. To follow every row, use ` +
    'query from espalier/query. For the key "*" itself, pass the path as an array.',
  unsafeKey: (keys: Keys, key: unknown) =>
    expected(`a key that cannot reach a prototype in ${describePath(keys)}`, key) +
    ' Rename it or, if users choose the keys, give each a prefix.',

  // Writes
  notAContainer: (keys: Keys, depth: number, leaf: unknown) =>
    `Cannot write to ${describePath(keys)}, since ${describePath(keys.slice(0, depth))} holds ` +
    `${describe(leaf)} and not an array or a plain object. Set that value whole instead.`,
  notAnIndex: (keys: Keys, key: unknown, length: number) =>
    `Cannot write to ${describePath(keys)}, since the array there takes an index from 0 to ` +
    `${length}, not ${describe(key)}. Append at its length, or keep ids and names in an object.`,
  notInAnArray: (keys: Keys) =>
    `Cannot insert at ${describePath(keys)}, since that is not an index in an array. ` +
    'Use set to add a key to an object, or to create the array.',
  tooManyHoles: (length: number, limit: number) =>
    `An array may have up to ${limit} holes, and one of length ${length} has more. Keep items ` +
    'that go by id in an object.',
  unsetRoot: () => 'The root cannot be unset. Use reset to replace it.',
  notSynchronous: (role: string) =>
    `${role} returned a Promise, but has to be synchronous. Await first, then write.`,
  writeInCheck: (keys: Keys) =>
    `A rule or a check of beforeCommit wrote to ${describePath(keys)}, but may only read. ` +
    'Make that write in the same batch, or from a listener.',
  writeInListener: (keys: Keys) =>
    `A listener wrote to ${describePath(keys)}, in a store with allowConcurrent: false. ` +
    'Make both writes in one batch, or derive the value with computed.',
  endlessListeners: (keys: Keys) =>
    `Listeners keep waking each other, so the write to ${describePath(keys)} was refused. ` +
    'Write only on a real change: a new array or object is one, even with equal contents.',
  listenersThrew: (count: number) =>
    `${count} listeners threw after one write, which stands. See "errors", or pass onError to ` +
    'createStore.',

  // Updaters
  mutatedAndReturned: (keys: Keys, returned: unknown) =>
    `The updater at ${describePath(keys)} changed its draft and also returned ` +
    `${describe(returned)}. Do one or the other. If it is an arrow function, give it braces: ` +
    '(list) => { list.push(item); }',
  wroteTwice: (keys: Keys) =>
    `The updater at ${describePath(keys)} changed its value, and also wrote there through the ` +
    'store, so one would overwrite the other. Make both changes in the draft.',
  changedBothWays: (keys: Keys) =>
    `The updater at ${describePath(keys)} assigned an array, and then changed it both through ` +
    'the draft and directly. Once it is assigned, change it through the draft alone.',
  keptDraft: (property: unknown) =>
    `A draft was changed, at ${describe(property)}, after its updater had returned. ` +
    'Dispatch again to make that change.',

  // Arguments
  notAFunction: (got: unknown, role?: string) =>
    expected(role ? `a function as ${role}` : 'a function', got),
  initialState: (got: unknown) =>
    expected('the first state', got) +
    ' Pass a plain object, and write actions as functions that call store.set.',
  pathsAndValues: (got: unknown) =>
    expected('an object of paths and values, such as { "a.b": 1 }', got),
  paths: (got: unknown) => expected('an array or object of paths', got),
  listenerWithoutPath: () =>
    'subscribe takes a path and then a listener: subscribe("user.name", listener). To hear ' +
    'every write, use onCommit(listener).',
  priority: (got: unknown) => expected('a number as the priority option', got),
  defer: (got: unknown) => expected('true or a number of ms as the defer option', got),
  signal: (got: unknown) =>
    expected('an AbortSignal as the signal option', got) +
    ' Pass the signal of an AbortController.',
  handle: (got: unknown) =>
    expected('the listener or name to unsubscribe', got) +
    ' Or call the function that subscribe returned.',
  store: (got: unknown) => `${expected('a store', got)} Pass what createStore returned.`,
  olderStore: () =>
    'Expected a store from this release of espalier or a later one, but an older copy created ' +
    'it. Update that copy.',
  otherCoreStore: () =>
    'Expected a core store from this release of espalier, but another created it. Use one ' +
    'release, or create the store with the main entry.',
  storeAsReadable: (got: unknown) =>
    expected('a readable and not a whole store', got) +
    ' Name a path in it with cursor(store, path).',
  readable: (got: unknown) =>
    expected('a readable, with get() and subscribe(listener)', got) +
    ' Pass a cursor, a computed, a query, or an object with both methods.',
  subscriber: (got: unknown) =>
    expected('a function, or an observer with next(value), as the listener', got) +
    ' To read the value once, call get().',

  // The options of remember and persist
  options: (got: unknown) => expected('options with a key', got),
  key: (got: unknown) => expected('a key', got),
  storage: (got: unknown) =>
    expected('"local", "session", or a storage with getItem, setItem and removeItem', got),
  pathsOption: (got: unknown) => expected('an array of paths', got),
  exclude: (got: unknown) => expected('an array of patterns as exclude', got),
  saveInitial: (got: unknown) => expected('true or false as saveInitial', got),
  sync: (got: unknown) => expected('true or false as sync', got),
  version: (got: unknown) => expected('a whole number as version', got),
  delay: (got: unknown) => expected('a delay in ms', got),
  unknownOption: (addOn: string, name: string, known: readonly string[]) =>
    `${addOn} has no option ${describe(name)}, and ignores it. ` +
    `Use ${synonymOf(name) ?? `one of ${known.join(', ')}`}.`,
};

type Messages = typeof MESSAGES;

/** Bundlers replace `process.env.NODE_ENV`. In production the `try` is then empty, and all of it goes. */
function explain(name: keyof Messages, details: unknown[]): string | undefined {
  try {
    if (process.env.NODE_ENV !== 'production') throw name;
  } catch {
    // A page with no bundler has no `process`, and so comes here too.
    return (MESSAGES[name] as (...details: unknown[]) => string)(...details);
  }
}

/** Builds the error for a mistake. `details` are what its message takes. */
export function mistake<Name extends keyof Messages>(
  code: ErrorCode,
  name: Name,
  details: Parameters<Messages[Name]>,
  path?: Keys,
): StoreError {
  const short = `${code} (${name})${path ? ` at "${path.join('.').slice(0, 200)}"` : ''}`;
  return new StoreError(code, explain(name, details) ?? short, path && { path });
}

/** Refuses an argument unless it is `valid`, with the message of that name. */
export function checkUsage(valid: unknown, name: keyof Messages, got: unknown): asserts valid {
  if (!valid) throw mistake('INVALID_ARGUMENT', name, [got]);
}

/** Refuses an argument that is no function. `role` names it: "the listener", "the equals option". */
export function checkFunction(value: unknown, role?: string): void {
  if (typeof value !== 'function') throw mistake('INVALID_ARGUMENT', 'notAFunction', [value, role]);
}
