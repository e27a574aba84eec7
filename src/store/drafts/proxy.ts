// The proxy that an updater gets for an array or a plain object. It hands every operation to its
// draft. Its target is an empty shell, since a proxy may not contradict a target that is frozen.

import type { Container } from '../../path/container';
import type { ContainerDraft } from './container-draft';
import { DRAFT } from './draft';

/** Node's console prints a proxy's target, unless that has this method. */
const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

interface Shell {
  [DRAFT]?: ContainerDraft;
  [INSPECT]?: typeof inspect;
}

function inspect(this: object): unknown {
  return Array.isArray(this) ? [...this] : { ...this };
}

/**
 * Freezing or sealing a proxy locks its shell, which then has to hold just what the proxy shows.
 * Libraries such as immer do that to the drafts in what they return.
 */
const locked = /* @__PURE__ */ new WeakMap<Shell, ContainerDraft>();

function draftIn(shell: Shell): ContainerDraft {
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

function lock(shell: Shell, draft: ContainerDraft): void {
  const properties = draft.list().map((name) => [name, descriptorOf(shell, name)!] as const);
  locked.set(shell, draft);
  delete shell[DRAFT];
  delete shell[INSPECT];
  Object.setPrototypeOf(shell, Object.getPrototypeOf(draft.base));
  for (const [name, descriptor] of properties) Object.defineProperty(shell, name, descriptor);
}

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

export function createProxy(draft: ContainerDraft): Container {
  const shell = (Array.isArray(draft.base) ? [] : {}) as Shell;
  shell[DRAFT] = draft;
  shell[INSPECT] = inspect;
  return new Proxy(shell, TRAPS) as Container;
}
