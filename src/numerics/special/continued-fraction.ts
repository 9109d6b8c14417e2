import { Unsolved } from "../work-limit.js";

const TINY = 1e-300;
const MOST_TERMS = 1e7;

/** first + a(1) / (b(1) + a(2) / (b(2) + ...)), by the method of Lentz (1976). */
export function continuedFraction(first: number, a: (n: number) => number, b: (n: number) => number): number {
  let value = first || TINY;
  let upper = value;
  let lower = 0;
  for (let n = 1; n <= MOST_TERMS && !Number.isNaN(value); n++) {
    const numerator = a(n);
    const denominator = b(n);
    upper = denominator + numerator / upper || TINY;
    lower = 1 / (denominator + numerator * lower || TINY);
    value *= upper * lower;
    if (Math.abs(upper * lower - 1) <= Number.EPSILON) return value;
  }
  throw new Unsolved("a continued fraction did not converge");
}
