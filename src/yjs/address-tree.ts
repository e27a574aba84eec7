/**
 * A path that outlives insertions and removals: it names an array's item by its shared type, or by
 * its id in the document, and not by its index.
 */
export type Address = readonly unknown[];

/** A set of addresses. */
export interface AddressTree {
  /** Whether this address is in the set, and not only on the way to one that is. */
  included: boolean;
  children: Map<unknown, AddressTree> | undefined;
}

export const createTree = (): AddressTree => ({ included: false, children: undefined });

export const isEmpty = (tree: AddressTree): boolean => !tree.included && !tree.children?.size;

export function include(tree: AddressTree, address: Address): void {
  for (const key of address) {
    const children = (tree.children ??= new Map());
    let child: AddressTree | undefined = children.get(key);
    if (!child) children.set(key, (child = createTree()));
    tree = child;
  }
  tree.included = true;
}

/** Takes out `address` and all below it. */
export function exclude(tree: AddressTree, address: Address, depth = 0): void {
  if (depth === address.length) {
    tree.included = false;
    tree.children = undefined;
    return;
  }
  const child = tree.children?.get(address[depth]);
  if (!child) return;
  exclude(child, address, depth + 1);
  if (isEmpty(child)) tree.children!.delete(address[depth]);
}

/** The part of the set that is at or below `address`, if there is any. */
export function subtree(tree: AddressTree, address: Address): AddressTree | undefined {
  let node: AddressTree | undefined = tree;
  for (let at = 0; node && at < address.length; at++) node = node.children?.get(address[at]);
  return node;
}

/** The shortest address in the set that is `address` or lies above it. */
export function covering(tree: AddressTree, address: Address): Address | undefined {
  let node: AddressTree | undefined = tree;
  for (let at = 0; node; node = node.children?.get(address[at++])) {
    if (node.included) return address.slice(0, at);
    if (at === address.length) return;
  }
}
