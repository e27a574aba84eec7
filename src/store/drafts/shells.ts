// The targets of the drafts' proxies. Node's console prints a proxy's target, which is empty, unless
// that has this method.

const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

const withInspect = (prototype: object, inspect: (this: never) => unknown): object =>
  Object.create(prototype, { [INSPECT]: { value: inspect } });

const OBJECT_SHELL = /* @__PURE__ */ withInspect(Object.prototype, function (this: object) {
  return { ...this };
});

function inspectArray(this: unknown[]): unknown[] {
  return [...this];
}

export const createObjectShell = (): object => Object.create(OBJECT_SHELL);

export function createArrayShell(): object {
  const shell: unknown[] & { [INSPECT]?: unknown } = [];
  shell[INSPECT] = inspectArray;
  return shell;
}

/** Leaves a shell with nothing that its draft does not have. */
export function emptyShell(shell: object): void {
  Reflect.deleteProperty(shell, INSPECT);
}
