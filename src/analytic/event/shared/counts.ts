/** The number of Poisson arrivals during a random time. Only the first masses are listed, with sums for the rest. */
import { PANEL_RULE } from "../../../distributions/continuous/density-table.js";
import type { ContinuousDistribution } from "../../../distributions/continuous/index.js";
import { meanRemaining } from "../../../distributions/continuous/phase-type.js";
import { Resolvent } from "../../../distributions/continuous/resolvent.js";
import type { PhaseType } from "../../../distributions/index.js";
import { complex } from "../../../numerics/complex.js";
import { addScaled, dot } from "../../../numerics/matrix.js";
import { convolve, mix, shiftPmf, tails, total, trim, type Window } from "../../../numerics/pmf/index.js";
import { binomialMass, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type Core, LIST_CUT, lawOf, type Piece, type Pieces } from "./random-time.js";

const UNDERFLOW = 1e-280;
/** No list of counts that is longer than this fits in memory. */
const TOO_LONG = 2e6;
/** At a light load, the moments of a wait rest on the first few masses, however tiny. A list keeps this many. */
const ALWAYS_KEPT = 8;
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
  limit.foresee(1e4 * pieces.length, WHAT);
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
    const length = Math.max(ALWAYS_KEPT, trim(counts.masses, cutOff / 2).length);
    if (counts.beyond <= cutOff / 2) return truncated(trim(counts.masses.subarray(0, length)));
    if (maxLength >= most) return counts;
  }
}

/** The pmf of the counts, which lacks at most the mass `cutOff`. */
export function allCountsDuring(pieces: Pieces, rate: number, cutOff: number, limit: WorkLimit): Float64Array {
  // Without a fourth moment, what is cut off could also hold much of the moments that are taken from the list.
  const isTooLong = ({ weight, core }: Piece): boolean =>
    core !== undefined && (lawOf(core).tailIndex < 4 || weight * lawOf(core).tail(TOO_LONG / rate) > cutOff);
  if (pieces.some(isTooLong)) throw new Unsolved("a time has too long a tail to list the arrivals during it");
  return countsUntil(pieces, rate, cutOff, Infinity, limit).masses;
}

function duringCore(core: Core, rate: number, maxLength: number, limit: WorkLimit): Counts {
  if (core.dist === "phase-type") return duringPhases(core.phases, rate, maxLength, limit);
  if (core.dist === "uniform") {
    const most = rate * core.max;
    return byTerms((k) => gammaBelow(k + 1, most) / most, most, maxLength, limit);
  }
  if (core.dist !== "gamma") return duringDensity(lawOf(core), rate, maxLength, limit);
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

/** Follows the phase from each event to the next. */
function duringPhases(phases: PhaseType, rate: number, maxLength: number, limit: WorkLimit): Counts {
  const resolvent = new Resolvent(phases, complex(rate));
  const exits = phases.map(({ exit }) => exit);
  const masses: number[] = [];
  let atEvent = phases.map(({ start }) => start);
  while (masses.length < maxLength) {
    if (total(atEvent) < UNDERFLOW) return truncated(Float64Array.from(masses));
    limit.spend(20 * phases.length * (phases.length + 10), WHAT);
    const times = resolvent.rowTimes(atEvent).map(({ re }) => re);
    masses.push(dot(times, exits));
    atEvent = times.map((time) => rate * time);
  }
  return {
    masses: Float64Array.from(masses),
    beyond: total(atEvent),
    excess: rate * dot(atEvent, meanRemaining(phases)),
  };
}

/** Gauss-Legendre quadrature over the panels of the density, which are split until they resolve each Poisson peak. */
function duringDensity(law: ContinuousDistribution, rate: number, maxLength: number, limit: WorkLimit): Counts {
  const { panels, median } = law.table();
  const past = (events: number): number => Math.ceil(events + 40 * Math.sqrt(events) + 700);
  const length = Math.min(maxLength, past(rate * panels[panels.length - 1].to));
  limit.hold(length, WHAT);
  const masses = new Float64Array(length);
  let beyond = 0;
  let excess = 0;
  const include = (events: number, weight: number): void => {
    const { first, masses: terms } = poissonWindow(events, length, limit);
    addScaled(masses.subarray(first, first + terms.length), terms, weight);
    if (first + terms.length < maxLength) return;
    const reached = terms.length === 0 ? 1 : gammaBelow(maxLength, events);
    beyond += weight * reached;
    excess += weight * (events * reached - maxLength * (terms.length === 0 ? 1 : gammaBelow(maxLength + 1, events)));
  };
  for (const panel of panels) {
    const { from, to } = panel;
    if (rate * from > past(maxLength)) {
      beyond += panel.tail;
      excess += rate * panel.excess + (rate * from - maxLength) * panel.tail;
      break;
    }
    if (from === 0 || to < 1e-17 * Math.min(median, 1 / rate)) {
      masses[0] += panel.mass;
      continue;
    }
    const parts = Math.ceil((rate * (to - from)) / (6 * Math.sqrt(1 + rate * from))) || 1;
    const width = (to - from) / parts;
    for (let part = 0; part < parts; part++) {
      for (const [i, node] of PANEL_RULE.nodes.entries()) {
        const time = from + (part + node) * width;
        include(rate * time, width * PANEL_RULE.weights[i] * law.density(time));
      }
    }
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
