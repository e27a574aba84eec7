// Each file in suites/ exports:
//
//   TITLE       its heading in the results
//   NAMES       how to print each contender other than espalier
//   REFERENCES  optional: the contenders that are shown, but are not peers
//   WORKLOADS   see below
//   measure(name, workload)
//               runs in a process of its own, throws if the contender gave a wrong result, and
//               gives nanoseconds or, for a workload with `unit: 'bytes'`, bytes
//
// A workload has an `id` that no other has, a `title`, and the `others` to run beside espalier.
//
//   target   how many times as fast as the fastest peer espalier should be
//   against  `id` takes the peers' figures from another workload of the suite, and `only` names
//            those that the target is about. `also` names more to repeat, for another's sake
//   growth   `{ from, limit }`: espalier should cost at most `limit` times what it does in `from`
//   limit    the most bytes that espalier should take
//   repeats  the most runs that it gets, if it is slow
import { readdirSync } from 'node:fs';

const ORDER = ['board', 'writes', 'updaters', 'queries', 'undo', 'persistence', 'rules', 'yjs'];

const names = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.mjs'))
  .map((file) => file.replace('.mjs', ''))
  .sort((a, b) => ORDER.indexOf(a) - ORDER.indexOf(b));

export const SUITES = await Promise.all(
  names.map(async (name) => ({ name, REFERENCES: [], ...(await import(`./suites/${name}.mjs`)) })),
);
