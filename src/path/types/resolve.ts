// Follows the one path that was supplied. Nothing here looks at the rest of the state type.

import type { Child, ChildOf } from './child';
import type { Step, StepsOf } from './steps';

/** The end of a valid path. */
interface Reached<Read, Write> {
  read: Read;
  /** A parameter, so that a union of paths takes only what suits them all. */
  write: (value: Write) => void;
}

/** The first step that leads nowhere in its parent. The rest is `any`, to give one error only. */
export interface Stuck<Parent = unknown, Place = unknown> {
  parent: Parent;
  place: Place;
  /* eslint-disable @typescript-eslint/no-explicit-any */
  read: any;
  write: (value: any) => void;
  /* eslint-enable @typescript-eslint/no-explicit-any */
}

/** Where `P` leads in `S`: one outcome for each path that `P` stands for. */
export type Resolve<S, P> = Walk<S, S, StepsOf<P>>;

/** Any of the values that the outcomes hold. */
export type ReadOf<Outcome> = Outcome extends { read: infer Read } ? Read : never;

/** What all of the outcomes take. */
export type WriteOf<Outcome> = [Outcome] extends [{ write: (value: infer Write) => void }]
  ? Write
  : never;

type Walk<Read, Write, At> = At extends Step ? WalkEach<Read, At['key'], At> : Reached<Read, Write>;

/** A key that is a union has to be valid in each of its members. Only hooks take an absent one. */
type WalkEach<Parent, K, At extends Step> = K extends null | undefined
  ? Reached<undefined, unknown>
  : ChildOf<Parent, K> extends infer Next extends Child
    ? true extends Next['found']
      ? Walk<Next['read'], Next['write'], At['next']>
      : Stuck<Parent, At['place']>
    : never;
