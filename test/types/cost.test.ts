import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compilers, optionsFor } from './compilers';

const CALLS = `
  store.get('rows.k1.n', 0);
  store.set(['rows', 'k2', 'n'], 1);
  store.setAll({ 'k3.n': 1 });
  store.dispatch('k4', (row) => void row.n++);
  store.subscribe('k5.n', (n, previous) => n - previous);
  store.watch({ n: 'k6.n' }, ({ n }) => n);
  store.connect(({ subscribe }) => subscribe('k7.n'));`;

/** Shaped like a node of a diagram library. A style has hundreds of fields, each a wide union. */
const DIAGRAM = `
  import type { Store } from 'espalier';
  import type { AriaAttributes, AriaRole, CSSProperties } from 'react';
  interface Shape {
    id: string;
    position: { x: number; y: number };
    data: Record<string, unknown>;
    style?: CSSProperties;
    role?: AriaRole;
    attributes?: AriaAttributes & { inlist?: any };
  }
  declare const store: Store<{ shapes: Shape[] }>;
  declare const shape: Shape;`;

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  /** How many types the compiler instantiates to check the code. */
  function cost(code: string) {
    const file = resolve('test/types/generated.ts');
    const options = { ...optionsFor(ts), lib: ['lib.es2020.d.ts'] };
    const host = ts.createCompilerHost(options);
    host.readFile = (name) => (resolve(name) === file ? code : ts.sys.readFile(name));
    const program = ts.createProgram([file], options, host);
    const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
    expect(ts.formatDiagnostics(errors, host)).toBe('');
    return program.getInstantiationCount();
  }

  /** The cost of the calls on a state with this many keys. */
  function instantiations(keys: number) {
    const members = Array.from({ length: keys }, (_, at) => `k${at}: { n: number };`).join('');
    return cost(`
      import type { Store } from 'espalier';
      declare const store: Store<{ ${members} rows: { ${members} } }>;
      ${CALLS}`);
  }

  test('a hundred times the keys takes no more instantiations', () => {
    const few = instantiations(10);
    expect(few).toBeGreaterThan(0);
    expect(instantiations(1000)).toBeLessThanOrEqual(few);
  });

  test.each([
    `(shapes) => void shapes.push(shape)`,
    `(shapes) => shapes.filter(({ id }) => id !== 'a')`,
  ])('with a style in each item, %s costs a few times what editing a field does', (updater) => {
    const dispatch = (code: string) => cost(`${DIAGRAM} store.dispatch('shapes', ${code});`);
    const edit = dispatch(`(shapes) => void shapes[0].position.x++`);
    expect(dispatch(updater)).toBeLessThan(6 * edit);
  });
});
