/** The number of Poisson arrivals during a random time. Only the first masses are listed, with sums for the rest. */
import { addScaled } from "../../../numerics/matrix.js";
import { convolve, mix, shiftPmf, tails, trim, type Window } from "../../../numerics/pmf/index.js";
import { binomialMass, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type Core, LIST_CUT, type Pieces } from "./random-time.js";

const UNDERFLOW = 1e-280;
const WHAT = "counting the arrivals during a service";

/** The first masses of a count X. A list shorter than the `maxLength` that it was made for is complete. */
export interface Counts {
  readonly masses: Float64Array;
  /** P(X >= the length of the list). */
  readonly beyond: number;
  /** E[max(0, X - the length of the list)]. */
  readonly excess: number;
}

/** P(X >= k) and E[max(0, X - k)], for k up to the length of the list. */
export function tailSums({ masses, beyond, excess }: Counts): { atLeast: Float64Array; over: Float64Array } {
  const atLeast = tails(shiftPmf(masses, 1), beyond);
  return { atLeast, over: tails(atLeast, excess) };
}

/** A complete pmf, cut to `maxLength` entries. */
export function truncated(masses: Float64Array, maxLength = Infinity): Counts {
  const complete = { masses, beyond: 0, excess: 0 };
  if (masses.length <= maxLength) return complete;
  const { atLeast, over } = tailSums(complete);
  return { masses: masses.subarray(0, maxLength), beyond: atLeast[maxLength], excess: over[maxLength] };
}

/** The sum of two independent counts. The masses of `a` need not sum to 1. */
export function addCounts(a: Counts, b: Counts, maxLength: number, limit: WorkLimit): Counts {
  const masses = convolve(a.masses, b.masses, limit, maxLength);
  if (masses.length < maxLength) return { masses: trim(masses, UNDERFLOW), beyond: 0, excess: 0 };
  const { atLeast, over } = tailSums(b);
  let beyond = a.beyond;
  let excess = a.excess + a.beyond * over[0];
  for (let i = Math.max(0, maxLength - b.masses.length); i < a.masses.length; i++) {
    beyond += a.masses[i] * atLeast[maxLength - i];
    excess += a.masses[i] * over[maxLength - i];
  }
  return { masses, beyond, excess };
}

/** The number of customers in a random number of `groups`. Without a `size`, each group is one customer. */
export function inGroups(groups: Counts, size: Float64Array | undefined, maxLength: number, limit: WorkLimit): Counts {
  if (!size) return groups;
  const group = truncated(size, maxLength);
  const masses = trim(groups.masses, LIST_CUT);
  let sum = truncated(Float64Array.of(masses[masses.length - 1]), maxLength);
  for (let n = masses.length - 2; n >= 0; n--) {
    sum = addCounts(sum, group, maxLength, limit);
    sum.masses[0] += masses[n];
  }
  const mean = tailSums(group).over[0];
  const full = groups.beyond > 0 ? mix([sum.masses, new Float64Array(maxLength)], [1, 0]) : sum.masses;
  const excess = sum.excess + groups.excess * mean + groups.beyond * maxLength * (mean - 1);
  return { masses: full, beyond: sum.beyond + groups.beyond, excess };
}

/** The mean time that the Poisson process spends at each count before the random time ends. It has no `excess`. */
export function timeAtCounts(counts: Counts, rate: number): Counts {
  const masses = tailSums(counts)
    .atLeast.slice(1)
    .map((chance) => chance / rate);
  return { masses, beyond: counts.excess / rate, excess: NaN };
}

export function poissonCounts(mean: number, maxLength: number, limit: WorkLimit): Counts {
  if (mean === 0) return truncated(Float64Array.of(1), maxLength);
  if (mean > maxLength + 40 * Math.sqrt(mean) + 700)
    return { masses: new Float64Array(maxLength), beyond: 1, excess: mean - maxLength };
  return byTerms((k) => poissonMass(k, mean), mean, maxLength, limit);
}

/** The number of Poisson events at `rate` during a time that is a mixture of `pieces`. */
export function countsDuring(pieces: Pieces, rate: number, maxLength: number, limit: WorkLimit): Counts {
  let sum: Counts = { masses: new Float64Array(1), beyond: 0, excess: 0 };
  for (const { weight, shift, core } of pieces) {
    const fixed = poissonCounts(rate * shift, maxLength, limit);
    const part = core ? addCounts(fixed, duringCore(core, rate, maxLength, limit), maxLength, limit) : fixed;
    limit.spend(4 * (sum.masses.length + part.masses.length), WHAT);
    sum = {
      masses: mix([sum.masses, part.masses], [1, weight]),
      beyond: sum.beyond + weight * part.beyond,
      excess: sum.excess + weight * part.excess,
    };
  }
  return sum;
}

/** The counts, listed until the mass `cutOff` is left or there are `most` entries. */
export function countsUntil(pieces: Pieces, rate: number, cutOff: number, most: number, limit: WorkLimit): Counts {
  for (let maxLength = 128; ; maxLength *= 2) {
    limit.hold(200 * maxLength, WHAT);
    const counts = countsDuring(pieces, rate, Math.min(maxLength, most), limit);
    if (counts.beyond <= cutOff / 2) return truncated(trim(counts.masses, cutOff / 2));
    if (maxLength >= most) return counts;
  }
}

/** The pmf of the counts, which lacks at most the mass `cutOff`. */
export function allCountsDuring(pieces: Pieces, rate: number, cutOff: number, limit: WorkLimit): Float64Array {
  return countsUntil(pieces, rate, cutOff, Infinity, limit).masses;
}

function duringCore(core: Core, rate: number, maxLength: number, limit: WorkLimit): Counts {
  if (core.dist === "lognormal") return duringLognormal(rate * core.mean, core.cv, maxLength, limit);
  if (core.dist === "uniform") {
    const most = rate * core.max;
    return byTerms((k) => gammaBelow(k + 1, most) / most, most, maxLength, limit);
  }
  const { shape } = core;
  const mean = rate * core.mean;
  const [p, q] = [shape / (shape + mean), mean / (shape + mean)];
  return byTerms((k) => (binomialMass(shape, k, p, q) * shape) / (shape + k), mean, maxLength, limit);
}

/** Lists masses that fall at least geometrically past `peak`. */
function byTerms(massAt: (k: number) => number, peak: number, maxLength: number, limit: WorkLimit): Counts {
  const masses: number[] = [];
  let beyond = 0;
  let excess = 0;
  for (let k = 0; ; k++) {
    limit.spend(200, WHAT);
    const mass = massAt(k);
    if (k > peak && mass < Math.max(UNDERFLOW, 1e-22 * beyond))
      return { masses: Float64Array.from(masses), beyond, excess };
    if (k < maxLength) masses.push(mass);
    else {
      beyond += mass;
      excess += (k - maxLength) * mass;
    }
  }
}

/** The trapezoidal rule in the logarithm of the time, with a step that resolves the narrowest Poisson peak. */
function duringLognormal(mean: number, cv: number, maxLength: number, limit: WorkLimit): Counts {
  const sigma = Math.sqrt(Math.log1p(cv * cv));
  const median = mean / Math.sqrt(1 + cv * cv);
  const step = 0.5 / Math.sqrt(1 + sigma * sigma * (maxLength + 10));
  const masses = new Float64Array(maxLength);
  let beyond = 0;
  let excess = 0;
  for (let n = -Math.ceil(36 / step); n * step < 36; n++) {
    const weight = (step * Math.exp(-((n * step) ** 2) / 2)) / Math.sqrt(2 * Math.PI);
    const events = median * Math.exp(sigma * n * step);
    const { first: from, masses: terms } = poissonWindow(events, maxLength, limit);
    addScaled(masses.subarray(from, from + terms.length), terms, weight);
    if (from + terms.length < maxLength) continue;
    const reached = terms.length === 0 ? 1 : gammaBelow(maxLength, events);
    beyond += weight * reached;
    excess += weight * (events * reached - maxLength * (terms.length === 0 ? 1 : gammaBelow(maxLength + 1, events)));
  }
  return { masses, beyond, excess };
}

/** The Poisson masses below `maxLength` that do not underflow. */
export function poissonWindow(mean: number, maxLength: number, limit: WorkLimit): Window {
  const reach = 36 * Math.sqrt(mean);
  const from = Math.min(maxLength, Math.max(0, Math.floor(mean - reach)));
  const length = Math.min(maxLength, Math.ceil(mean + reach + (mean < 1 ? 150 : 400))) - from;
  if (!(length > 0)) return { first: maxLength, masses: new Float64Array(0) };
  limit.spend(12 * length + 500, WHAT);
  const terms = new Float64Array(length);
  const mode = Math.min(length - 1, Math.floor(mean) - from);
  terms[mode] = mean === 0 ? 1 : poissonMass(from + mode, mean);
  for (let k = mode + 1; k < length && terms[k - 1] > UNDERFLOW; k++) terms[k] = (terms[k - 1] * mean) / (from + k);
  for (let k = mode; k > 0 && terms[k] > UNDERFLOW; k--) terms[k - 1] = (terms[k] * (from + k)) / mean;
  return { first: from, masses: terms };
}
