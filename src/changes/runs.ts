/** Cuts `list` into runs, each as long as `together` holds of an item and the one before it. */
export function runsOf<T>(list: readonly T[], together: (last: T, next: T) => boolean): T[][] {
  const runs: T[][] = [];
  list.forEach((item, at) => {
    if (at && together(list[at - 1]!, item)) runs[runs.length - 1]!.push(item);
    else runs.push([item]);
  });
  return runs;
}
