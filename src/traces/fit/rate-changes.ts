/** Tests whether the arrival rate of a trace changes over time, and finds the intervals that describe the change best. */
import { betaBelow } from "../../numerics/special/beta.js";
import { gammaAbove } from "../../numerics/special/gamma.js";
import type { TraceArrivals } from "../../scenario/model/model.js";
import { traceDuration } from "../../scenario/model/trace.js";
import { countBelow } from "../../scenario/sorted.js";

/** Intervals of one length, of which the first begins `lead` before the first arrival. */
export interface RateGrid {
  readonly step: number;
  readonly lead: number;
  /** The number of intervals after which the rates repeat, if they do. */
  readonly cycle?: number;
}

export interface RateProfile<Grid extends RateGrid = RateGrid> {
  readonly grid: Grid;
  /** The arrivals in each interval or, with a cycle, their mean over the cycles. */
  readonly counts: number[];
  /** The arrival rate in each interval that the trace covers, over the part that it covers. */
  readonly rates: number[];
  /** The chance that traffic with a constant rate would vary as much. */
  readonly chance: number;
  /** How much of the variation a rate for each interval explains: the deviance between them. */
  readonly explained: number;
  /** The log-likelihood of Poisson arrivals with these counts, less a penalty for each interval. */
  readonly score: number;
}

interface Stretch {
  count: number;
  /** How much of it the trace covers. */
  time: number;
}

/** The parts into which an interval is cut, to see how much the counts vary where the rate is taken to be constant. */
const PARTS = 4;
/** Counts are taken to vary more than Poisson counts if their variation has less than this chance. */
const BURSTY = 0.01;
/** Twice Akaike's penalty, since a rate that is only noise adds to the waits that the schedule predicts. */
const PENALTY = 2;

/** The arrivals from `from` up to `to`, both counted from the first arrival. */
export function arrivalsBetween({ times, ticksPerUnit }: TraceArrivals, from: number, to: number): number {
  // Slightly early, so that rounding cannot move an arrival on an edge into the interval before.
  const before = (time: number): number => countBelow(times, time * ticksPerUnit * (1 - 1e-12) - 1e-3);
  return before(to) - before(from);
}

/** The number of intervals that the trace touches. */
export function intervalsTouched(trace: TraceArrivals, { step, lead }: RateGrid): number {
  const steps = (lead + traceDuration(trace)) / step;
  // An arrival on an edge begins another interval, but the end of the last count does not.
  return trace.intervals?.lengths.at(-1) ? Math.ceil(steps * (1 - 1e-12)) : Math.floor(steps * (1 + 1e-12)) + 1;
}

/**
 * The test is an analysis of deviance (McCullagh and Nelder 1989). It compares the variation between the intervals with
 * that of Poisson counts or, if it is clearly larger, with the variation within them: between the parts of an interval,
 * or between the same interval of different cycles. So neither bursts nor one busy day pass for a pattern.
 */
export function rateProfile<Grid extends RateGrid>(trace: TraceArrivals, grid: Grid): RateProfile<Grid> {
  const { step, lead, cycle } = grid;
  const duration = traceDuration(trace);
  const [intervals, parts] = [intervalsTouched(trace, grid), cycle ? 1 : PARTS];
  const groups: Stretch[][] = Array.from({ length: cycle ?? intervals }, () => []);
  for (let part = 0; part < intervals * parts; part++) {
    const [from, to] = [part, part + 1].map((edge) => (edge * step) / parts - lead);
    const [count, covered] = [arrivalsBetween(trace, from, to), Math.min(to, duration) - Math.max(from, 0)];
    // The first and the last arrival would make any short stretch at an end look busy, so each brings a mean gap.
    const ends = count === 0 || trace.intervals?.lengths[0] ? 0 : Number(from <= 0) + Number(to > duration);
    const time = Math.min(to - from, Math.max(0, covered) + (ends * duration) / trace.times.length);
    if (time > 0) groups[Math.floor(part / parts) % groups.length].push({ count, time });
  }
  const totals = groups.map(total);
  const counts = totals.map(({ count, time }) => (cycle && count > 0 ? (count * step) / time : count));
  const likelihood = totals.reduce(
    (sum, { count }, i) => sum + (count > 0 ? count * Math.log(counts[i] / step) : 0),
    0,
  );
  const rates = totals.flatMap(({ count, time }) => (time > 0 ? count / time : []));
  const explained = deviance(totals);
  return { grid, counts, rates, explained, chance: chanceOf(groups), score: likelihood - PENALTY * groups.length };
}

function total(stretches: readonly Stretch[]): Stretch {
  return stretches.reduce((sum, { count, time }) => ({ count: sum.count + count, time: sum.time + time }), {
    count: 0,
    time: 0,
  });
}

function chanceOf(groups: readonly Stretch[][]): number {
  const covered = groups.filter(({ length }) => length > 0);
  const [between, degrees] = [deviance(covered.map(total)), covered.length - 1];
  if (degrees < 1 || !(between > 0)) return 1;
  const busy = covered.filter((group) => total(group).count > 0);
  const within = busy.reduce((sum, group) => sum + pearson(group), 0);
  const freedom = busy.reduce((sum, { length }) => sum + length - 1, 0);
  const isBursty = freedom > 0 && within > 0 && gammaAbove(freedom / 2, within / 2) < BURSTY;
  return isBursty
    ? betaBelow(freedom / 2, degrees / 2, within / (within + between))
    : gammaAbove(degrees / 2, between / 2);
}

/** Twice the log-likelihood ratio of a rate for each stretch against one rate for all. */
function deviance(stretches: readonly Stretch[]): number {
  const { count: all, time: span } = total(stretches);
  return stretches.reduce(
    (sum, { count, time }) => sum + (count > 0 ? 2 * count * Math.log((count * span) / (all * time)) : 0),
    0,
  );
}

/** Pearson's statistic for one rate in all stretches. Unlike the deviance, it has the right mean for small counts. */
function pearson(stretches: readonly Stretch[]): number {
  const { count: all, time: span } = total(stretches);
  return stretches.reduce(
    (sum, { count, time }) => sum + (count - (all * time) / span) ** 2 / ((all * time) / span),
    0,
  );
}
