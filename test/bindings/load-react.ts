import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { vi } from 'vitest';

const here = createRequire(resolve('package.json'));
const requires = { 18: createRequire(here.resolve('with-react-18/package.json')), 19: here };

/** One major version of React, and `espalier/react` bound to it. */
export async function loadReact(major) {
  const require = requires[major];
  const React = require('react');
  vi.resetModules();
  vi.doMock('react', () => React);
  return { React, require, hooks: await import('espalier/react') };
}
