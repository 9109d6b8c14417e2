/**
 * Poisson arrivals at a batch server with unlimited room (Neuts 1967). While full batches are waiting, the queue at the
 * ends of services is a random walk, so its ladder heights reduce the chain to the states below one full batch.
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { fromRows } from "../../../numerics/matrix.js";
import { mix, pmfMoment, proportions, scaled, total, trim } from "../../../numerics/pmf/index.js";
import { fallThrough, ladders } from "../../../numerics/structured/scalar-walk.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { solutionOf } from "../../shared/solution.js";
import type { Solver } from "../../solver.js";
import { type EmbeddedChain, type EmbeddedRules, embeddedResults } from "../mg1/embedded-chain.js";
import { embeddedRules, servicesOf } from "../mg1/embedded-rules.js";
import { allCountsDuring, timeAtCounts, truncated } from "../shared/counts.js";
import type { RandomTime } from "../shared/random-time.js";

const WHAT = "the batch server's queue";
const CUT_OFF = 1e-30;

export const bulkService: Solver<EventModel> = {
  method: "ladder heights at the ends of batches",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "batch", "timeByBatchSize", "batchTimeout"],
  solve(model, limit) {
    const rules = model.server.batch && embeddedRules(model);
    const rate = rules?.constantRate;
    if (!rules || !rate) return undefined;
    const epochs = lazy(() => solveEpochs(servicesOf(model), rate, rules, limit));
    return solutionOf(model, 1e5, embeddedResults(epochs, rules));
  },
};

function solveEpochs(
  services: (size: number) => RandomTime,
  rate: number,
  rules: EmbeddedRules,
  limit: WorkLimit,
): EmbeddedChain {
  const { cutOff, during, timeDuring } = arrivalsOf(services, rate, rules.maxBatch, limit);
  const next = (left: number): Float64Array => during(Math.max(left, rules.startsAt(left)));
  const { law, floor } = bulkWalk(during(rules.maxBatch), rules.maxBatch, next, cutOff, limit);
  return { left: law, timeDuring, floor };
}

/** The Poisson arrivals during a service, by the number that waited for it. Sizes with one time share their arrays. */
export function arrivalsOf(
  services: (size: number) => RandomTime,
  rate: number,
  most: number,
  limit: WorkLimit,
): Pick<EmbeddedChain, "timeDuring"> & { cutOff: number; during(start: number): Float64Array } {
  const cutOff = Math.max(CUT_OFF, services(most).cutOff);
  const counts = lazyBy((service: RandomTime) =>
    allCountsDuring(service.pieces(), rate, Math.max(cutOff, service.cutOff), limit),
  );
  const times = lazyBy((service: RandomTime) => timeAtCounts(truncated(counts(service), Infinity), rate).masses);
  const serviceAt = (start: number): RandomTime => services(Math.min(start, most));
  return { cutOff, during: (start) => counts(serviceAt(start)), timeDuring: (start) => times(serviceAt(start)) };
}

/** The steady state of a level that from `most` on loses so many and gains `arriving`, and below has the law `next`. */
export function bulkWalk(
  arriving: Float64Array,
  most: number,
  next: (level: number) => Float64Array,
  cutOff: number,
  limit: WorkLimit,
): { law: Float64Array; floor: number } {
  limit.hold(4 * most * most, WHAT);
  const full = mix([arriving, new Float64Array(most + 2)], [1, 0]);
  const { rise, fall } = ladders(full.slice(most), trim(full.slice(0, most + 1).reverse()), limit);
  const leaves = total(fall);
  const drift = most - pmfMoment(full);
  if (!(Math.abs(drift / pmfMoment(fall) + total(rise) - 1) <= 1e-10)) throw new Unsolved(`${WHAT} did not settle`);

  // Entries from `most` on count the record lows of the walk; those below are the law of where it comes down.
  const falls = fromRows([scaled(fall.slice(1).reverse(), 1 / leaves)]);
  const descent = lazyBy((law: Float64Array) => fallThrough(law.slice(), falls, most, limit));
  const rows = Array.from({ length: most }, (_, level) => descent(next(level)));
  const below = longRun(
    fromRows(rows.map((row) => mix([row.subarray(0, most), new Float64Array(most)], [1, 0]))),
    limit,
  );
  const lows = mix(rows, below);
  const levels = Array.from(below);
  const enough = (cutOff * drift) / pmfMoment(fall);
  for (let level = most, last = level; level < lows.length || level - last < rise.length; level++) {
    const reach = Math.min(level - most, rise.length - 1);
    // The time averages cost as much again.
    limit.spend(reach + full.length + 100, WHAT);
    limit.hold(10 * level, WHAT);
    let visits = (lows[level] ?? 0) / leaves;
    for (let n = reach; n > 0; n--) visits += rise[n] * levels[level - n];
    levels.push(visits);
    if (visits > enough) last = level;
  }
  return { law: proportions(Float64Array.from(levels)), floor: (cutOff * levels.length) / Math.min(1, drift) };
}
