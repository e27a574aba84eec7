/**
 * A rank between two others, where `undefined` is the end of the column. Gives `undefined` if no
 * number lies between: they are tied, or some fifty moves have all halved the same gap.
 */
export function rankBetween(above?: number, below?: number): number | undefined {
  if (above === undefined) return (below ?? 1) - 1;
  if (below === undefined) return above + 1;
  const middle = (above + below) / 2;
  return above < middle && middle < below ? middle : undefined;
}
