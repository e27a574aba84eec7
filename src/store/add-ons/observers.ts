import { checkFunction } from '../../mistakes';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort, type Abortable } from '../../signal';
import { checkSync } from '../check-sync';
import type { CommitRecord, Dispatcher, Observer } from '../dispatcher';
import type { Commit, ExactCommit } from '../types';
import { describeExactly, describeWhole } from './describe';

const exactOf = (record: CommitRecord): ExactCommit =>
  (record.exact ??= describeExactly(record.writes));

const wholeOf = (record: CommitRecord): Commit => (record.whole ??= describeWhole(record.writes));

function register<T>(set: Set<T>, member: T, options: Abortable | undefined): () => void {
  if (hasAborted(options?.signal)) return NOTHING_TO_STOP;
  set.add(member);
  return stopOnAbort(options?.signal, () => set.delete(member));
}

export function onCommit(
  { observers }: Dispatcher,
  hear: (commit: Commit | ExactCommit) => void,
  options?: Abortable & { exact?: boolean },
): () => void {
  checkFunction(hear, 'the observer');
  const observer: Observer = options?.exact
    ? { wants: 'exact', describe: exactOf, hear }
    : { wants: 'whole', describe: wholeOf, hear };
  return register(observers, observer, options);
}

export function beforeCommit(
  { checks }: Dispatcher,
  check: (commit: ExactCommit) => void,
  options?: Abortable,
): () => void {
  checkFunction(check, 'the check');
  const run = (record: CommitRecord): void =>
    checkSync(check(exactOf(record)), 'A check of beforeCommit');
  return register(checks, run, options);
}
