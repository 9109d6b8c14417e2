import { rootAbove } from "../roots.js";
import { betaBelow } from "./beta.js";
import { normalTail } from "./normal.js";

/** P(T > t) for Student's T and t >= 0. With infinite `df` it is normal. */
function studentTail(t: number, df: number): number {
  if (df === Infinity) return normalTail(t);
  return betaBelow(df / 2, 0.5, df / (df + t * t), 1 / (1 + df / (t * t))) / 2;
}

/**
 * The t with P(T <= t) = p. Far in the upper tail, `-studentQuantile(1 - p, df)` avoids the rounding of p.
 *
 * @example studentQuantile(0.975, 31) // 2.0395
 */
export function studentQuantile(p: number, df: number): number {
  if (!(p >= 0 && p <= 1)) throw new RangeError(`p must lie between 0 and 1; got ${p}`);
  if (!(df > 0)) throw new RangeError(`the degrees of freedom must be above 0; got ${df}`);
  if (p === 0.5) return 0;
  const tail = Math.min(p, 1 - p);
  return Math.sign(p - 0.5) * (tail === 0 ? Infinity : rootAbove((t) => studentTail(t, df) - tail, 0));
}
