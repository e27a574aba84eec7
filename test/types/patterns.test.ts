import { describe, expect, test } from 'vitest';
import { compilers, createEditor } from './compilers';

const PRELUDE = `
  import { createStore } from 'espalier';
  import { validate } from 'espalier/validate';
  import type { PatternsIn } from '../../src/path/types/pattern';
  const state = {
    cards: {} as Record<string, { title: string; tags: string[] }>,
    ui: { filter: '' },
  };
  const store = createStore(state);
  declare function list<const M extends readonly (string | readonly string[])[]>(
    patterns: PatternsIn<typeof state, M>,
  ): void;
`;
const TOP = ['*', 'cards', 'ui'];
const IN_CARD = ['cards.*.*', 'cards.*.tags', 'cards.*.title'];

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  const editor = createEditor(ts);

  test.each([
    [`validate(store, { '|' })`, TOP],
    [`validate(store, { 'ca|' })`, TOP],
    [`validate(store, { 'cards.|' })`, ['cards.*']],
    [`validate(store, { 'cards.*.|' })`, IN_CARD],
    [`validate(store, { 'cards.*.ti|': () => true })`, IN_CARD],
    [`validate(store, { 'ui.|': (text) => true })`, ['ui.*', 'ui.filter']],
    [`list(['|'])`, TOP],
    [`list(['ui', 'cards.*.|'])`, IN_CARD],
    [`list([['cards', '*', '|']])`, ['tags', 'title']],
  ])('the editor completes the next key in %s', (code, expected) => {
    // What has been typed so far may be offered too.
    const [, typed] = /'([^']*)\|/.exec(code)!;
    expect(editor.completions(PRELUDE + code).filter((name) => name !== typed)).toEqual(expected);
  });

  test.each([
    [`validate(store, { 'cards.*.titel': () => true })`, '"cards.*.title"'],
    [`validate(store, { 'cards.*.tags.*.x': () => true })`, '"cards.*.tags.*"'],
    [`validate(store, { 'cards[*]': () => true })`, '"cards.*"'],
    [`validate(store, { 'ui.filter.*': () => true })`, '"ui.filter"'],
    [`validate(store, { 'cards.*.titel': (title) => title.length > 0 })`, '"cards.*.title"'],
    [`list(['ui', 'cards.*.titel'])`, '"cards.*.title"'],
    [`list([['cards', '*', 'titel']])`, '"title"'],
    [`list([['ui', 'filter', '*']])`, '["ui", "filter"]'],
  ])('%s gives one error, which says what is valid there', (code, expected) => {
    expect(editor.errors(PRELUDE + code)).toEqual([expect.stringContaining(expected)]);
  });
});
