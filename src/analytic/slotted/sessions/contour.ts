/** Numerical inversion of a pgf by FFT, on a circle between 1 and its radius of convergence. */

import { arg, type Complex, complex, polar } from "../../../numerics/complex.js";
import { invertPgf, powerOfTwoFrom } from "../../../numerics/fft.js";
import { largest } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Value } from "../../solver.js";
import { spectralRadius } from "./availability.js";
import type { SessionQueue } from "./queue.js";
import { type Contour, ContourSamples, leastEvaluations } from "./sampling.js";
import type { BacklogPgf } from "./transforms.js";

/**
 * A wider circle resolves smaller tails but needs more points. The log of its radius is at most `share` of that of the
 * radius of convergence. `peak` bounds the pgf on it, and so the rounding noise.
 */
export const RESOLUTIONS = [
  { share: 0.6, peak: 1e3, floor: 1e-30 },
  { share: 0.88, peak: 1e15, floor: 1e-90 },
];
export type ContourResolution = (typeof RESOLUTIONS)[number];

/** The aliasing error is kept below exp(-ALIASING). */
const ALIASING = 33;
/** This share of the coefficients, the last ones, holds nothing but rounding noise and is used to measure it. */
const NOISY_SHARE = 1 / 16;

export interface InvertedPgf extends Contour {
  /** For each availability state, the coefficients of z^0, z^1, ... */
  readonly masses: readonly Float64Array[];
  /** Divided by radius^n, these are the errors of coefficient n and of the tail after it, summed over the states. */
  readonly massNoise: number;
  readonly tailNoise: number;
  /** For each earlier time: the probability that the backlog is positive. */
  readonly earlier: readonly Value[];
}

/** `make` prepares the pgf for the radius exp(tilt). `logRadius` is the log of its radius of convergence. */
export function chooseContour<T extends BacklogPgf>(
  make: (tilt: number) => T,
  logRadius: number,
  { share, peak, floor }: ContourResolution,
  queue: SessionQueue,
): Contour & { readonly pgf: T } {
  let outer = { tilt: logRadius, height: 0 };
  for (let tilt = share * logRadius; tilt > 1e-9; tilt /= 1.5) {
    const pgf = make(tilt);
    const value = total(pgf.at(complex(Math.exp(tilt))).subarray(0, 2 * queue.availability.states));
    // The pgf is compared with that of a backlog that starts at 0 and falls for `lead` slots.
    const height = Math.log(pgf.lead === 0 ? value : value / spectralRadius(queue, tilt) ** pgf.lead);
    if (height <= Math.log(peak)) {
      // Chernoff's bound on the last, wider circle limits the aliasing.
      const needed = (ALIASING + Math.max(height, outer.height, 0)) / (outer.tilt - tilt);
      const size = (Math.max(needed, 45 / tilt) + pgf.lead) / (1 - NOISY_SHARE);
      return { pgf, tilt, floor, size: powerOfTwoFrom(Math.max(64, size)) };
    }
    outer = { tilt, height: Number.isFinite(height) ? height : 1000 };
  }
  throw new Unsolved("the distribution spans too many values to compute; only means are given");
}

export function invertOnContour(contour: Contour, { availability: { states }, limit }: SessionQueue): InvertedPgf {
  const { pgf, tilt, size } = contour;
  const angles = Array.from({ length: Math.log2(size) }, (_, halvings) => 3 / 2 ** halvings);
  const meanCost = total(angles.map((angle) => pgf.cost(polar(Math.exp(tilt), angle)))) / angles.length;
  limit.foresee(leastEvaluations(contour) * meanCost, "the distribution for such long sessions");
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
    const scaled = invertPgf(onUnitCircle, size, limit);
    noise += 4 * largest(scaled.masses.subarray(quiet, used).map(Math.abs)) + scaled.noise / size;
    return scaled.masses.subarray(0, quiet).map((mass, n) => mass * Math.exp(-tilt * n));
  });
  if (!Number.isFinite(noise)) throw new Unsolved("the sessions' generating function overflows");
  const relative = noise / Math.expm1(tilt) / peaks[0] + tailError + pgf.error;
  return {
    ...contour,
    masses,
    massNoise: noise + (massError + pgf.error) * peaks[0],
    tailNoise: relative * peaks[0],
    earlier: Array.from(positive, (value, t) => ({ value, error: relative * peaks[t + 1] + Math.exp(-tilt * size) })),
  };
}
