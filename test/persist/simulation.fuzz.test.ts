// Three writers on one storage, tested as a database would be.
import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { fuzzing } from '../fuzzing';
import { sharedDatabase, sharedFiles } from './locked-storages';
import { sharedStorage } from './shared-storage';
import { memoryStorage, slow } from './storages';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

const DEFAULTS = { list: [], byId: {}, left: {}, right: {}, cards: {} };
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

function copyOf(contents, canList) {
  const keys = Object.keys(contents);
  return {
    ...memoryStorage(contents),
    ...(canList && { length: keys.length, key: (at) => keys[at] }),
  };
}

async function open(storage) {
  const store = createStore(DEFAULTS);
  const errors = [];
  const onError = (error) => errors.push(error);
  const { status, stop } = persist(store, { key: 'app', storage, onError });
  while (!status.get().loaded) await vi.advanceTimersByTimeAsync(1);
  stop();
  expect(errors).toEqual([]);
  return store.get();
}

/** Takes the writer's own card away or puts it back, or else writes a note on any card. */
function editCard({ store, name }, id, pick) {
  const owners = store.keys('cards');
  if (!owners.length || pick(2)) {
    if (store.has(['cards', name])) store.unset(['cards', name]);
    else store.set(['cards', name], { since: id });
    return () => true;
  }
  const owner = owners[pick(owners.length)];
  const since = store.get(['cards', owner, 'since']);
  store.set(['cards', owner, id], true);
  return ({ cards }) => cards[owner]?.since !== since || id in cards[owner];
}

/** Makes one commit, and gives the check that a state has it. `removed` gets what anyone removes. */
function commit({ store, name }, id, pick, removed) {
  const length = store.get('list.length');
  const at = pick(length);
  const item = store.get(['list', at, 'id']);
  const kind = length ? pick(10) : 0;
  if (kind > 6) return editCard({ store, name }, id, pick);
  if (kind <= 1) {
    store.batch(() => {
      store.insert(['list', pick(length + 1)], { id, marks: {} });
      store.set(['byId', id], 'x'.repeat(pick(60)));
    });
    return (state) => removed.has(id) || id in state.byId;
  }
  if (kind <= 3) {
    store.set(['list', at, 'marks', id], item);
    return (state) =>
      removed.has(item) || id in (state.list.find((row) => row.id === item)?.marks ?? {});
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
  const { lag = 0, isSlow = false, quota = Infinity, haveMet = false, share } = weather;
  const { failureRate = 0, pauseRate = 0 } = weather;
  vi.useFakeTimers({ now: 1e12 });
  const random = generator(seed);
  vi.spyOn(Math, 'random').mockImplementation(generator(seed + 1));
  const pick = (count) => Math.floor(random() * count);
  const shared = share ? share(random) : sharedStorage({ lag, quota, random });
  const stored = () => open(share ? shared.open() : copyOf(shared.contents(), lag > 0));
  const [flushed, removed, faults, clears] = [[], new Set(), new Set(), []];
  let born = 0;
  /** Puts events in order. */
  let moment = 0;

  function start(writer) {
    const { store, storage } = writer;
    const saving = persist(store, { key: 'app', storage, onError: (error) => faults.add(error) });
    return Object.assign(writer, saving, { readAt: moment++ });
  }
  function launch() {
    const [direct, line] = shared.connect();
    const storage = isSlow
      ? slow(direct, () => new Promise((go) => setTimeout(go, pick(4))))
      : direct;
    const store = createStore(DEFAULTS, { freeze: true });
    store.subscribe('', expectWhole);
    return start({ store, storage, line, name: `w${born++}`, unflushed: [] });
  }
  function flush(writer) {
    const commits = [...writer.unflushed];
    const newest = commits.at(-1);
    const hasWork = writer.status.get().unsaved && newest?.madeAt === moment - 1;
    return writer.flush().then(
      () => {
        for (const commit of commits) commit.flushedAt ??= moment++;
        flushed.push(...commits);
        if (hasWork) writer.readAt = Math.max(writer.readAt, newest.madeAt);
      },
      () => {},
    );
  }
  function signOut(writer) {
    const clear = { startedAt: moment++, endedAt: Infinity };
    clears.push(clear);
    writer.unflushed = [];
    const { clear: erase, flush, store, line } = writer;
    erase().then(
      () => (clear.hasWorked = true),
      () => (line.callsLeft = 0),
    );
    // Until it is saved, the reset wins over what others write.
    store.reset();
    flush().then(
      () => (clear.endedAt = moment++),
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
  Object.assign(shared.weather, { failureRate, pauseRate });
  for (let step = 0; step < STEPS; step++) {
    const at = pick(3);
    const writer = writers[at];
    const roll = random();
    const { loaded, unsaved } = writer.status.get();
    if (writer.line.callsLeft <= 0 || isBarred(writer) || roll < 0.03) {
      writer.stop();
      flush(writer);
      writers[at] = launch();
    } else if (roll < 0.08) writer.line.callsLeft = pick(40);
    else if (roll < 0.1 && share && loaded) signOut(writer);
    else if (roll < 0.14 && loaded) {
      // What the first call then fails to save is reported, and is no concern of the second.
      const mayFail = failureRate || quota < Infinity || writer.line.callsLeft < Infinity;
      if (!unsaved || !mayFail) start(writer);
    } else if (loaded) {
      const [id, { readAt }] = [`c${step}`, writer];
      const check = commit(writer, id, pick, removed);
      writer.unflushed.push({ id, check, readAt, madeAt: moment++ });
      if (random() < 0.7) flush(writer);
    }
    await vi.advanceTimersByTimeAsync([0, 0, 5, 30, 150, 1100][pick(6)]);
    if (step % 5 === 0) expectWhole(await stored());
  }

  Object.assign(shared.weather, { failureRate: 0, pauseRate: 0, quota: Infinity });
  for (const { line } of writers) if (line.callsLeft > 0) line.callsLeft = Infinity;
  await vi.advanceTimersByTimeAsync(pauseRate ? 30_000 : 1000);
  const living = writers.filter((writer) => writer.line.callsLeft > 0 && !isBarred(writer));
  // Nothing tells these writers of each other's saves, so each catches up by saving.
  for (const round of [1, 2, 3]) {
    for (const writer of living) {
      writer.store.set('round', `${round}${writer.name}`);
      flush(writer);
      await vi.advanceTimersByTimeAsync(1500);
    }
  }
  const state = await stored();
  expectWhole(state);
  // A clear takes the commits of a writer that had not heard of it yet, and all before it.
  const isLost = ({ check, readAt }) =>
    clears.every(({ endedAt }) => endedAt < readAt) && !check(state);
  const hasReturned = ({ id, flushedAt }) =>
    clears.some(({ hasWorked, startedAt }) => hasWorked && flushedAt < startedAt) &&
    JSON.stringify(state).includes(`"${id}"`);
  expect(flushed.filter(isLost).map(({ id }) => id)).toEqual([]);
  expect(flushed.filter(hasReturned).map(({ id }) => id)).toEqual([]);
  for (const { store, status } of living) {
    expect({ ...store.get(), round: 0 }).toEqual({ ...state, round: 0 });
    expect(status.get()).toEqual({ loaded: true, unsaved: false, error: undefined });
  }
  for (const fault of faults)
    if (!/^(SAVE|LOAD)_FAILED$/.test(fault.code)) throw fault.errors?.[0] ?? fault;
  vi.clearAllTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
}

it.each([
  ['lags', { lag: 200 }],
  ['is slow, so that their calls interleave', { isSlow: true }],
  ['fails and fills up', { quota: 2500, failureRate: 0.02 }],
  ['is slow, fails and fills up', { isSlow: true, quota: 2500, failureRate: 0.01 }],
  // Strangers could fill it before they see each other, which is the limit in docs/stored-format.md.
  ['lags, fails and fills up', { lag: 200, quota: 3000, failureRate: 0.02, haveMet: true }],
  ['lags by most of a second, and fills up', { lag: 850, quota: 3000, haveMet: true }],
  ['is a directory, and pauses them at any call', { share: sharedFiles, pauseRate: 0.01 }],
  [
    'is a directory, pauses them and fails',
    { share: sharedFiles, pauseRate: 0.005, failureRate: 0.005 },
  ],
  [
    'is a database, pauses them and fails',
    { share: sharedDatabase, pauseRate: 0.1, failureRate: 0.01 },
  ],
])(
  'three writers keep whole commits, lose none, and agree, in a storage that %s',
  async (_, weather) => {
    const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), (seed) =>
      simulate(seed, weather),
    );
    await fc.assert(property, fuzzing(5));
  },
);
