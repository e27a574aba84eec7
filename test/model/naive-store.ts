/**
 * The store's contract, written the slow and obvious way: every write deep-copies the state, and
 * every commit scans all subscriptions. Copies keep a tag, which stands for identity.
 */

const tags = new WeakMap();
const isObject = (value) => typeof value === 'object' && value !== null;

function tagOf(value) {
  if (!isObject(value)) return value;
  if (!tags.has(value)) tags.set(value, {});
  return tags.get(value);
}

function deepCopy(value) {
  if (!isObject(value)) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const key of Object.keys(value)) copy[key] = deepCopy(value[key]);
  tags.set(copy, tagOf(value));
  return copy;
}

const same = (a, b) => Object.is(tagOf(a), tagOf(b));
const child = (value, key) =>
  isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
const related = (a, b) => a.every((key, at) => at >= b.length || key === b[at]);
/** The touched paths that are an array's length, below which nothing can lie. */
const lengths = new WeakSet();
const reaches = (written, own) =>
  related(own, written) && !(lengths.has(written) && own.length > written.length);
const refuse = (code) => {
  throw Object.assign(new Error(code), { code });
};

export function createNaiveStore(initial, { onState }) {
  let state = initial;
  let subscriptions = [];
  let writes = [];
  let depth = 0;
  let running = false;
  let count = 0;
  let hadSilentWrite = false;

  const get = (path = []) => path.reduce(child, state);
  const has = (path) => {
    const parent = get(path.slice(0, -1));
    return !path.length || (isObject(parent) && Object.hasOwn(parent, path.at(-1)));
  };

  /** Changes the state, and gives the paths at which something was put, removed or moved. */
  function edit(path, value, remove) {
    const holder = { root: deepCopy(state) };
    const touched = [];
    let parent = holder;
    let key = 'root';
    for (const [at, next] of path.entries()) {
      if (parent[key] === undefined || parent[key] === null) {
        if (remove) return [];
        if (!touched.length) touch(parent, path.slice(0, at));
        parent[key] = {};
      }
      parent = parent[key];
      key = next;
      if (!isObject(parent)) refuse('NOT_A_CONTAINER');
      if (Array.isArray(parent) && (typeof key !== 'number' || (key > parent.length && !remove))) {
        refuse('INVALID_INDEX');
      }
      tags.delete(parent);
    }
    if (remove ? !has(path) : has(path) && same(parent[key], value)) return [];
    if (!touched.length) touch(parent, path);

    function touch(container, at) {
      touched.push(at);
      if (!Array.isArray(container) || (!remove && at.at(-1) < container.length)) return;
      touched.push([...at.slice(0, -1), 'length']);
      lengths.add(touched.at(-1));
      for (let i = at.at(-1); i <= container.length; i++) touched.push([...at.slice(0, -1), i]);
    }

    if (!remove) parent[key] = value;
    else if (Array.isArray(parent)) parent.splice(key, 1);
    else delete parent[key];
    state = holder.root;
    return touched;
  }

  function deliver(subscription) {
    const { forced, meta, seen } = subscription;
    Object.assign(subscription, { due: false, forced: false, meta: undefined });
    if (!subscriptions.includes(subscription)) return;
    const values = subscription.paths.map((path) => get(path));
    if (!forced && values.every((value, at) => same(value, seen[at]))) return;
    subscription.seen = values;
    if (subscription.once) subscription.end();
    subscription.listener(values, seen, meta);
  }

  function run(task) {
    if (running) return task();
    running = true;
    task();
    while (!depth && subscriptions.some(({ due }) => due)) {
      subscriptions
        .filter(({ due }) => due)
        .sort((a, b) => b.priority - a.priority || a.id - b.id)
        .forEach(deliver);
    }
    running = false;
  }

  function commit() {
    const committed = writes;
    writes = [];
    if (committed.some(({ touched }) => touched.length)) onState(state);
    for (const { path, touched, before, after, silent, force, meta } of committed) {
      hadSilentWrite ||= silent;
      if (silent) continue;
      const changed = (own) => !same(own.reduce(child, before), own.reduce(child, after));
      // Where items moved, or after a silent write, a subscription is looked at in any case.
      const suspects = hadSilentWrite ? touched : touched.slice(1);
      for (const subscription of subscriptions) {
        const concerns = (written) => subscription.paths.some((own) => reaches(written, own));
        if (force && concerns(path)) subscription.forced = true;
        else if (!subscription.paths.some(changed) && !suspects.some(concerns)) continue;
        Object.assign(subscription, { due: true, meta });
      }
    }
  }

  function batch(fn, options) {
    const saved = { state, writes: writes.length, count };
    depth++;
    try {
      fn();
      if (options?.meta) writes.slice(saved.writes).forEach((write) => (write.meta = options.meta));
    } catch (error) {
      state = saved.state;
      writes.length = saved.writes;
      for (const subscription of subscriptions.filter(({ id }) => id >= saved.count)) {
        if (subscription.immediate) subscription.due = true;
        else subscription.seen = subscription.paths.map((path) => get(path));
      }
      throw error;
    } finally {
      if (!--depth) run(commit);
    }
  }

  const write = (path, value, options, remove) =>
    batch(() => {
      const before = state;
      const touched = edit(path, value, remove);
      writes.push({ path, touched, before, after: state, ...options });
    });

  function follow(paths, listener, options) {
    const end = () => (subscriptions = subscriptions.filter((other) => other !== subscription));
    const subscription = { id: count++, priority: 0, ...options, paths, listener, end };
    subscriptions.push(subscription);
    if (subscription.immediate) run(() => deliver(Object.assign(subscription, { forced: true })));
    else subscription.seen = paths.map((path) => get(path));
    return subscription;
  }

  return {
    get,
    has,
    batch,
    set: (path, value, options) => write(path, value, options),
    unset: (path, options) => write(path, undefined, options, true),
    subscribe: (path, listener, options) =>
      follow([path], ([value], seen, meta) => listener(value, seen?.[0], meta), options).end,
    watch: (paths, listener, options) => follow(paths, listener, options).end,
    subscribers: (path) =>
      subscriptions.filter(({ paths }) =>
        paths.some((own) => own.length === path.length && related(own, path)),
      ).length,

    connect(receiver, options) {
      const id = count;
      const rerun = (_values, _seen, meta) => {
        const subscription = subscriptions.find((other) => other.id === id);
        Object.assign(subscription, { paths: [], seen: [] });
        const subscribe = (path) => {
          subscription.paths.push(path);
          subscription.seen.push(get(path));
          return get(path);
        };
        receiver({ subscribe, meta });
      };
      return follow([], rerun, { ...options, immediate: true }).end;
    },

    /** A `connect` that tells its listener only of a new result. */
    computed(compute) {
      const subscribe = (listener) => {
        let last;
        return this.connect(({ subscribe }) => {
          const value = compute(subscribe);
          if (last && same(last.value, value)) return;
          last = { value };
          listener(value);
        });
      };
      return { get: () => compute(get), subscribe };
    },

    /** Mutates a deep copy, and gives a new tag to each container whose contents then differ. */
    dispatch(path, updater, options) {
      const bases = new Map();
      const draftOf = (base) => {
        const draft = isObject(base) ? (Array.isArray(base) ? [] : {}) : base;
        if (isObject(base)) for (const key of Object.keys(base)) draft[key] = draftOf(base[key]);
        if (isObject(base)) bases.set(draft, base);
        return draft;
      };
      const finish = (draft) => {
        if (!isObject(draft) || tags.has(draft)) return draft;
        const keys = Object.keys(draft);
        for (const key of keys) draft[key] = finish(draft[key]);
        const base = bases.get(draft);
        const unchanged =
          base &&
          String(keys.slice().sort()) === String(Object.keys(base).sort()) &&
          keys.every((key) => same(draft[key], base[key]));
        return unchanged ? base : draft;
      };
      batch(() => {
        const base = get(path);
        const draft = draftOf(base);
        const returned = updater(draft);
        const next = finish(returned === undefined ? draft : returned);
        if (same(next, base)) writes.push({ path, touched: [], ...options });
        else write(path, next, options);
      });
    },
  };
}
