import { checkArgument, toReporter, type StoreError } from '../error';
import { checkFunction } from '../mistakes';
import { isPlain } from '../path/container';
import { parseOutermost } from '../path/outermost';
import { parsePattern, type Pattern } from '../path/pattern';
import type { Key } from '../path/types';
import type { YjsOptions } from './types';

/** The options, checked, and with their defaults. */
export interface Settings {
  /** None lies inside another. */
  paths: Key[][];
  text: Pattern[];
  /** Never throws. */
  report(error: StoreError): void;
}

const OPTIONS = ['paths', 'text', 'onError', 'signal'];

export function readSettings(options: YjsOptions): Settings {
  const isOptions = isPlain(options as unknown);
  checkArgument(isOptions, 'an object of options', options, 'Write { paths: ["cards"] }');
  // A misspelt `paths` would share the whole state, secrets too.
  for (const name of Object.keys(options)) {
    checkArgument(OPTIONS.includes(name), 'paths, text, onError or signal as an option', name);
  }
  const { paths = [[]], text = [], onError = console.error } = options;
  checkArgument(Array.isArray(paths), 'an array as the paths option', paths, 'Write ["cards"]');
  checkArgument(
    Array.isArray(text),
    'an array as the text option',
    text,
    'Write ["cards.*.notes"]',
  );
  checkFunction(onError, 'the onError option');

  return {
    paths: parseOutermost(paths),
    text: Array.from(text, parsePattern),
    report: toReporter(onError),
  };
}
