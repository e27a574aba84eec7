// V8's coverage, for the projects that ask for it. Vitest would count in all of them, and counting
// slows whatever shares the process: the TypeScript compiler takes half as long again.
import v8 from '@vitest/coverage-v8';

export default process.env.COUNT_COVERAGE ? v8 : { getProvider: v8.getProvider };
