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

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  /** How many types the compiler instantiates to check the calls on a state with this many keys. */
  function instantiations(keys: number) {
    const members = Array.from({ length: keys }, (_, at) => `k${at}: { n: number };`).join('');
    const code = `
      import type { Store } from 'espalier';
      declare const store: Store<{ ${members} rows: { ${members} } }>;
      ${CALLS}`;
    const file = resolve('test/types/generated.ts');
    const options = { ...optionsFor(ts), lib: ['lib.es2020.d.ts'] };
    const host = ts.createCompilerHost(options);
    host.readFile = (name) => (resolve(name) === file ? code : ts.sys.readFile(name));
    const program = ts.createProgram([file], options, host);
    const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
    expect(ts.formatDiagnostics(errors, host)).toBe('');
    return program.getInstantiationCount();
  }

  test('a hundred times the keys takes no more instantiations', () => {
    const few = instantiations(10);
    expect(few).toBeGreaterThan(0);
    expect(instantiations(1000)).toBeLessThanOrEqual(few);
  });
});
