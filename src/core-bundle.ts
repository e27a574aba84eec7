/** The source of `dist/espalier.core.umd.js`: the core entry, and `remember`. */
export * from './core';
export * from './remember';
