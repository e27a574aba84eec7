/** Whether this is `npm run test:all`, which adds the slow checks to those of `npm test`. */
export const RUNS_ALL = !!process.env.TEST_ALL;
