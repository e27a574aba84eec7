import almy from 'espalier/compat/almy';
import { beforeEach, describe, expect, test, vi } from 'vitest';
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

describe('what a subscriber dispatches', () => {
  /** Has a subscriber run `act`, and gives what the subscriber of `key` heard. */
  function heardOn(key, act, callback = vi.fn()) {
    follow(key, callback).mockClear();
    subscribe('go', act);
    dispatch('go', true);
    return seen(callback);
  }
  const send = (key, ...values) => values.forEach((value) => dispatch(key, value));

  test('is heard value by value, and can be read at once', () => {
    const read = [];
    const act = () =>
      ['one', 'two'].forEach((word) => (send('log', word), read.push(state('log'))));
    expect([heardOn('log', act), read]).toEqual([
      ['one', 'two'],
      ['one', 'two'],
    ]);
  });

  test('is heard above and below its key', () => {
    const above = follow('a');
    const act = () => (send('a->b', { c: 1 }, { c: 1 }, { c: 2 }), send('a->b->c', 3));
    expect(heardOn('a->b->c', act)).toEqual([1, 2, 3]);
    expect(seen(above).map(({ b }) => b.c)).toEqual([1, 1, 2, 3]);
  });

  test('is heard when it ends as it began, by no one whose value stayed', () => {
    const idle = { busy: false, name: 'job' };
    dispatch('job', idle);
    const name = follow('job->name');
    const busy = { ...idle, busy: true };
    expect(heardOn('job', () => send('job', busy, idle))).toEqual([busy, idle]);
    expect(seen(name)).toEqual(['job']);
  });

  test('to its own key comes after the value that the others are due', () => {
    subscribe('n', (n) => n === 1 && send('n', 2, 3));
    const later = follow('n');
    dispatch('n', 1);
    expect(seen(later)).toEqual([1, 2, 3]);
  });

  test('is heard from its first call, and from a native listener, too', () => {
    const log = follow('log');
    dispatch('ready', true);
    subscribe('ready', () => send('log', 1, 2));
    store.subscribe('native', () => send('log', 3, 2));
    store.set('native', true);
    expect(seen(log)).toEqual([1, 2, 3, 2]);
  });

  test('in a batch is heard once, or not at all if that fails', () => {
    function act() {
      store.batch(() => send('log', 1, 2));
      expect(() => store.batch(() => (send('log', 3), throwsOnce()()))).toThrow();
      send('log', 4);
    }
    expect(heardOn('log', act)).toEqual([2, 4]);
  });

  test.each(['unsubscribe', 'create'])('is heard no further after %s', (how) => {
    const callback = vi.fn(() => (how === 'create' ? create() : stop()));
    const stop = subscribe('log', callback);
    heardOn('other', () => send('log', 1, 2));
    expect(seen(callback)).toEqual([1]);
  });

  test('is heard whole by a subscriber that throws, and no error is lost', () => {
    const callback = vi.fn((value) => {
      throw value;
    });
    const act = () => heardOn('log', () => send('log', 1, 2), callback);
    expect(expectRefusal('LISTENERS_FAILED', act).errors).toEqual([1, 2]);
  });

  test('is cut to 10,000 values, of which the last is the latest', () => {
    const heard = heardOn('n', () => send('n', ...Array(10_005).keys()));
    expect([heard.length, ...heard.slice(-2)]).toEqual([10_000, 9998, 10_004]);
  });

  test('ends with CYCLE if it never settles', () => {
    subscribe('n', (n) => dispatch('n', n + 1));
    expectRefusal('CYCLE', () => dispatch('n', 0));
  });
});

test('a forced native write is heard, a silent one is not, and unsubscribeAll ends it', () => {
  const listener = follow('n');
  dispatch('n', 1);
  store.set('n', 1, { force: true });
  store.set('n', 2, { silent: true });
  dispatch('n', 3);
  store.unsubscribeAll();
  dispatch('n', 4);
  expect(seen(listener)).toEqual([1, 1, 3]);
});
