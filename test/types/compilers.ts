import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import current from 'typescript';
import { RUNS_ALL } from '../all';

const require = createRequire(resolve('package.json'));
const loadOldest = (): typeof current =>
  createRequire(require.resolve('with-typescript-5.4/package.json'))('typescript');

/** The project's own TypeScript and, in `npm run test:all`, the oldest that is supported. */
export const compilers = (RUNS_ALL ? [loadOldest(), current] : [current]).map((ts) => ({
  ts,
  version: ts.version,
}));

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

/** The language service that editors use, on one file that exists only in memory. */
export function createEditor(ts: typeof current, options?: current.CompilerOptions) {
  const file = resolve('test/types/open-in-editor.ts');
  let text = '';
  const service = ts.createLanguageService({
    getCompilationSettings: () => ({ ...optionsFor(ts), ...options }),
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => (resolve(name) === file ? text : ''),
    getScriptSnapshot: (name) =>
      ts.ScriptSnapshot.fromString(resolve(name) === file ? text : (ts.sys.readFile(name) ?? '')),
    getCurrentDirectory: ts.sys.getCurrentDirectory,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: ts.sys.fileExists,
    readFile: ts.sys.readFile,
  });

  return {
    /** What is offered with the caret at the last `|` in `code`. */
    completions(code: string) {
      const caret = code.lastIndexOf('|');
      text = code.slice(0, caret) + code.slice(caret + 1);
      const entries = service.getCompletionsAtPosition(file, caret, {})?.entries ?? [];
      return entries.map(({ name }) => name).sort();
    },

    /** Each error in `code`, after the line that it is on. */
    errors(code: string) {
      text = code;
      return [
        ...service.getSyntacticDiagnostics(file),
        ...service.getSemanticDiagnostics(file),
      ].map(
        ({ start, messageText }) =>
          `${code.split('\n')[code.slice(0, start).split('\n').length - 1]}\n` +
          ts.flattenDiagnosticMessageText(messageText, '\n'),
      );
    },
  };
}
