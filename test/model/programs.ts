import fc from 'fast-check';

/** Few keys, so that steps keep meeting one another. */
const key = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom('a', 'b', 0, 1) },
  { weight: 1, arbitrary: fc.constantFrom(2, 'length') },
);
const likelyPath = fc.constantFrom(
  ['a'],
  ['a', 'a'],
  ['a', 'b'],
  ['a', 'b', 0],
  ['a', 'b', 'length'],
  ['b'],
  ['b', 0],
  ['b', 1],
  ['b', 0, 'a'],
  ['b', 1, 'a'],
  ['b', 2, 'a'],
  ['b', 3, 'a'],
);
export const path = fc.oneof(likelyPath, likelyPath, fc.array(key, { maxLength: 3 }));

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(0, 1, 2, null, undefined, NaN),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.record({ a: tie('value'), b: tie('value') }, { requiredKeys: [], noNullPrototype: true }),
  ),
}));

export const initialState = () => ({ a: { a: 0, b: [0, 1] }, b: [{ a: 0 }, { a: 1 }, { a: 2 }] });

const rarely = fc.constantFrom(false, false, false, false, false, true);
const meta = fc.constantFrom(undefined, undefined, 'x', 'y');
const options = fc.record({ silent: rarely, force: rarely, meta });
const is = fc.constant;

const UPDATERS = {
  nothing: () => {},
  replace: (_draft, given) => given,
  wrap: (draft) => ({ a: draft }),
  append: (draft, given) => (Array.isArray(draft) ? [...draft, given] : undefined),
  reverse: (draft) => void (Array.isArray(draft) && draft.reverse()),
  shift: (draft) => void (Array.isArray(draft) && draft.shift()),
  assign(draft, given) {
    const target = draft?.[0] ?? draft?.a ?? draft;
    if (Array.isArray(target)) target.push(given);
    else if (typeof target === 'object' && target) target.b = given;
  },
  fail(draft) {
    if (Array.isArray(draft)) draft.pop();
    throw Object.assign(new Error('updater'), { code: 'UPDATER' });
  },
};

const write = fc.oneof(
  { weight: 4, arbitrary: fc.record({ do: is('set'), path, value, options }) },
  fc.record({ do: is('copy'), path, from: path, options }),
  fc.record({ do: is('unset'), path: path.filter((keys) => keys.length > 0), options }),
  fc.record({
    do: is('dispatch'),
    path,
    value,
    options,
    updater: fc.constantFrom(...Object.keys(UPDATERS)),
  }),
);
const unsubscribe = fc.record({ do: is('unsubscribe'), which: fc.nat(9) });

const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 3 },
    { weight: 8, arbitrary: write },
    fc.record({ do: fc.constantFrom('get', 'has', 'subscribers'), path }),
    fc.record({ do: is('getComputed'), which: fc.nat(9) }),
    unsubscribe,
    {
      weight: 3,
      arbitrary: fc.record({
        do: fc.constantFrom('subscribe', 'subscribe', 'subscribe', 'watch', 'connect', 'computed'),
        paths: fc.tuple(path, path, path),
        options: fc.record({
          priority: fc.constantFrom(0, 0, 1, -1),
          once: rarely,
          immediate: rarely,
        }),
        reactions: fc.array(tie('step'), { maxLength: 2 }),
      }),
    },
    {
      weight: 2,
      arbitrary: fc.record({
        do: is('batch'),
        steps: fc.array(tie('step'), { maxLength: 5 }),
        fails: fc.boolean(),
        silent: rarely,
        meta,
      }),
    },
  ),
}));

/** A copy of the steps with these fields overwritten wherever they occur. */
const overwrite = (steps, fields) =>
  steps.map((step) => ({
    ...step,
    ...fields,
    ...(step.reactions && fields.reactions && { do: 'subscribe' }),
    ...(step.options && { options: { ...step.options, ...fields } }),
    ...(step.steps && { steps: overwrite(step.steps, { silent: step.silent, ...fields }) }),
    ...(step.reactions && { reactions: fields.reactions ?? overwrite(step.reactions, fields) }),
  }));

/**
 * A list of steps. A listener takes one of its `reactions`, also steps, on each of its first calls.
 * The contract leaves open in which round, with which meta and through which of several paths a
 * listener catches up on a silent write. So a program with silent writes has plain listeners only,
 * and its batches are silent throughout or not at all.
 */
export const program = fc
  .tuple(fc.array(step, { maxLength: 30, size: 'max' }), fc.boolean())
  .map(([steps, silent]) =>
    overwrite(steps, silent ? { reactions: [], meta: undefined } : { silent: false }),
  );

/**
 * Runs a program on a store that also has `computed` as a method, and gives all that it saw.
 * `keep` is shown each value given or handed out.
 */
export function runProgram(store, steps, { keep = () => {}, afterStep = () => {} } = {}) {
  const log = [];
  const stops = [];
  const computeds = [];
  let listeners = 0;

  function note(...entry) {
    keep(entry);
    log.push(structuredClone(entry));
  }

  function fresh(value) {
    const given = structuredClone(value);
    keep(given);
    return given;
  }

  function listen({ reactions }) {
    const name = listeners++;
    let calls = 0;
    return (...heard) => {
      note('heard', name, ...heard);
      const reaction = reactions[calls++];
      if (reaction) perform(reaction);
    };
  }

  const actions = {
    set: ({ path, value, options }) => store.set(path, fresh(value), options),
    copy: ({ path, from, options }) => store.set(path, store.get(from), options),
    unset: ({ path, options }) => store.unset(path, options),
    dispatch: ({ path, updater, value, options }) =>
      store.dispatch(path, (draft) => UPDATERS[updater](draft, fresh(value)), options),
    get: ({ path }) => note('get', store.get(path)),
    has: ({ path }) => note('has', store.has(path)),
    subscribers: ({ path }) => note('subscribers', store.subscribers(path)),
    unsubscribe: ({ which }) => stops[which % stops.length]?.(),
    subscribe: (step) => stops.push(store.subscribe(step.paths[0], listen(step), step.options)),
    watch: (step) => stops.push(store.watch(step.paths, listen(step), step.options)),
    connect(step) {
      const listener = listen(step);
      const [first, ifSet, ifNot] = step.paths;
      const receiver = ({ subscribe, meta }) =>
        listener(subscribe(subscribe(first) ? ifSet : ifNot), meta);
      stops.push(store.connect(receiver, { priority: step.options.priority }));
    },
    computed(step) {
      const [first, ifSet, ifNot] = step.paths;
      const readable = store.computed((get) => get(get(first) ? ifSet : ifNot));
      computeds.push(readable);
      // The first call comes from `subscribe` and is in no round, so it takes no step.
      stops.push(readable.subscribe(listen({ reactions: [undefined, ...step.reactions] })));
    },
    getComputed: ({ which }) => note('computed', computeds[which % computeds.length]?.get()),
    batch: ({ steps, fails, meta }) =>
      store.batch(
        () => {
          steps.forEach(perform);
          if (fails) throw Object.assign(new Error('batch'), { code: 'BATCH' });
        },
        { meta },
      ),
  };

  function perform(step) {
    try {
      actions[step.do](step);
    } catch (error) {
      if (!error.code) throw error;
      note('threw', error.code);
    }
  }

  for (const step of steps) {
    perform(step);
    afterStep();
  }
  note('end', store.get());
  return log;
}
