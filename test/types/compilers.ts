import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import current from 'typescript';

const require = createRequire(resolve('package.json'));
const oldest: typeof current = createRequire(require.resolve('with-typescript-5.4/package.json'))(
  'typescript',
);

/** The oldest supported TypeScript and the project's own. */
export const compilers = [oldest, current].map((ts) => ({ ts, version: ts.version }));

/** A strict user's settings. The package's own name resolves through `exports`, and so to dist. */
export const optionsFor = (ts: typeof current): current.CompilerOptions => ({
  target: ts.ScriptTarget.ES2020,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.ReactJSX,
  types: [],
  strict: true,
  esModuleInterop: true,
  skipLibCheck: true,
  noEmit: true,
});
