/** Where the store and the document may differ, and why. */
import { covering, createTree, exclude, include, isEmpty, subtree } from './address-tree';
import type { Address, AddressTree } from './address-tree';

/** Ends an address to mean which items an array has, and not what is inside them. */
export const ITEMS = /* @__PURE__ */ Symbol();

export interface Gaps {
  /** What the document has changed, and the store has yet to take. */
  changed: AddressTree;
  /** What the store could not take. It keeps what it had there, until that is written again. */
  readonly withheld: AddressTree;
}

export const createGaps = (): Gaps => ({ changed: createTree(), withheld: createTree() });

export const hasGaps = (gaps: Gaps): boolean => !isEmpty(gaps.changed) || !isEmpty(gaps.withheld);

/** Has `address` looked at again, with whatever was withheld above or below it. */
export function noteChange({ changed, withheld }: Gaps, address: Address): void {
  if (isEmpty(withheld)) return include(changed, address);
  const whole = covering(withheld, address) ?? address;
  exclude(withheld, whole);
  include(changed, whole);
}

/** A write of the store's own is no news to it, but may have mended what was withheld. */
export function noteOwnWrite(gaps: Gaps, address: Address): void {
  const { withheld } = gaps;
  if (isEmpty(withheld)) return;
  if (covering(withheld, address) || subtree(withheld, address)) noteChange(gaps, address);
}
