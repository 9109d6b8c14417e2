import type { Kernel } from "./kernel.js";
import { Streams } from "./random/streams.js";
import type { Recorders } from "./recorders/recorders.js";
import { type Replication, type Tallies, TREND_POINTS } from "./tallies.js";

export interface Timescale {
  /** Whether time is counted in slots or steps. */
  readonly integerValued: boolean;
  /** Of a schedule that repeats. Time is then counted in whole periods. */
  readonly period?: number;
  /** The `firstLength` of the model's `Horizon`. */
  readonly firstLength: number;
}

/** The warm-up is lengthened by a random share of up to this, so that a periodic system is measured from any phase. */
const WARMUP_SPREAD = 0.25;
/** The follow-up ends after this many times the run itself, or the model's first length if that is longer. */
const FOLLOW_UP = 4;
/** A time that exceeds a whole number of periods by no more than this share is that number. */
const ROUNDING = 1e-12;
/** Retries without a backoff can make one instant cost more than a whole run. It may overrun by this much. */
const EFFORT_OF_AN_INSTANT = 1e4;
/** Shares of the time to the first point of the trend. */
const FIRST_STEPS = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1];

/** One replication of a model with a steady state: warm up, measure, then follow what is unfinished to its end. */
export function runSteadyState(
  kernel: Kernel,
  recorders: Recorders,
  replication: Replication,
  scale: Timescale,
): Tallies {
  const { warmup, length, maxEffort = Infinity } = replication;
  const { integerValued, period } = scale;
  const onClock = (time: number): number =>
    period ? Math.floor(time / period) * period : integerValued ? Math.floor(time) : time;
  const roundedUp = (time: number): number =>
    period ? Math.ceil((time / period) * (1 - ROUNDING)) * period : integerValued ? Math.ceil(time) : time;
  // The mean of two draws evens out the phases far better than one draw, unless the range is a multiple of the period.
  const random = new Streams(replication).random("warm-up");
  const extra = ((random.double() + random.double()) / 2) * WARMUP_SPREAD * warmup;
  const start = roundedUp(period ? warmup : warmup + extra);
  const stop = start + roundedUp(length);

  const trend = new Float64Array(TREND_POINTS);
  const weightedTrend = kernel.weightedPresent === undefined ? undefined : new Float64Array(TREND_POINTS);
  // Without a random offset, all replications of a periodic system would be sampled in one phase, and seem to drift.
  const offset = random.double();
  const timeOf = (point: number): number =>
    Math.min(stop, onClock(((point + offset) * (warmup + length)) / TREND_POINTS));
  let point = 0;
  let now = 0;
  /** Whether the replication may go on from `time`. */
  const reach = (time: number): boolean => {
    kernel.advance(time, maxEffort);
    now = time;
    if (kernel.effort <= maxEffort) return true;
    // The kernel may have returned early, so the replication ends with the instant that it is in.
    now = Math.min(time, kernel.upcoming);
    kernel.advance(now, kernel.effort + EFFORT_OF_AN_INSTANT);
    return false;
  };
  const advance = (until: number): boolean => {
    for (; point < TREND_POINTS && timeOf(point) <= until; point++) {
      if (!reach(timeOf(point))) return false;
      trend[point] = kernel.present;
      if (weightedTrend) weightedTrend[point] = kernel.weightedPresent ?? 0;
    }
    return reach(until);
  };

  // The effort per unit of time may be far greater than was guessed, so the first steps are short.
  const firstSteps =
    maxEffort < Infinity ? FIRST_STEPS.map((share) => onClock(share * Math.min(start, timeOf(0)))) : [];
  const isWarm = firstSteps.every(reach) && advance(start);
  kernel.startMeasuring(now);
  recorders.controls?.startMeasuring();
  if (isWarm) advance(stop);
  kernel.stopMeasuring(now);
  recorders.controls?.stopMeasuring();
  // Arrivals go on during the follow-up: the unfinished customers are the slow ones, and may still be overtaken.
  const deadline = stop + FOLLOW_UP * Math.max(stop, scale.firstLength);
  while (kernel.unfinished > 0 && kernel.upcoming <= deadline && kernel.effort <= maxEffort)
    kernel.advance(kernel.upcoming, maxEffort + EFFORT_OF_AN_INSTANT);

  const { customers, effort, unfinished } = kernel;
  const stoppedAt = now < stop ? { stoppedAt: now / stop } : {};
  return {
    ...recorders.tallies(),
    customers,
    effort,
    unfinished,
    trend,
    ...(weightedTrend && { weightedTrend }),
    ...stoppedAt,
  };
}

/** A time that `runSteadyState` does not go beyond. */
export function latestEnd({ warmup, length }: Replication, { firstLength }: Timescale): number {
  return (1 + FOLLOW_UP) * Math.max((1 + WARMUP_SPREAD) * warmup + length + 2, firstLength);
}
