/** Raw moments up to order 4, from factorial moments and for sums. */
const CHOOSE = [[1], [1, 1], [1, 2, 1], [1, 3, 3, 1], [1, 4, 6, 4, 1]];
/** Stirling numbers of the second kind. */
const PARTITIONS = [[1], [0, 1], [0, 1, 1], [0, 1, 3, 1], [0, 1, 7, 6, 1]];

/** E[X^order] as a function of the order. */
export type MomentFunction = (order: number) => number;

export const ORDERS = [0, 1, 2, 3, 4];

/** factor(0) factor(1) ... factor(count - 1). */
export function productOver(count: number, factor: (index: number) => number): number {
  let result = 1;
  for (let index = 0; index < count; index++) result *= factor(index);
  return result;
}

/** The moments of X from its factorial moments, E[X ... (X-k)] = factor(0) ... factor(k). */
export function fromFactorial(factor: (index: number) => number): MomentFunction {
  return (order) => PARTITIONS[order].reduce((sum, ways, k) => sum + ways * productOver(k, factor), 0);
}

/** The moments of the sum of two independent random variables. */
export function ofSum(first: MomentFunction, second: MomentFunction): MomentFunction {
  return (order) => CHOOSE[order].reduce((sum, ways, k) => sum + ways * first(k) * second(order - k), 0);
}
