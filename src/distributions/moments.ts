/** Raw moments, from factorial moments and for sums. */
import { sequence } from "../numerics/lazy.js";

/** A row of Pascal's triangle. */
export const binomials = sequence([1], (row) => [...row, 0].map((ways, k) => ways + (row[k - 1] ?? 0)));
/** Likewise for the Stirling numbers of the second kind. */
const partitions = sequence([1], (row) => [...row, 0].map((ways, k) => k * ways + (row[k - 1] ?? 0)));

/** E[X^order] as a function of the order. */
export type MomentFunction = (order: number) => number;

/** factor(0) factor(1) ... factor(count - 1). */
export function productOver(count: number, factor: (index: number) => number): number {
  let result = 1;
  for (let index = 0; index < count; index++) result *= factor(index);
  return result;
}

/** The moments of X from its factorial moments, E[X ... (X-k)] = factor(0) ... factor(k). */
export function fromFactorial(factor: (index: number) => number): MomentFunction {
  return (order) => partitions(order).reduce((sum, ways, k) => sum + ways * productOver(k, factor), 0);
}

/** The moments of the sum of two independent random variables. */
export function ofSum(first: MomentFunction, second: MomentFunction): MomentFunction {
  return (order) =>
    binomials(order).reduce((sum, ways, k) => {
      const [one, other] = [first(k), second(order - k)];
      // A variable that is always 0 adds nothing, even beside an infinite moment.
      return one === 0 || other === 0 ? sum : sum + ways * one * other;
    }, 0);
}
