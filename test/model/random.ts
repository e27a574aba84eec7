/** A small seeded generator. Millions of operations through fast-check would take hours. */
export function createRandom(seed) {
  let state = seed >>> 0 || 1;
  function below(limit) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  }
  for (let warmUp = 0; warmUp < 8; warmUp++) below(2);
  return { below, oneIn: (odds) => below(odds) === 0, pick: (list) => list[below(list.length)] };
}
