import almy from 'espalier/compat/almy';
import { beforeEach, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { frozen, seen, throwsOnce, UNSAFE_PATHS } from './support';

const { create, state, dispatch, subscribe, store } = almy;
const follow = (key, listener = vi.fn()) => (subscribe(key, listener), listener);

beforeEach(create);

test('only an arrow separates', () => {
  dispatch('a.b->c[0]->*', 1);
  expect(state()).toEqual({ 'a.b': { 'c[0]': { '*': 1 } } });
  expect([state('a.b->c[0]'), state('a')]).toEqual([{ '*': 1 }, undefined]);
});

test('create empties the state and the listeners, and keeps the native store', () => {
  dispatch('n', 1);
  const listener = follow('n');
  create();
  expect(state()).toEqual({});
  dispatch('n', 2);
  expect(seen(listener)).toEqual([1]);
  expect(store.get('n')).toBe(2);
});

test.each([0, false, null, undefined])('a key that holds %s is reported at once', (value) => {
  dispatch('key', value);
  expect(follow('key').mock.calls).toEqual([[value]]);
  expect(follow('other')).not.toHaveBeenCalled();
});

test('a value that the key already holds is skipped', () => {
  const listener = follow('n');
  for (const value of [1, 1, 2, undefined, undefined]) dispatch('n', value);
  expect(listener.mock.calls).toEqual([[1], [2], [undefined]]);
});

test('undefined on a new key notifies that key, and none below it', () => {
  const [at, below] = [follow('a'), follow('a->b')];
  dispatch('a', undefined);
  expect([seen(at), seen(below)]).toEqual([[undefined], []]);
});

test('a change is heard above and below, and no object of the caller changes', () => {
  const [above, below] = [follow('cpu'), follow('cpu->fan->rpm')];
  dispatch('cpu', frozen({ fan: { rpm: 1 } }));
  dispatch('cpu->fan->rpm', 2);
  dispatch('cpu', {});
  expect(seen(above)).toEqual([{ fan: { rpm: 1 } }, { fan: { rpm: 2 } }, {}]);
  expect(seen(below)).toEqual([1, 2, undefined]);
});

test.each([5, 'text', false, null, () => {}])('a parent that is %s becomes an object', (leaf) => {
  dispatch('a', { b: leaf, kept: 1 });
  const listener = follow('a->b');
  dispatch('a->b->c->d', 1);
  expect(state()).toEqual({ a: { b: { c: { d: 1 } }, kept: 1 } });
  expect(seen(listener)).toEqual([leaf, { c: { d: 1 } }]);
});

test('own properties of an instance can be subscribed to, but not written', () => {
  class Player {
    volume = 3;
    play() {}
  }
  const [own, inherited] = [follow('player->volume'), follow('player->play')];
  dispatch('player', new Player());
  expectRefusal('NOT_A_CONTAINER', () => dispatch('player->volume', 4));
  expect([seen(own), seen(inherited)]).toEqual([[3], []]);
  expect(state('player')).toBeInstanceOf(Player);
});

test('array items are addressed by index, with no holes', () => {
  dispatch('list', ['a']);
  dispatch('list->1', 'b');
  expectRefusal('INVALID_INDEX', () => dispatch('list->5', 'f'));
  expect(state('list')).toEqual(['a', 'b']);
});

test('unsubscribing ends that one subscription, however often it is called', () => {
  const listener = vi.fn();
  const stop = subscribe('n', listener);
  subscribe('n', listener);
  stop();
  stop();
  dispatch('n', 1);
  expect(seen(listener)).toEqual([1]);
});

const unsafe = UNSAFE_PATHS.map((path) => path.replaceAll('.', '->'));
test.each(['', null, undefined, 5, {}, ...unsafe])('the key %s is ignored', (key) => {
  dispatch(key, { polluted: true });
  expect(subscribe(key, () => {})).toBeUndefined();
  expect(Reflect.ownKeys(state())).toEqual([]);
  expect({}.polluted).toBeUndefined();
});

test('writes through the native store reach subscribers', () => {
  const listener = follow('user->name');
  store.set('user.name', 'Ada');
  expect(listener.mock.calls).toEqual([['Ada']]);
});

test('a subscriber that throws stops no other and stays subscribed', () => {
  const [first, second] = [follow('n', throwsOnce()), follow('n')];
  expect(() => dispatch('n', 1)).toThrow('subscriber failed');
  dispatch('n', 2);
  expect([seen(first), seen(second)]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test('a callback has to be a function', () => {
  expectRefusal('INVALID_ARGUMENT', () => subscribe('n', 'callback'));
});
