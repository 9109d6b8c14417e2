/** The choice of a circle between 1 and the first singularity, and the inversion of a transform on it. */

import { arg, type Complex, complex, polar } from "../../../numerics/complex.js";
import { invertPgf, powerOfTwoFrom } from "../../../numerics/fft.js";
import { largest } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Value } from "../../solver.js";
import { type Contour, ContourSamples, leastEvaluations } from "./sampling.js";
import type { BacklogPgf } from "./transforms.js";

/** A wider circle resolves deeper tails, at more points. `peak` bounds the transform on it, and so the rounding noise. */
export const DEPTHS = [
  { share: 0.6, peak: 1e3, floor: 1e-30 },
  { share: 0.88, peak: 1e15, floor: 1e-90 },
];
/** The log of the factor by which what folds back from beyond the last coefficient is kept small. */
const ALIASING = 33;
/** The last coefficients hold nothing but noise, and so measure it. */
const NOISY_SHARE = 1 / 16;

export interface InvertedPgf {
  /** For each state of the line, the coefficients of z^0, z^1, ... */
  readonly masses: readonly Float64Array[];
  /** Over radius^n: the error of coefficient n, and of the sum of those after it, all states together. */
  readonly massNoise: number;
  readonly tailNoise: number;
  /** For each earlier time: the chance that the backlog is positive. */
  readonly earlier: readonly Value[];
}

/**
 * `edge` is the log of the first singularity. `scale` is what the transform would be at a tilt for a backlog that
 * starts at 0.
 */
export function chooseContour<T extends BacklogPgf>(
  make: (tilt: number) => T,
  logRadius: number,
  depth: number,
  states: number,
  scale: (pgf: T, tilt: number) => number = () => 1,
): Contour & { readonly pgf: T } {
  const { share, peak } = DEPTHS[depth];
  let outer = { tilt: logRadius, height: 0 };
  for (let tilt = share * logRadius; tilt > 1e-9; tilt /= 1.5) {
    const pgf = make(tilt);
    const value = total(pgf.at(complex(Math.exp(tilt))).subarray(0, 2 * states));
    const height = Math.log(value / scale(pgf, tilt));
    if (height <= Math.log(peak)) {
      // Chernoff's bound, from the wider circle.
      const needed = (ALIASING + Math.max(height, outer.height, 0)) / (outer.tilt - tilt);
      const size = (Math.max(needed, 45 / tilt) + pgf.lead) / (1 - NOISY_SHARE);
      return { pgf, tilt, size: powerOfTwoFrom(Math.max(64, size)) };
    }
    outer = { tilt, height: Number.isFinite(height) ? height : 1000 };
  }
  throw new Unsolved("the law spreads over too many values; only means are given");
}

/** About the least number of operations that inverting takes. */
export function inversionCost(contour: Contour): number {
  const { pgf, tilt, size } = contour;
  const angles = Array.from({ length: Math.log2(size) }, (_, halvings) => 3 / 2 ** halvings);
  const costs = angles.map((angle) => pgf.cost(polar(Math.exp(tilt), angle)));
  return (leastEvaluations(contour) * total(costs)) / costs.length;
}

export function invertOnContour(contour: Contour, states: number, limit: WorkLimit): InvertedPgf {
  const { pgf, tilt, size } = contour;
  const { values, positive, peaks, massError, tailError } = new ContourSamples(contour, states, limit);
  const used = size - pgf.lead;
  const quiet = used - size * NOISY_SHARE;
  let noise = 0;
  const masses = Array.from({ length: states }, (_, state) => {
    const onUnitCircle = (z: Complex): Complex => {
      const at = Math.floor((arg(z) * size) / (2 * Math.PI)) * values.columns + 2 * state;
      return complex(values.data[at], values.data[at + 1]);
    };
    // The scaling by the radius comes last, so that the noise is seen before that makes it underflow.
    const scaled = invertPgf(onUnitCircle, { size }, limit);
    noise += 4 * largest(scaled.masses.subarray(quiet, used).map(Math.abs)) + scaled.noise / size;
    return scaled.masses.subarray(0, quiet).map((mass, n) => mass * Math.exp(-tilt * n));
  });
  if (!Number.isFinite(noise)) throw new Unsolved("the sessions' transform overflows");
  const relative = noise / Math.expm1(tilt) / peaks[0] + tailError + pgf.error;
  return {
    masses,
    massNoise: noise + (massError + pgf.error) * peaks[0],
    tailNoise: relative * peaks[0],
    earlier: Array.from(positive, (value, t) => ({ value, error: relative * peaks[t + 1] + Math.exp(-tilt * size) })),
  };
}
