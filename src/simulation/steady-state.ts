import type { Kernel } from "./kernel.js";
import { Streams } from "./random/streams.js";
import type { Recorders } from "./recorders/recorders.js";
import { type Replication, type Tallies, TREND_POINTS } from "./tallies.js";

export interface Timescale {
  /** Whether time is counted in slots or steps. */
  readonly integerValued: boolean;
  /** The `firstLength` of the model's `Horizon`. */
  readonly firstLength: number;
}

/** The warm-up is lengthened by a random share of up to this, so that a periodic system is measured from any phase. */
const WARMUP_SPREAD = 0.25;
/** The follow-up ends after this many times the run itself, or the model's first length if that is longer. */
const FOLLOW_UP = 4;

/** One replication of a model with a steady state: warm up, measure, then follow what is unfinished to its end. */
export function runSteadyState(
  kernel: Kernel,
  recorders: Recorders,
  replication: Replication,
  scale: Timescale,
): Tallies {
  const { warmup, length } = replication;
  const onClock = (time: number): number => (scale.integerValued ? Math.floor(time) : time);
  // The mean of two draws evens out the phases far better than one draw, unless the range is a multiple of the period.
  const random = new Streams(replication).random("warm-up");
  const extra = ((random.double() + random.double()) / 2) * WARMUP_SPREAD * warmup;
  const start = scale.integerValued ? Math.ceil(warmup + extra) : warmup + extra;
  const stop = start + (scale.integerValued ? Math.ceil(length) : length);

  const trend = new Float64Array(TREND_POINTS);
  let point = 0;
  const advance = (until: number): void => {
    for (; point < TREND_POINTS; point++) {
      const time = Math.min(stop, onClock(((point + 1) * (warmup + length)) / TREND_POINTS));
      if (time > until) break;
      kernel.advance(time);
      trend[point] = kernel.present;
    }
    kernel.advance(until);
  };

  advance(start);
  kernel.startMeasuring(start);
  advance(stop);
  kernel.stopMeasuring(stop);
  // Arrivals go on during the follow-up: the unfinished customers are the slow ones, and may still be overtaken.
  const deadline = stop + FOLLOW_UP * Math.max(stop, scale.firstLength);
  while (kernel.unfinished > 0 && kernel.upcoming <= deadline) kernel.advance(kernel.upcoming);

  const { customers, effort, unfinished } = kernel;
  return { ...recorders.tallies(), customers, effort, unfinished, trend };
}

/** A time that `runSteadyState` does not go beyond. */
export function latestEnd({ warmup, length }: Replication, { firstLength }: Timescale): number {
  return (1 + FOLLOW_UP) * Math.max((1 + WARMUP_SPREAD) * warmup + length + 2, firstLength);
}
