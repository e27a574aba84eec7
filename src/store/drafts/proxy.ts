// The proxy that an updater gets for an array or a plain object. It hands every operation to its
// draft. Its target is an empty shell, since a proxy may not contradict a target that is frozen.

import type { Container } from '../../path/container';
import { DRAFT, type Draft } from './draft';

/** A key as a proxy gets it. */
export type Property = string | symbol;

/** What a proxy needs of its draft. */
export interface Proxied extends Draft<Container> {
  read(property: Property): unknown;
  beginWrite(property: Property): void;
  write(property: Property, value: unknown): void;
  erase(property: Property): void;
  holds(property: Property): boolean;
  list(): Property[];
}

interface Shell {
  [DRAFT]?: Proxied;
}

/**
 * Freezing or sealing a proxy locks its shell, which then has to hold just what the proxy shows.
 * Libraries such as immer do that to the drafts in what they return.
 */
const locked = /* @__PURE__ */ new WeakMap<Shell, Proxied>();

function draftIn(shell: Shell): Proxied {
  const draft = shell[DRAFT] ?? locked.get(shell)!;
  draft.finalize();
  return draft;
}

function descriptorOf(shell: Shell, property: string | symbol): PropertyDescriptor | undefined {
  if (!shell[DRAFT]) return Reflect.getOwnPropertyDescriptor(shell, property);
  const draft = draftIn(shell);
  if (!draft.holds(property)) return undefined;
  const isLength = property === 'length' && Array.isArray(shell);
  const value = draft.read(property);
  return { value, writable: true, enumerable: !isLength, configurable: !isLength };
}

function set(shell: Shell, property: string | symbol, value: unknown): boolean {
  const draft = draftIn(shell);
  draft.beginWrite(property);
  draft.update.lastOutcome = value;
  if (!shell[DRAFT] && !Reflect.set(shell, property, value)) return false;
  draft.write(property, value);
  return true;
}

/** Makes the shell hold what its draft does now. */
function fillShell(shell: Shell): void {
  const names = draftIn(shell).list();
  const properties = names.map((name) => [name, descriptorOf(shell, name)!] as const);
  for (const name of Reflect.ownKeys(shell))
    if (name !== DRAFT) Reflect.deleteProperty(shell, name);
  for (const [name, descriptor] of properties) Object.defineProperty(shell, name, descriptor);
}

function lock(shell: Shell, draft: Proxied): void {
  fillShell(shell);
  locked.set(shell, draft);
  delete shell[DRAFT];
  Object.setPrototypeOf(shell, Object.getPrototypeOf(draft.base));
}

/** Node's console calls a value's method of this name, except in `console.dir`. */
const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

/**
 * A class of shell that Node's console prints as its draft's data. The console goes past a proxy to
 * its target, so `console.dir` is served by filling that when it is asked for its tag.
 */
function printable(Base: new () => object): new () => Shell {
  class Printable extends Base {
    [INSPECT](this: Shell): unknown {
      const { handle } = this[DRAFT]!;
      return Array.isArray(handle) ? [...handle] : { ...handle };
    }

    get [Symbol.toStringTag](): undefined {
      fillShell(this as Shell);
      Object.defineProperty(this, DRAFT, { enumerable: false });
      return undefined;
    }
  }
  Reflect.deleteProperty(Printable.prototype, 'constructor');
  return Printable as new () => Shell;
}

const ArrayShell = /* @__PURE__ */ printable(Array);
const ObjectShell = /* @__PURE__ */ printable(Object);

const TRAPS: ProxyHandler<Shell> = {
  get(shell, property) {
    const draft = shell[DRAFT];
    if (property === DRAFT) return draft ?? locked.get(shell);
    if (!draft) return Reflect.get(shell, property);
    draft.finalize();
    return draft.read(property);
  },

  set,

  deleteProperty(shell, property) {
    const draft = draftIn(shell);
    draft.beginWrite(property);
    if (!shell[DRAFT] && !Reflect.deleteProperty(shell, property)) return false;
    draft.erase(property);
    return true;
  },

  defineProperty(shell, property, descriptor) {
    // The state holds plain values, so a getter is read at once and attributes are not kept.
    if (descriptor.get) return set(shell, property, descriptor.get.call(draftIn(shell).handle));
    if ('value' in descriptor) return set(shell, property, descriptor.value);
    return !!shell[DRAFT] || Reflect.defineProperty(shell, property, descriptor);
  },

  has(shell, property) {
    const draft = draftIn(shell);
    const prototype: object | null = Object.getPrototypeOf(draft.base);
    return draft.holds(property) || (!!prototype && property in prototype);
  },

  ownKeys: (shell) => (shell[DRAFT] ? draftIn(shell).list() : Reflect.ownKeys(shell)),
  getOwnPropertyDescriptor: descriptorOf,
  getPrototypeOf: (shell) => Object.getPrototypeOf(draftIn(shell).base),
  setPrototypeOf: () => false,

  preventExtensions(shell) {
    if (shell[DRAFT]) lock(shell, draftIn(shell));
    return Reflect.preventExtensions(shell);
  },
};

/** `%o` prints a proxy's handler too. */
const HANDLER = /* @__PURE__ */ Object.defineProperty(TRAPS, INSPECT, { value: () => 'draft' });

export function createProxy(draft: Proxied): Container {
  const shell = Array.isArray(draft.base) ? new ArrayShell() : new ObjectShell();
  shell[DRAFT] = draft;
  return new Proxy(shell, HANDLER) as Container;
}
