// Compiles every file in fixtures/ against the built declarations; nothing in them is run.
// A fixture states a type with `typeOf(value).is<Type>()`, and a line that must not compile with
// `// @ts-expect-error` above it.

import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Program } from 'typescript';
import { beforeAll, describe, expect, test } from 'vitest';
import { compilers, optionsFor } from './compilers';

const folder = resolve('test/types/fixtures');
const fixtures = readdirSync(folder).filter((name) => /\.[cm]?tsx?$/.test(name));

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  const options = optionsFor(ts);
  const host = ts.createCompilerHost(options);
  let program: Program;
  beforeAll(() => {
    const files = fixtures.map((name) => resolve(folder, name));
    program = ts.createProgram(files, options, host);
  });

  test('the fixtures see the built declarations, not the source', () => {
    const files = program.getSourceFiles().map(({ fileName }) => resolve(fileName));
    expect(files).toContain(resolve('dist/index.d.mts'));
    expect(files.filter((file) => file.startsWith(resolve('src')))).toEqual([]);
  });

  test.each(fixtures)('%s compiles, apart from the lines that must not', (name) => {
    const file = program.getSourceFile(resolve(folder, name));
    expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, file), host)).toBe('');
  });
});
