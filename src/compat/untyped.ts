/** A value in the state. The older stores promised no types, so their programs do not narrow. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;
