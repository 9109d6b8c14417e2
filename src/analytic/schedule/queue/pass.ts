/** One pass through the schedule, in slices of time that are each short enough for one run of the chain. */
import { eventWeights } from "../../../numerics/markov/uniformisation.js";
import { largest } from "../../../numerics/matrix.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { CUT_OFF, FOLLOWING, ForwardChain, type Stretch } from "./forward-chain.js";
import { columnSums, distance, eachState, type Grid, recounted, reframed } from "./grid.js";
import { birthRate, deathRate, erlangReach, poissonReach, type Rates } from "./rates.js";

/** About the most events in a slice. Each run has 11 √n events more than its mean n, so few long ones are cheapest. */
const MOST_EVENTS = 8192;
/** The relative rounding error that one event adds to a mass. */
const EVENT_ROUNDING = 2 * Number.EPSILON;
/** A law counts as steady if it is this close to the stationary one, relatively, except for a negligible mass. */
const STEADY = { relative: 1e-10, rest: 1e-20 };

export interface Slice extends Stretch {
  readonly interval: number;
  /** Its start, on a clock that leaves out the time that was skipped. */
  readonly from: number;
  /** How many times it counts: more than once if it stands for a steady stretch that was skipped. */
  readonly weight: number;
  readonly average: Grid;
}

export interface Pass {
  readonly slices: readonly Slice[];
  readonly end: Grid;
  /** The error of each law is at most this share of each mass, and a further `absolute` in all. */
  readonly relative: number;
  readonly absolute: number;
}

/**
 * `start` is the law just before the first interval, when there are `count` servers. A slice begins at the time `lead`
 * before each change of the servers, so that the earlier arrivals cannot meet that change within `lead`.
 */
export function passFrom(start: Grid, count: number, all: readonly Rates[], lead: number, limit: WorkLimit): Pass {
  const slices: Slice[] = [];
  let [law, clock, relative, absolute, held] = [start, 0, 0, 0, 0];
  all.forEach((rates, interval) => {
    const rise = rates.count - (interval > 0 ? all[interval - 1].count : count);
    law = recounted(law, rise, (doubles) => limit.hold(doubles, FOLLOWING));
    const next = all[(interval + 1) % all.length];
    const ahead = next.count !== rates.count || next.service !== rates.service ? lead : 0;
    for (let left = rates.duration; left > 0; ) {
      const stretch = stretchFrom(law, rates, left > 2 * ahead ? left - ahead : left);
      const { duration } = stretch;
      const skipped = skippable(stretch, left - duration - ahead);
      const chain = new ForwardChain(stretch, limit);
      limit.foresee(60 * chain.rate * duration, FOLLOWING);
      const weights = eventWeights(chain.rate * duration, CUT_OFF);
      const { end, average } = chain.run(weights);
      const weight = 1 + skipped.time / duration;
      slices.push({ ...stretch, interval, from: clock, weight, average });
      held += 100 + law.masses.length + average.masses.length;
      limit.hold(held, FOLLOWING);
      law = end;
      clock += duration;
      left = skipped.time > 0 ? skipped.margin + ahead : left - duration;
      relative += EVENT_ROUNDING * weights.at.length + (skipped.time > 0 ? 4 * STEADY.relative : 0);
      absolute += weight * chain.lost + (skipped.time > 0 ? 4 * STEADY.rest : 0);
    }
  });
  return { slices, end: law, relative, absolute };
}

/** The average over a slice of a function of the state. */
export function meanOf({ rates, average }: Slice, of: (rates: Rates, excess: number, queue: number) => number): number {
  let sum = 0;
  eachState(average, (mass, excess, queue) => {
    sum += mass * of(rates, excess, queue);
  });
  return sum;
}

/**
 * The next slice, of at most this duration. Past the law's window, the mass of a birth-death process stays below the
 * products of the ratios of births to deaths, which tells how long a queue must be allowed for.
 */
function stretchFrom(start: Grid, rates: Rates, most: number): Stretch {
  const excess = start.rows - 1;
  const last = start.first + start.width - 1;
  const service = rates.service(rates.count + excess + Math.max(0, last));
  // The rows of an excess are costly, so the slice ends when they have emptied.
  const draining = excess > 0 ? erlangReach(excess) / ((rates.count + 1) * service) : Infinity;
  let duration = draining < most / 2 ? draining : most;
  const sums = columnSums(start);
  let [top, bound, birth, peak] = [start.first, 0, 0, 0];
  for (; ; top++) {
    const death = excess > 0 && top > 0 ? rates.reneging * top : deathRate(rates, top);
    bound = Math.max(
      top <= last ? sums[top - start.first] : 0,
      birth * bound > 0 ? Math.min(1, (bound * birth) / death) : 0,
    );
    birth = birthRate(rates, 0, top);
    if (excess > 0 && top >= 0) birth = Math.max(birth, birthRate(rates, excess, top));
    peak = Math.max(peak, birth);
    const events = birth + death + (excess > 0 ? (rates.count + excess) * service : 0) + service;
    if (events * duration > 1.5 * MOST_EVENTS) duration = MOST_EVENTS / events;
    if (top >= last && (bound < CUT_OFF / 1000 || top - last >= poissonReach(peak * duration)))
      return { rates, start, duration, top };
  }
}

/**
 * Of the time `left` after a slice, the part that need not be followed, since the law is steady. The `margin` that
 * remains lets all who arrive in the slice leave before the interval ends.
 */
function skippable({ rates, start, duration, top }: Stretch, left: number): { time: number; margin: number } {
  const none = { time: 0, margin: 0 };
  if (start.rows > 1 || left < 2 * duration) return none;
  const { count, reneging } = rates;
  const service = rates.service(count + Math.max(0, top));
  const waiting = top < 0 ? 0 : Math.min(erlangReach(top) / (count * service), erlangReach(0) / reneging);
  const margin = waiting + erlangReach(0) / service;
  return left > margin + duration && isSteady(start, rates) ? { time: left - margin, margin } : none;
}

/** A law never moves further from the stationary one, which detailed balance gives. */
function isSteady(law: Grid, rates: Rates): boolean {
  const first = Math.max(-rates.count, law.first - 1);
  const { masses, width } = reframed(law, 1, first, law.first + law.width + 1 - first);
  const mode = masses.indexOf(largest(masses));
  const steady = masses.slice();
  const ratio = (at: number): number => birthRate(rates, 0, first + at) / deathRate(rates, first + at + 1);
  for (let at = mode; at < width - 1; at++) steady[at + 1] = steady[at] * ratio(at);
  for (let at = mode; at > 0; at--) steady[at - 1] = steady[at] / ratio(at - 1);
  return distance(masses, steady, STEADY.relative) <= STEADY.rest;
}
