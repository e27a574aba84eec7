/** Identity, which unlike assignability tells `any`, `unknown` and `readonly` apart. */
type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<Type>()` compiles only if `value` has exactly that type. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(this: Same<Actual, Expected> extends true ? unknown : { actual: Actual }): void;
};
