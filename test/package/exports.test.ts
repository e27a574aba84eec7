import { readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { EXPORTS } from './exports';
import { PEERS, useProject } from './project';

const project = useProject({ linked: PEERS });
const entries = Object.keys(EXPORTS);
const fileOf = (entry) => `espalier/dist/${entry.slice('espalier/'.length) || 'index'}.js`;

/** For an entry with only a default export, `require` gives that export itself. */
const isUnwrapped = (entry) => EXPORTS[entry].values.join() === 'default';

it('the package has the pinned entries, each also by the name of its file', () => {
  const { exports } = JSON.parse(readFileSync(project.path('node_modules/espalier/package.json')));
  expect(Object.keys(exports).map((subpath) => subpath.replace('.', 'espalier'))).toEqual([
    ...entries,
    ...entries.map(fileOf),
    'espalier/dist/*.umd.js',
    'espalier/package.json',
  ]);
});

describe.each(entries)('%s', (entry) => {
  const { values } = EXPORTS[entry];

  it('gives the pinned values to import and require, by name and by file', async () => {
    const program = `
      const describe = (module) => Object.keys(module).sort();
      const ids = ${JSON.stringify([entry, fileOf(entry)])};
      Promise.all(ids.map((id) => import(id))).then(([imported, byFile]) => {
        console.log(JSON.stringify({
          imported: describe(imported),
          required: describe(require(ids[0])),
          defaultKeys: describe(imported.default ?? {}),
          sameByFile: [imported === byFile, require(ids[0]) === require(ids[1])],
        }));
      })`;
    const { defaultKeys, ...found } = JSON.parse(await project.run(['-e', program]));
    expect(found).toEqual({
      imported: values,
      required: isUnwrapped(entry) ? defaultKeys : values,
      sameByFile: [true, true],
    });
  });
});

describe.each([
  ['import', 'all.mts', entries],
  ['require', 'all.cts', entries.filter((entry) => !isUnwrapped(entry))],
])('the declarations for %s', (_, name, ids) => {
  let checker, imports;
  beforeAll(() => {
    const file = project.path(name);
    writeFileSync(file, ids.map((id, at) => `import * as entry${at} from '${id}';`).join('\n'));
    const program = ts.createProgram([file], { module: ts.ModuleKind.Node16, types: [] });
    checker = program.getTypeChecker();
    imports = program.getSourceFile(file).statements;
  });

  it.each(ids)('of %s have the pinned values and types', (id) => {
    const module = checker.getSymbolAtLocation(imports[ids.indexOf(id)].moduleSpecifier);
    const found = { values: [], types: [] };
    for (const symbol of checker.getExportsOfModule(module)) {
      const { flags } =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      found[flags & ts.SymbolFlags.Value ? 'values' : 'types'].push(symbol.name);
    }
    expect({ values: found.values.sort(), types: found.types.sort() }).toEqual(EXPORTS[id]);
  });
});
