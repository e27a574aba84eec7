/* eslint-disable @typescript-eslint/no-unused-vars, @typescript-eslint/no-explicit-any */

/** One step of a path: a property name or an array index. */
export type Key = string | number;

/** A place in the state: `'user.name'`, `'user->name'`, `'todos[0]'` or `['user', 'name']`. */
export type Path = string | readonly Key[];

/** Several paths: a list, or a mapping from names to paths. */
export type Paths = readonly Path[] | { readonly [name: string]: Path };

/** The type of a path parameter: `P`, checked against the state type `S`. */
export type PathIn<S, P> = P;

/** The type of a list or mapping parameter: `M`, with each path checked against `S`. */
export type PathsIn<S, M> = M;

/** What reading `P` in `S` gives. */
export type ValueAt<S, P> = any;

/** What may be written at `P` in `S`. */
export type InputAt<S, P> = any;

/** What reading the list or mapping `M` in `S` gives. */
export type ValuesAt<S, M> = any;
