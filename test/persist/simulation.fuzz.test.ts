// Three writers on one storage, tested as a database would be.
import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { fuzzing } from '../fuzzing';
import { sharedStorage } from './shared-storage';
import { memoryStorage, slow } from './storages';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const DEFAULTS = { list: [], byId: {}, left: {}, right: {} };
const STEPS = 50;

function generator(seed) {
  return () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return (((seed ^ (seed >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Every commit keeps these true, so a state that breaks one has part of a commit, or a misplaced edit. */
function expectWhole({ list, byId, left, right }) {
  expect(left).toEqual(right);
  expect(list.map(({ id }) => id).sort()).toEqual(Object.keys(byId).sort());
  for (const { id, marks } of list) for (const mark of Object.values(marks)) expect(mark).toBe(id);
}

function open(contents, canList) {
  const keys = Object.keys(contents);
  const storage = {
    ...memoryStorage(contents),
    ...(canList && { length: keys.length, key: (at) => keys[at] }),
  };
  const store = createStore(DEFAULTS);
  const errors = [];
  persist(store, { key: 'app', storage, onError: (error) => errors.push(error) }).stop();
  expect(errors).toEqual([]);
  return store.get();
}

/** Makes one commit, and gives the check that a state has it. `removed` gets what anyone removes. */
function commit({ store, name }, id, pick, removed) {
  const length = store.get('list.length');
  const at = pick(length);
  const item = store.get(['list', at, 'id']);
  const kind = length ? pick(7) : 0;
  if (kind <= 1) {
    store.batch(() => {
      store.insert(['list', pick(length + 1)], { id, marks: {} });
      store.set(['byId', id], 'x'.repeat(pick(60)));
    });
    return (state) => removed.has(id) || id in state.byId;
  }
  if (kind <= 3) {
    store.set(['list', at, 'marks', id], item);
    return (state) => removed.has(item) || id in state.list.find((row) => row.id === item).marks;
  }
  if (kind === 4) {
    removed.add(item);
    store.batch(() => [store.unset(['list', at]), store.unset(['byId', item])]);
    return (state) => !(item in state.byId);
  }
  if (kind === 5) {
    const to = pick(length);
    store.dispatch(
      'list',
      (list) => void (to % 2 ? list.reverse() : list.splice(to, 0, ...list.splice(at, 1))),
    );
    return () => true;
  }
  const count = Number(id.slice(1));
  store.batch(() => ['left', 'right'].forEach((side) => store.set([side, name], count)));
  return (state) => state.left[name] >= count;
}

async function simulate(seed, weather) {
  const { lag = 0, isSlow = false, quota = Infinity, failureRate = 0, haveMet = false } = weather;
  vi.useFakeTimers({ now: 1e12 });
  const random = generator(seed);
  vi.spyOn(Math, 'random').mockImplementation(generator(seed + 1));
  const pick = (count) => Math.floor(random() * count);
  const shared = sharedStorage({ lag, quota, random });
  const [flushed, removed, faults] = [[], new Set(), new Set()];
  let born = 0;

  function launch() {
    const [direct, line] = shared.connect();
    const storage = isSlow
      ? slow(direct, () => new Promise((go) => setTimeout(go, pick(4))))
      : direct;
    const store = createStore(DEFAULTS, { freeze: true });
    const saving = persist(store, { key: 'app', storage, onError: (error) => faults.add(error) });
    store.subscribe('', expectWhole);
    return { ...saving, store, line, name: `w${born++}`, unflushed: [] };
  }
  function flush(writer) {
    const checks = [...writer.unflushed];
    return writer.flush().then(
      () => flushed.push(...checks),
      () => {},
    );
  }
  const isBarred = ({ status }) => status.get().error?.code === 'LOAD_FAILED';

  const writers = [launch(), launch(), launch()];
  await vi.advanceTimersByTimeAsync(200);
  for (const writer of haveMet ? [...writers, writers[0]] : []) {
    writer.store.set('round', writer.name + Date.now());
    await vi.advanceTimersByTimeAsync(2 * lag);
  }
  shared.weather.failureRate = failureRate;
  for (let step = 0; step < STEPS; step++) {
    const at = pick(3);
    const writer = writers[at];
    const roll = random();
    if (writer.line.callsLeft <= 0 || isBarred(writer) || roll < 0.03) {
      writer.stop();
      flush(writer);
      writers[at] = launch();
    } else if (roll < 0.08) writer.line.callsLeft = pick(40);
    else if (writer.status.get().loaded) {
      writer.unflushed.push(commit(writer, `c${step}`, pick, removed));
      writer.unflushed.at(-1).id = `c${step}`;
      if (random() < 0.7) flush(writer);
    }
    await vi.advanceTimersByTimeAsync([0, 0, 5, 30, 150, 1100][pick(6)]);
    if (step % 5 === 0) expectWhole(open(shared.contents(), lag > 0));
  }

  Object.assign(shared.weather, { failureRate: 0, quota: Infinity });
  for (const { line } of writers) if (line.callsLeft > 0) line.callsLeft = Infinity;
  await vi.advanceTimersByTimeAsync(1000);
  const living = writers.filter((writer) => writer.line.callsLeft > 0 && !isBarred(writer));
  // Nothing tells these writers of each other's saves, so each catches up by saving.
  for (const round of [1, 2, 3]) {
    for (const writer of living) {
      writer.store.set('round', `${round}${writer.name}`);
      flush(writer);
      await vi.advanceTimersByTimeAsync(1500);
    }
  }
  const stored = open(shared.contents(), lag > 0);
  expectWhole(stored);
  expect(flushed.filter((check) => !check(stored)).map(({ id }) => id)).toEqual([]);
  for (const { store, status } of living) {
    expect({ ...store.get(), round: 0 }).toEqual({ ...stored, round: 0 });
    expect(status.get()).toEqual({ loaded: true, unsaved: false, error: undefined });
  }
  for (const fault of faults)
    if (!/^(SAVE|LOAD)_FAILED$/.test(fault.code)) throw fault.errors?.[0] ?? fault;
  vi.clearAllTimers();
}

it.each([
  ['lags', { lag: 200 }],
  ['is slow, so that their calls interleave', { isSlow: true }],
  ['fails and fills up', { quota: 2500, failureRate: 0.02 }],
  ['is slow, fails and fills up', { isSlow: true, quota: 2500, failureRate: 0.01 }],
  ['lags, fails and fills up', { lag: 200, quota: 3000, failureRate: 0.02 }],
  // Strangers could fill it before they see each other, which is the limit in docs/stored-format.md.
  ['lags by most of a second, and fills up', { lag: 850, quota: 3000, haveMet: true }],
])(
  'three writers keep whole commits, lose none, and agree, in a storage that %s',
  async (_, weather) => {
    const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), (seed) =>
      simulate(seed, weather),
    );
    await fc.assert(property, fuzzing(5));
  },
);
