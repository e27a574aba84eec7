/** One storage as several writers see it: late, nearly full, failing now and then, and mortal. */
export function sharedStorage({ quota = Infinity, lag = 0, random }) {
  /** For each key, every write to it in the one order that all come to see. */
  const history = new Map();
  const weather = { quota, failureRate: 0 };

  const visible = (key, viewer) =>
    history.get(key)?.findLast(({ by, at }) => !viewer || by === viewer || at <= Date.now() - lag)
      ?.text;
  const keysFor = (viewer) =>
    [...history.keys()].filter((key) => visible(key, viewer) !== undefined);
  const contents = (viewer) =>
    Object.fromEntries(keysFor(viewer).map((key) => [key, visible(key, viewer)]));
  const sizeOf = (key, text) => (text === undefined ? 0 : key.length + text.length);
  const used = () => keysFor().reduce((sum, key) => sum + sizeOf(key, visible(key)), 0);

  /** A writer's own way in. After `callsLeft` more calls, it is cut off. */
  function connect() {
    const line = { callsLeft: Infinity };
    function enter() {
      if (line.callsLeft-- <= 0) throw new Error('cut off');
      if (random() < weather.failureRate) throw new Error('failed');
    }
    function write(key, text) {
      enter();
      const growth = sizeOf(key, text) - sizeOf(key, visible(key));
      if (growth > 0 && weather.quota < Infinity && used() + growth > weather.quota)
        throw new Error('full');
      if (!history.has(key)) history.set(key, []);
      history.get(key).push({ by: line, at: Date.now(), text });
      if (!lag && text === undefined) history.delete(key);
    }
    const storage = {
      getItem: (key) => (enter(), visible(key, line)),
      setItem: write,
      removeItem: (key) => write(key, undefined),
    };
    let listing;
    // Only Web Storage lags, and it can list its keys.
    if (lag) {
      Object.defineProperty(storage, 'length', { get: () => (listing = keysFor(line)).length });
      storage.key = (at) => listing[at];
    }
    return [storage, line];
  }

  return { connect, contents, weather };
}
