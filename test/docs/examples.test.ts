// Every js, ts and tsx block in the docs is compiled against the built declarations. Those in js
// and ts are also run on the built package, unless `<!-- compile only -->` comes before them, and
// have to print just what their `// → text` comments say, in that order.

import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { beforeAll, describe, expect, test } from 'vitest';
import { optionsFor } from '../types/compilers';
import { nodesOf, pages } from './pages';

async function examplesOf(page: string) {
  const nodes = await nodesOf(page);
  return nodes.flatMap(({ type, lang = '', value = '', position }, at) => {
    if (type !== 'code' || !['js', 'ts', 'tsx'].includes(lang)) return [];
    const { line } = position.start;
    return {
      name: `${page}:${line}`,
      lang,
      // Padded, so that a line number in an error is the page's.
      code: '\n'.repeat(line) + value,
      file: resolve(`${page}.${line}.${lang}`),
      runs: lang !== 'tsx' && nodes[at - 1].value !== '<!-- compile only -->',
    };
  });
}

const examples = (await Promise.all(pages.map(examplesOf))).flat();

describe.each([
  { language: 'JavaScript', strict: false },
  { language: 'strict TypeScript', strict: true },
])('as $language', ({ strict }) => {
  const chosen = examples.filter(({ lang }) => strict === (lang !== 'js'));
  const options = {
    ...optionsFor(ts),
    target: ts.ScriptTarget.ES2022,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ['node'],
    allowJs: true,
    checkJs: true,
    strict,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) =>
    chosen.find(({ file }) => file === resolve(name))?.code ?? ts.sys.readFile(name);

  let program: ts.Program;
  beforeAll(() => {
    const files = chosen.map(({ file }) => file);
    program = ts.createProgram(files, options, host);
  });

  test('the examples see the built declarations', () => {
    expect(program.getSourceFile(resolve('dist/index.d.mts'))).toBeDefined();
  });

  test.for(chosen)('$name compiles', ({ file }) => {
    const source = program.getSourceFile(file);
    expect(source).toBeDefined();
    expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, source), host)).toBe('');
  });
});

test.for(examples.filter(({ runs }) => runs))('$name prints what it says', ({ code, lang }) => {
  const input = lang === 'ts' ? transformSync(code, { loader: 'ts' }).code : code;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    input,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
    timeout: 30_000,
  });
  const said = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`).join('');
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: said, stderr: '' });
});
