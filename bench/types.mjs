// What typed paths add to a run of the compiler. Build first, then: node bench/types.mjs

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CALLS = 500;
const LEAVES = [2000, 20_000];
const RUNS = 5;

const require = createRequire(import.meta.url);
const declarations = fileURLToPath(new URL('../dist/index.d.mts', import.meta.url));
const range = (length) => Array.from({ length }, (_, at) => at);
const object = (length, member) => `{ ${range(length).map(member).join('; ')} }`;

/** Each shape gives a state type with that many leaves, and the keys that lead to one of them. */
const SHAPES = {
  nested: {
    type: (leaves) =>
      object(
        leaves / 100,
        (a) => `a${a}: ${object(10, (b) => `b${b}: ${object(10, (c) => `c${c}: number`)}[]`)}`,
      ),
    keys: (leaf) => [
      `a${Math.floor(leaf / 100)}`,
      `b${Math.floor(leaf / 10) % 10}`,
      0,
      `c${leaf % 10}`,
    ],
  },
  flat: {
    type: (leaves) => object(leaves, (a) => `a${a}: number`),
    keys: (leaf) => [`a${leaf}`],
  },
};

const CALL_KINDS = [
  (keys) => `store.get('${keys.join('.')}', 0).toFixed();`,
  (keys) => `store.set(${JSON.stringify(keys)}, 1);`,
  (keys) => `store.subscribe('${keys.join('->')}', (value) => value?.toFixed());`,
  (keys) => `store.dispatch('${keys.join('.')}', (value = 0) => value + 1);`,
  (keys) => `store.watch({ value: '${keys.join('.')}' }, ({ value }) => value?.toFixed());`,
];

/** A program whose calls each name a different leaf, spread over the whole state. */
function program(shape, leaves, calls) {
  const call = (at) => CALL_KINDS[at % CALL_KINDS.length](shape.keys((at * leaves) / calls));
  return [
    `import type { Store } from 'espalier';`,
    `declare const store: Store<${shape.type(leaves)}>;`,
    ...range(calls).map(call),
  ].join('\n');
}

/** The fastest of several runs of `tsc`, each in a new process. A compile error throws. */
function compile(folder, source) {
  writeFileSync(join(folder, 'main.ts'), source);
  const args = [require.resolve('typescript/bin/tsc'), '-p', folder, '--extendedDiagnostics'];
  const reports = range(RUNS).map(() => execFileSync(process.execPath, args, { encoding: 'utf8' }));
  const least = (pattern) => Math.min(...reports.map((report) => Number(pattern.exec(report)[1])));
  return {
    seconds: least(/Total time:\s+([\d.]+)/),
    instantiations: least(/Instantiations:\s+(\d+)/),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'espalier-types-'));
try {
  const compilerOptions = {
    target: 'ES2020',
    module: 'ESNext',
    moduleResolution: 'Bundler',
    lib: ['ES2020'],
    types: [],
    paths: { espalier: [declarations] },
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));

  const rows = Object.entries(SHAPES).flatMap(([state, shape]) =>
    LEAVES.map((leaves) => {
      const without = compile(folder, program(shape, leaves, 0));
      const withCalls = compile(folder, program(shape, leaves, CALLS));
      return {
        state,
        leaves,
        'seconds, no calls': without.seconds,
        'seconds added': Number((withCalls.seconds - without.seconds).toFixed(2)),
        'instantiations added': withCalls.instantiations - without.instantiations,
      };
    }),
  );
  console.log(`TypeScript ${require('typescript').version}, ${CALLS} calls, best of ${RUNS} runs`);
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
