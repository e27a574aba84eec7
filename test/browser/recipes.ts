import { readFileSync } from 'node:fs';

const blocks = readFileSync('docs/remember.md', 'utf8')
  .split(/```\w*/)
  .filter((_, at) => at % 2);

/** The block of code in the page on `remember` that has these words. */
export const recipe = (words) => blocks.find((block) => block.includes(words));
