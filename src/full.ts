/** The source of `dist/espalier.full.umd.js`: the main entry, and every add-on with no peer. */
export * from './index';
export { default } from './index';
export * from './devtools';
export * from './history';
export * from './patch';
export * from './persist';
export * from './query';
export * from './remember';
export * from './validate';
export * from './yjs';
