import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { compilers, optionsFor } from './compilers';

const PROGRAM = `
  import React = require('react');
  import almy = require('espalier/compat/almy');
  import appState = require('espalier/compat/app-state');
  import enviante = require('espalier/compat/enviante');
  import toystore = require('espalier/compat/toystore');
  import toystoreReact = require('espalier/compat/toystore-react');
  import espalier = require('espalier');

  almy.dispatch('count', 1);
  appState.init()('count', 1);
  toystoreReact(React).subscribe(toystore.create(), () => null);
  const store: espalier.Store<{ count: number }> = enviante({ count: 0 }).store;
  // @ts-expect-error
  almy.default;
  // @ts-expect-error
  enviante.default;
  // @ts-expect-error
  toystoreReact.default;
  // @ts-expect-error
  espalier();
`;

test.each(compilers)('TypeScript $version knows what require gives', ({ ts }) => {
  const file = resolve('test/types/required.cts');
  const options = {
    ...optionsFor(ts),
    module: ts.ModuleKind.Node16,
    moduleResolution: ts.ModuleResolutionKind.Node16,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (resolve(name) === file ? PROGRAM : readFile(name));
  const program = ts.createProgram([file], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});
