import { type Complex, complex } from "./complex.js";
import { binomialMass } from "./special/gamma.js";
import type { WorkLimit } from "./work-limit.js";

/** Aliasing adds exp(-DAMPING) times the function further out; rounding is magnified by exp(DAMPING / 4). */
const DAMPING = 30;
const AVERAGED = 20;
const EULER_WEIGHTS = Array.from({ length: AVERAGED + 1 }, (_, k) => binomialMass(k, AVERAGED - k, 0.5));

export interface InversionOptions {
  /** If f falls like exp(-decay t), saying so keeps its relative accuracy far out. Never more than the true rate. */
  readonly decay?: number;
  /** The relative error at which to stop. */
  readonly tolerance?: number;
  /** Below this many terms the sum is not taken to have converged: a ripple of period p shows only after 2 t / p of them. */
  readonly leastTerms?: number;
  readonly mostTerms?: number;
  /** The operations that one value of the transform takes. */
  readonly cost?: number;
}

/**
 * f(t) for t > 0 from its Laplace transform, by Euler summation of a Fourier series (Abate and Whitt 1995), with
 * the halved step of Choudhury, Lucantoni and Whitt (1994) against rounding.
 *
 * The terms double until the value converges. Near a jump or kink of f it may not: the caller must judge `error`,
 * an estimate of the absolute error.
 */
export function invertLaplace(
  transform: (s: Complex) => Complex,
  t: number,
  limit: WorkLimit,
  { decay = 0, tolerance = 1e-11, leastTerms = 0, mostTerms = 8192, cost = 200 }: InversionOptions = {},
): { value: number; error: number } {
  if (!(t > 0)) throw new RangeError(`t must be above 0; got ${t}`);
  const at = (k: number): Complex => transform(complex(DAMPING / (4 * t) - decay, (k * Math.PI) / (2 * t)));
  const factor = Math.exp(DAMPING / 4 - decay * t) / (2 * t);
  const sums = [at(0).re / 2];
  let size = Math.abs(sums[0]);
  const averaged = (terms: number): number => {
    limit.spend(2 * cost * (terms + AVERAGED + 1 - sums.length), "inverting a Laplace transform");
    for (let k = sums.length; k <= terms + AVERAGED; k++) {
      const term = at(2 * k - 1).im + at(2 * k).re;
      size += Math.abs(term);
      sums.push(sums[k - 1] + (k % 2 === 0 ? term : -term));
    }
    return factor * EULER_WEIGHTS.reduce((sum, weight, k) => sum + weight * sums[terms + k], 0);
  };
  for (let terms = 64, before = averaged(32); ; terms *= 2) {
    // Two earlier values, since one can agree by chance.
    const between = averaged(0.75 * terms + 1);
    const value = averaged(terms);
    const change = Math.max(Math.abs(value - before), Math.abs(value - between));
    const rounding = 4 * Number.EPSILON * factor * size;
    const converged = change <= tolerance * Math.abs(value) + rounding;
    if (terms >= leastTerms && (converged || terms >= mostTerms)) return { value, error: change + rounding };
    before = value;
  }
}
