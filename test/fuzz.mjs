// `npm run fuzz`: the fuzz tests, with many more runs and a fresh seed. Arguments go to Vitest.
import { randomInt } from 'node:crypto';
import { parseCLI, startVitest } from 'vitest/node';

process.env.FUZZ_SCALE ??= '100';
process.env.FUZZ_SEED ??= String(randomInt(2 ** 31));
console.log(`FUZZ_SCALE=${process.env.FUZZ_SCALE} FUZZ_SEED=${process.env.FUZZ_SEED}`);

const { filter, options } = parseCLI(['vitest', 'run', ...process.argv.slice(2)]);
const files = filter.length ? filter : ['.fuzz.test.'];
await startVitest('test', files, options);
