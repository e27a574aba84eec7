// A treap: a search tree that stays shallow because it is also a heap of scattered priorities.
// An index is the sum of the offsets from the root down, so one addition renumbers a whole subtree.

interface Node<T> {
  offset: number;
  readonly priority: number;
  readonly value: T;
  left: Tree<T>;
  right: Tree<T>;
}

type Tree<T> = Node<T> | undefined;

/** Values for some items of an array, which follow their items. Each step costs O(log n). */
export interface IndexMap<T> {
  get(index: number): T | undefined;
  /** Gives a value to an item that has none. */
  set(index: number, value: T): void;
  /** Follows the insertion of an item, which has `value` if that is given. */
  insert(index: number, value?: T): void;
  /** Follows the removal of an item, and gives its value. */
  remove(index: number): T | undefined;
  /** In ascending order. */
  forEach(visit: (value: T, index: number) => void): void;
}

function shifted<T>(tree: Tree<T>, by: number): Tree<T> {
  if (tree) tree.offset += by;
  return tree;
}

/** The nodes below `index`, and the rest. */
function split<T>(tree: Tree<T>, index: number): [Tree<T>, Tree<T>] {
  if (!tree) return [undefined, undefined];
  const { offset } = tree;
  if (offset < index) {
    const [low, high] = split(tree.right, index - offset);
    tree.right = low;
    return [tree, shifted(high, offset)];
  }
  const [low, high] = split(tree.left, index - offset);
  tree.left = high;
  return [shifted(low, offset), tree];
}

function join<T>(low: Tree<T>, high: Tree<T>): Tree<T> {
  if (!low || !high) return low ?? high;
  if (low.priority > high.priority) {
    low.right = join(low.right, shifted(high, -low.offset));
    return low;
  }
  high.left = join(shifted(low, -high.offset), high.left);
  return high;
}

function walk<T>(tree: Tree<T>, base: number, visit: (value: T, index: number) => void): void {
  if (!tree) return;
  const index = base + tree.offset;
  walk(tree.left, index, visit);
  visit(tree.value, index);
  walk(tree.right, index, visit);
}

export function createIndexMap<T>(): IndexMap<T> {
  let root: Tree<T>;
  let priority = 1;

  function get(index: number): T | undefined {
    let node = root;
    while (node && node.offset !== index) {
      index -= node.offset;
      node = index < 0 ? node.left : node.right;
    }
    return node?.value;
  }

  function put(index: number, value: T | undefined, shift: number): void {
    const [low, high] = split(root, index);
    // A generator of its own, since a test may have made `Math.random` constant.
    priority = (priority * 48271) % 2147483647;
    const node =
      value === undefined
        ? undefined
        : { offset: index, priority, value, left: undefined, right: undefined };
    root = join(join(low, node), shifted(high, shift));
  }

  function remove(index: number): T | undefined {
    const [low, rest] = split(root, index);
    const [removed, high] = split(rest, index + 1);
    root = join(low, shifted(high, -1));
    return removed?.value;
  }

  return {
    get,
    set: (index, value) => put(index, value, 0),
    insert: (index, value) => put(index, value, 1),
    remove,
    forEach: (visit) => walk(root, 0, visit),
  };
}
