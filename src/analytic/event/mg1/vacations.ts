/** Vacations of M/G/1: the customers that accumulate under an N-policy or a T-policy, with set-up and shutdown. */

import { convolve, scaled, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Activation } from "../../../scenario/model/model.js";
import type { Value } from "../../solver.js";
import { addCounts, allCountsDuring, type Counts, countsDuring, tailSums, truncated } from "../shared/counts.js";
import { type Piece, RandomTime } from "../shared/random-time.js";

const NO_TIME = { dist: "constant", value: 0 } as const;

export interface Vacation {
  /** The mean time off, set-up and shutdown not included. */
  readonly asleep: Value;
  /** The number present as the server switches on, and as service begins after the set-up. */
  readonly accumulated: Accumulated;
  readonly starting: Accumulated;
}

export interface Accumulated {
  readonly mean: number;
  /** E[X - 1], which at a light load would lose its digits as a difference. */
  readonly extra: number;
  /** E[X (X - 1)]. */
  readonly pairs: number;
  counts(maxLength: number): Counts;
}

/** From the moments of X - 1, so that nothing cancels where X is nearly always 1. */
export function accumulatedVariance({ extra, pairs }: Accumulated): Value {
  return { value: Math.max(0, pairs - extra - extra ** 2), error: 1e-14 * pairs };
}

export function vacationOf(activation: Activation, rate: number, limit: WorkLimit): Vacation {
  const setup = new RandomTime(activation.setup ?? NO_TIME);
  const { accumulated, timesOff } = accumulation(
    activation,
    new RandomTime(activation.shutdown ?? NO_TIME),
    rate,
    limit,
  );
  const { mean, extra, pairs, counts } = accumulated;
  return {
    asleep: { value: total(timesOff), error: (1e-13 * mean) / rate },
    accumulated,
    starting: {
      mean: mean + rate * setup.mean,
      extra: extra + rate * setup.mean,
      pairs: pairs + 2 * mean * rate * setup.mean + rate ** 2 * setup.moment(2),
      counts: (maxLength) =>
        addCounts(counts(maxLength), countsDuring(setup.pieces(), rate, maxLength, limit), maxLength, limit),
    },
  };
}

/**
 * The arrivals at an empty queue until `shutdown` is over and either `n` wait or the first has waited `t`.
 * `timesOff` is the mean time after the shutdown, by the number waiting.
 */
export function accumulation(
  activation: Pick<Activation, "n" | "t">,
  shutdown: RandomTime,
  rate: number,
  limit: WorkLimit,
): { accumulated: Accumulated; timesOff: Float64Array } {
  const reached = reachedBeforeOn(activation, shutdown, rate, limit);
  const { atLeast, over } = tailSums(countsDuring(shutdown.pieces(), rate, reached.length, limit));
  // Past the end of `reached`, customers accumulate only during a long shutdown.
  const more = reached.map((chance, k) => (k === 0 ? 0 : Math.max(0, chance - (atLeast[k] ?? 0))));
  const extra = over[1] + total(more.subarray(2));
  const pairs = rate ** 2 * shutdown.moment(2) + total(more.map((chance, k) => 2 * (k - 1) * chance));
  const counts = (maxLength: number): Counts => {
    const size = Math.max(maxLength, reached.length);
    const during = countsDuring(shutdown.pieces(), rate, size, limit);
    const tail = tailSums(during);
    const from = (k: number): number => reached[k] ?? tail.atLeast[k] ?? 0;
    const massAt = (k: number): number => (k < reached.length ? Math.max(0, from(k) - from(k + 1)) : during.masses[k]);
    const masses = Float64Array.from({ length: Math.max(reached.length, during.masses.length) }, (_, k) => massAt(k));
    const all = tailSums({ ...during, masses });
    return {
      masses: masses.subarray(0, maxLength),
      beyond: all.atLeast[maxLength] ?? 0,
      excess: all.over[maxLength] ?? 0,
    };
  };
  return { accumulated: { mean: 1 + extra, extra, pairs, counts }, timesOff: scaled(more.subarray(1), 1 / rate) };
}

/** Entry k is the chance that the k-th arrival comes before the switch-on: before the timer ends, or the shutdown. */
function reachedBeforeOn(
  { n = Infinity, t }: Pick<Activation, "n" | "t">,
  shutdown: RandomTime,
  rate: number,
  limit: WorkLimit,
): Float64Array {
  if (t === undefined) {
    limit.hold(20 * n, "listing the customers that accumulate");
    return new Float64Array(n + 1).fill(1);
  }
  const inTime = allCountsDuring([{ weight: 1, shift: t }], rate, 1e-280, limit);
  const length = Math.min(n, inTime.length + 1) + 1;
  const { atLeast } = tailSums(truncated(inTime));
  const late = tailSums(countsDuring(overrun(shutdown, t, limit), rate, length, limit)).atLeast.fill(0, 0, 2);
  const overdue = convolve(inTime, late, limit, length);
  return Float64Array.from({ length }, (_, k) => (k < 2 ? 1 : (atLeast[k - 1] ?? 0) + (overdue[k] ?? 0)));
}

/** The time by which the shutdown outlasts `timer`, where it does. */
function overrun(shutdown: RandomTime, timer: number, limit: WorkLimit): Piece[] {
  return shutdown.pieces().flatMap(({ weight, shift, core }): Piece[] => {
    const spent = timer - shift;
    if (spent <= 0) return [{ weight, shift: -spent, core }];
    if (!core) return [];
    if (core.dist === "uniform") {
      const max = core.max - spent;
      return max > 0 ? [{ weight: (weight * max) / core.max, shift: 0, core: { ...core, max } }] : [];
    }
    if (core.dist !== "gamma" || !Number.isInteger(core.shape))
      throw new Unsolved(
        "a timer that can run out during a time that is not discrete, uniform or Erlang has no exact method",
      );
    const phase = core.mean / core.shape;
    const done = allCountsDuring([{ weight: 1, shift: spent }], 1 / phase, 1e-280, limit).slice(0, core.shape);
    return Array.from(done, (chance, k) => ({
      weight: weight * chance,
      shift: 0,
      core: { dist: "gamma", shape: core.shape - k, mean: (core.shape - k) * phase },
    }));
  });
}
