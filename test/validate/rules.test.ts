import { type } from 'arktype';
import { createStore } from 'espalier';
import { validate } from 'espalier/validate';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import * as yup from 'yup';
import { z } from 'zod';
import { expectRefusal } from '../refusal';
import { guarded, isNumber } from './support';

const card = { title: 'Dig', tags: ['garden'] };
const refused = (write) => expectRefusal('INVALID_VALUE', write);

describe.each([
  ['zod', z.object({ title: z.string(), tags: z.array(z.string()) }), z.string().trim()],
  [
    'valibot',
    v.object({ title: v.string(), tags: v.array(v.string()) }),
    v.pipe(v.string(), v.trim()),
  ],
  ['arktype', type({ title: 'string', tags: 'string[]' }), type('string.trim')],
])('a schema of %s', (_, Card, Trimmed) => {
  test('lets good values in', () => {
    const store = guarded({ cards: { a: card } }, { 'cards.*': Card });
    store.set('cards.b', card);
    store.set('cards.a.title', 'Plant');
    expect(store.get('cards')).toEqual({ a: { ...card, title: 'Plant' }, b: card });
  });

  test('gives each issue with its full path, and the library’s message', () => {
    const store = guarded({ cards: {} }, { 'cards.*': Card });
    const error = refused(() => store.set('cards.7', { title: 5, tags: ['ok', 6] }));
    const message = expect.stringContaining('string');
    expect(error.issues).toHaveLength(2);
    expect(error.issues).toContainEqual({ path: ['cards', 7, 'title'], message });
    expect(error.issues).toContainEqual({ path: ['cards', 7, 'tags', 1], message });
    expect(error.path).toEqual(error.issues[0].path);
    expect(error.matches).toEqual([['cards', 7]]);
    expect(store.get()).toEqual({ cards: {} });
  });

  test('refuses the half of a card that a late reply would create', () => {
    const store = guarded({ cards: {} }, { 'cards.*': Card });
    expect(refused(() => store.set('cards.gone.title', 'Late')).path).toEqual([
      'cards',
      'gone',
      'tags',
    ]);
  });

  test('has its issue about the match itself at the match’s path', () => {
    const store = guarded({ name: '' }, { name: Trimmed });
    expect(refused(() => store.set('name', 1)).path).toEqual(['name']);
  });

  test('does not have its output stored', () => {
    const store = guarded({ name: '' }, { name: Trimmed });
    store.set('name', ' Ada ');
    expect(store.get('name')).toBe(' Ada ');
  });

  test('works on a frozen store', () => {
    const store = guarded({ cards: { a: card } }, { 'cards.*': Card }, { freeze: true });
    store.set('cards.a.title', 'Plant');
    refused(() => store.set('cards.a.title', 1));
    expect(store.get('cards.a.title')).toBe('Plant');
  });

  test('is no object of rules', () => {
    const error = expectRefusal('INVALID_ARGUMENT', () => validate(createStore(), Card));
    expect(error.message).toContain('{ "": State }');
  });
});

test('an issue’s path ends before a key that no path can spell', () => {
  const store = guarded({ m: new Map() }, { m: v.map(v.any(), v.number()) });
  expect(refused(() => store.set('m', new Map([[{}, 'x']]))).path).toEqual(['m']);
});

const schemaGiving = (result) => ({ '~standard': { validate: () => result } });

test('a failure with an empty list of issues is a failure', () => {
  const error = refused(() => guarded({}, { a: schemaGiving({ issues: [] }) }));
  expect(error.issues).toEqual([{ path: ['a'], message: 'Invalid value' }]);
});

describe('a function', () => {
  test.each([
    ['Too long.', 'Too long.'],
    [false, 'Invalid value'],
    ['', 'Invalid value'],
  ])('that gives %j refuses with %j', (result, message) => {
    const store = guarded({ n: 0 }, { n: (n) => n === 0 || result });
    expect(refused(() => store.set('n', 1)).issues).toEqual([{ path: ['n'], message }]);
  });

  test.each([
    [new TypeError('no length'), 'no length'],
    ['plain text', 'plain text'],
    [undefined, 'Invalid value'],
  ])('that throws %s refuses, with that as the cause', (thrown, message) => {
    const rule = (n) => {
      if (n) throw thrown;
      return true;
    };
    const store = guarded({ n: 0 }, { n: rule });
    const error = refused(() => store.set('n', 1));
    expect([error.cause, error.issues[0].message, store.get('n')]).toEqual([thrown, message, 0]);
  });

  test('may read the store, and sees the commit’s result', () => {
    const store = createStore({ min: 0, max: 5 });
    validate(store, { min: (min) => min <= store.get('max') });
    store.setAll({ min: 7, max: 9 });
    refused(() => store.setAll({ min: 8, max: 7 }));
    expect(store.get()).toEqual({ min: 7, max: 9 });
  });

  test('may not write', () => {
    const store = createStore({ n: 0, seen: 0 });
    validate(store, { n: (n) => (n && store.set('seen', n), true) });
    expect(refused(() => store.set('n', 1)).cause).toBeInstanceOf(Error);
    expect(store.get()).toEqual({ n: 0, seen: 0 });
  });
});

describe('the error', () => {
  test('names the first bad value, and lists those of every rule', () => {
    const store = guarded(
      { a: 0, rows: [] },
      { 'rows.*': isNumber, a: isNumber, '*': (value) => value !== 'x' || 'No x.' },
    );
    const error = refused(() => store.setAll({ a: 'x', rows: [1, 'y'] }));
    expect(error.message).toBe(
      'A rule refused "rows.1": Not a number (and 2 more in error.issues). The write was undone.',
    );
    expect(error.issues).toEqual([
      { path: ['rows', 1], message: 'Not a number' },
      { path: ['a'], message: 'Not a number' },
      { path: ['a'], message: 'No x.' },
    ]);
    expect(error.matches).toEqual([['rows', 1], ['a']]);
    expect('cause' in error).toBe(false);
  });

  test('is thrown by the write, and does not go to onError', () => {
    const onError = vi.fn();
    const store = guarded({ n: 0 }, { n: isNumber }, { onError });
    refused(() => store.set('n', 'x'));
    expect(onError).not.toHaveBeenCalled();
  });
});

describe('validate', () => {
  test('checks the present state, and then adds no rule', () => {
    const store = createStore({ rows: [1, 'x'] });
    const error = refused(() => validate(store, { 'rows.*': isNumber }));
    expect(error.path).toEqual(['rows', 1]);
    expect(error.message).toContain('no rule was added');
    store.set('rows.0', 'y');
    expect(store.get('rows')).toEqual(['y', 'x']);
  });

  test('gives a function that stops its own rules only, and can be repeated', () => {
    const store = guarded({ a: 0, b: 0 }, { a: isNumber });
    const stop = validate(store, { b: isNumber });
    stop();
    stop();
    store.set('b', 'x');
    refused(() => store.set('a', 'x'));
    expect(store.get()).toEqual({ a: 0, b: 'x' });
  });

  test('outlives unsubscribeAll', () => {
    const store = guarded({ n: 0 }, { n: isNumber });
    store.unsubscribeAll();
    refused(() => store.set('n', 'x'));
  });

  test.each([
    ['no store', () => validate({}, {}), 'a store'],
    ['no rules', () => validate(createStore()), 'a rule for each pattern'],
    ['a list', () => guarded({}, [isNumber]), 'a rule for each pattern'],
    ['nested rules', () => guarded({}, { ui: { n: isNumber } }), 'a longer pattern'],
    ['a missing rule', () => guarded({}, { 'a.*': undefined }), 'the rule for "a.*"'],
    ['an async function', () => guarded({}, { 'a.*': async () => true }), 'synchronous'],
    ['a function with no result', () => guarded({}, { a: () => {} }), 'true or a message'],
    ['a schema with no result', () => guarded({}, { a: schemaGiving(true) }), 'a result object'],
  ])('refuses %s', (_, call, text) => {
    expect(expectRefusal('INVALID_ARGUMENT', call).message).toContain(text);
  });

  test('refuses a malformed pattern', () => {
    expectRefusal('INVALID_PATH', () => guarded({}, { 'rows[*]': isNumber }));
  });
});

const fail = () => {
  throw new Error('broken');
};

test.each([
  ['a function’s promise', () => Promise.reject(new Error('late'))],
  ['an asynchronous zod refinement', z.number().refine(async () => true)],
  ['a zod refinement that throws', z.number().refine(fail)],
  ['an asynchronous valibot schema', v.pipeAsync(v.number(), v.checkAsync(fail))],
])('%s undoes the write, and leaves no unhandled rejection', async (_, rule) => {
  const store = guarded({ rows: [] }, { 'rows.*': rule });
  const error = expectRefusal('INVALID_ARGUMENT', () => store.set('rows.0', 1));
  expect(error.message).toContain('the rule for "rows.*" to be synchronous');
  expect(store.get('rows')).toEqual([]);
  // Vitest fails the run for a rejection that is still unhandled after this.
  await new Promise((resolve) => setTimeout(resolve));
});

test('a schema of yup is refused with its cause, and the remedy works', () => {
  const schema = yup.string().required();
  const store = createStore({ title: 'Dig' });
  const { message } = expectRefusal('INVALID_ARGUMENT', () => validate(store, { title: schema }));
  expect(message).toMatch(/yup's standard check always gives one.*isValidSync/);
  expect(message).not.toContain('zod');
  validate(store, { title: (value) => schema.isValidSync(value) });
  refused(() => store.set('title', ''));
});
