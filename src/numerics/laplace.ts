import { type Complex, complex } from "./complex.js";
import { lazyBy } from "./lazy.js";
import { binomialMass } from "./special/gamma.js";
import type { WorkLimit } from "./work-limit.js";

/** Aliasing adds exp(-DAMPING) times the function further out; rounding is magnified by exp(DAMPING / 4). */
const DAMPING = 30;
const AVERAGED = 24;
/** The operations in adding one known coefficient to the series. */
const STEP_COST = 60;
const EULER_WEIGHTS = Array.from({ length: AVERAGED + 1 }, (_, k) => binomialMass(k, AVERAGED - k, 0.5));

export interface InversionOptions {
  /** If f falls like exp(-decay t), saying so keeps its relative accuracy far out. Never more than the true rate. */
  readonly decay?: number;
  /** The relative error at which to stop. */
  readonly tolerance?: number;
  /** The operations that one value of the transform takes. */
  readonly cost?: number;
}

export interface TermLimits {
  /** Below this many terms the sum is not taken to have converged: a ripple of period p shows only after 2 t / p of them. */
  readonly leastTerms?: number;
  readonly mostTerms?: number;
}

export type Inverse = (t: number, terms?: TermLimits) => { value: number; error: number };

/**
 * f(t) for t > 0 from its Laplace transform, by Euler summation of a Fourier series (Abate and Whitt 1995), with
 * the shorter step of Choudhury, Lucantoni and Whitt (1994) against rounding. All times between two powers of 2 share one
 * series, so a table or the search for a quantile takes few values of the transform.
 *
 * A term is half a turn of the series at t. The terms double until the value converges. Near a jump or kink of f it may
 * not: the caller must judge `error`, an estimate of the absolute error.
 */
export function inverseLaplace(
  transform: (s: Complex) => Complex,
  limit: WorkLimit,
  { decay = 0, tolerance = 1e-11, cost = 200 }: InversionOptions = {},
): Inverse {
  const coefficientsFor = lazyBy((_span: number): Complex[] => []);
  return (t, { leastTerms = 0, mostTerms = 8192 } = {}) => {
    if (!(t > 0)) throw new RangeError(`t must be above 0; got ${t}`);
    const span = 2 ** Math.ceil(Math.log2(t));
    const [coefficients, abscissa] = [coefficientsFor(span), DAMPING / (4 * span) - decay];
    const factor = Math.exp(abscissa * t) / (2 * span);
    const perTerm = (2 * span) / t;
    const stride = Math.round(perTerm);
    // The quarter turns of a step are split so that whole turns drop out without rounding.
    const coarse = Math.round((t / span) * 2 ** 26) / 2 ** 26;
    const fine = t / span - coarse;
    const sums: number[] = [];
    let size = 0;
    const averaged = (terms: number): number => {
      const first = Math.round(terms * perTerm);
      const length = first + stride * AVERAGED + 1;
      const work = cost * Math.max(0, length - coefficients.length) + STEP_COST * (length - sums.length);
      limit.spend(work, "inverting a Laplace transform");
      for (let k = sums.length; k < length; k++) {
        coefficients[k] ??= transform(complex(abscissa, (k * Math.PI) / (2 * span)));
        const angle = (Math.PI / 2) * (((k * coarse) % 4) + k * fine);
        const term = coefficients[k].re * Math.cos(angle) - coefficients[k].im * Math.sin(angle);
        size += Math.abs(term);
        sums.push(k === 0 ? term / 2 : sums[k - 1] + term);
      }
      return factor * EULER_WEIGHTS.reduce((sum, weight, k) => sum + weight * sums[first + stride * k], 0);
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
  };
}
