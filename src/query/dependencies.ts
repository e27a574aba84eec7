import { createRegion, mergePaths } from '../derive/region';
import {
  read,
  sameOutcome,
  type Outcome,
  type PathSource,
  type Region,
  type Source,
} from '../derive/source';
import { startsWith } from '../path/keys';
import type { Key } from '../path/types';
import { withAddOnMethods } from '../store/add-ons/methods';
import type { CoreStore, Touch } from '../store/types';

/** With more paths than this in a store, the regions that hold them are followed instead. */
const MAX_REGIONS = 16;

/** Something that callbacks have read with `get`, and the rows for which they did. */
export interface Dependency<Reader> {
  readonly source: Source;
  readonly uses: Use<Reader>[];
  outcome: Outcome;
}

/** One read of a dependency. It knows its index among the `uses`, so it is removed without a search. */
export interface Use<Reader> {
  readonly dependency: Dependency<Reader>;
  readonly reader: Reader;
  index: number;
  /** The same reader's next use. A chain takes less memory than a list for each row. */
  readonly next: Use<Reader> | undefined;
}

/** One key of the paths that were read. */
interface Branch<Reader> {
  readonly parent: Branch<Reader> | undefined;
  readonly key: Key;
  children: Map<Key, Branch<Reader>> | undefined;
  dependency: Dependency<Reader> | undefined;
}

/** The paths that were read in one store. An edit finds those that it concerns without a scan. */
interface Paths<Reader> {
  readonly root: Branch<Reader>;
  readonly edits: () => readonly Touch[] | undefined;
  regions: Region[];
}

export interface Dependencies<Reader> {
  /** The dependency on `source`, which is read if it is new. */
  on(source: Source): Dependency<Reader>;
  /** Gives a reader's uses of `reads`, in place of `former`. What no one then uses is forgotten. */
  replace(
    reader: Reader,
    former: Use<Reader> | undefined,
    reads: readonly Dependency<Reader>[],
  ): Use<Reader> | undefined;
  /** Brings every dependency up to date, and calls `onChange` for each reader of one that differs. */
  refresh(onChange: (reader: Reader) => void): void;
  /** What has to be followed. It is the same list until it differs. */
  sources(): readonly Source[];
}

const newBranch = <Reader>(parent: Branch<Reader> | undefined, key: Key): Branch<Reader> => ({
  parent,
  key,
  children: undefined,
  dependency: undefined,
});

function branchAt<Reader>(root: Branch<Reader>, keys: readonly Key[]): Branch<Reader> {
  let branch = root;
  for (const key of keys) {
    branch.children ??= new Map();
    let child = branch.children.get(key);
    if (!child) branch.children.set(key, (child = newBranch(branch, key)));
    branch = child;
  }
  return branch;
}

/** Removes a branch that leads to no dependency, and each above it that then does not. */
function prune<Reader>(branch: Branch<Reader>): void {
  while (branch.parent && !branch.dependency && !branch.children?.size) {
    branch.parent.children!.delete(branch.key);
    branch = branch.parent;
  }
}

function visitAll<Reader>(
  branch: Branch<Reader>,
  visit: (found: Dependency<Reader>) => void,
): void {
  if (branch.dependency) visit(branch.dependency);
  branch.children?.forEach((child) => visitAll(child, visit));
}

/** Visits the dependencies above, at and below an edit, and those on items that it has shifted. */
function visitTouched<Reader>(
  store: CoreStore,
  root: Branch<Reader>,
  { op, path }: Touch,
  visit: (found: Dependency<Reader>) => void,
): void {
  let branch: Branch<Reader> | undefined = root;
  for (let depth = 0; branch && depth < path.length; depth++) {
    const key = path[depth]!;
    const mayShift =
      depth === path.length - 1 && typeof key === 'number' && (op === 'add' || op === 'remove');
    if (mayShift && withAddOnMethods(store).kindOf(path.slice(0, -1)) === 'array') break;
    if (branch.dependency) visit(branch.dependency);
    branch = branch.children?.get(key);
  }
  if (branch) visitAll(branch, visit);
}

function areUsesOf<Reader>(
  reads: readonly Dependency<Reader>[],
  use: Use<Reader> | undefined,
): boolean {
  for (const dependency of reads) {
    if (use?.dependency !== dependency) return false;
    use = use.next;
  }
  return use === undefined;
}

/** What the callback of one stage has read with `get`, for all its rows together. */
export function createDependencies<Reader>(): Dependencies<Reader> {
  const stores = new Map<CoreStore, Paths<Reader>>();
  const readables = new Map<object, Dependency<Reader>>();
  let sources: readonly Source[] | undefined;

  const create = (source: Source): Dependency<Reader> => ({
    source,
    uses: [],
    outcome: read(source),
  });

  /** A foreign readable gets a new source each time that it is read. */
  const identityOf = (source: Source): object =>
    source.kind === 'foreign' ? source.origin : source;

  function cover(paths: Paths<Reader>, { origin, keys }: PathSource): void {
    if (paths.regions.some((region) => startsWith(keys, region.keys))) return;
    paths.regions.push(createRegion(origin, keys));
    if (paths.regions.length > MAX_REGIONS) {
      const merged = mergePaths(paths.regions.map((region) => region.keys));
      paths.regions = merged.map((start) => createRegion(origin, start));
    }
    sources = undefined;
  }

  function onPath(source: PathSource): Dependency<Reader> {
    let paths = stores.get(source.origin);
    if (!paths) {
      paths = {
        root: newBranch(undefined, ''),
        edits: withAddOnMethods(source.origin).track([]),
        regions: [],
      };
      stores.set(source.origin, paths);
    }
    const branch = branchAt(paths.root, source.keys);
    if (!branch.dependency) {
      branch.dependency = create(source);
      cover(paths, source);
    }
    return branch.dependency;
  }

  function onReadable(source: Source): Dependency<Reader> {
    let dependency = readables.get(identityOf(source));
    if (!dependency) {
      dependency = create(source);
      readables.set(identityOf(source), dependency);
      sources = undefined;
    }
    return dependency;
  }

  function release({ dependency: { source, uses }, index }: Use<Reader>): void {
    const last = uses.pop()!;
    if (index < uses.length) {
      uses[index] = last;
      last.index = index;
    }
    if (uses.length > 0) return;
    if (source.kind === 'path') {
      const branch = branchAt(stores.get(source.origin)!.root, source.keys);
      branch.dependency = undefined;
      prune(branch);
    } else {
      readables.delete(identityOf(source));
      sources = undefined;
    }
  }

  const replace: Dependencies<Reader>['replace'] = (reader, former, reads) => {
    if (areUsesOf(reads, former)) return former;
    let first: Use<Reader> | undefined;
    for (let at = reads.length - 1; at >= 0; at--) {
      const dependency = reads[at]!;
      first = { dependency, reader, index: dependency.uses.length, next: first };
      dependency.uses.push(first);
    }
    for (let use = former; use; use = use.next) release(use);
    return first;
  };

  function refresh(onChange: (reader: Reader) => void): void {
    if (stores.size === 0 && readables.size === 0) return;
    const check = (dependency: Dependency<Reader>): void => {
      const outcome = read(dependency.source);
      if (sameOutcome(dependency.outcome, outcome)) return;
      dependency.outcome = outcome;
      for (const { reader } of dependency.uses) onChange(reader);
    };
    for (const [store, { root, edits }] of stores) {
      const touches = edits();
      if (!touches) visitAll(root, check);
      else for (const touch of touches) visitTouched(store, root, touch, check);
    }
    for (const dependency of readables.values()) check(dependency);
  }

  return {
    on: (source) => (source.kind === 'path' ? onPath(source) : onReadable(source)),
    replace,
    refresh,
    sources: () =>
      (sources ??= [
        ...[...stores.values()].flatMap(({ regions }) => regions),
        ...[...readables.values()].map(({ source }) => source),
      ]),
  };
}
