/**
 * The M/G(a,b)/1 queue: Poisson arrivals at a batch server with unlimited capacity (Neuts 1967). The queue at the ends
 * of services is an M/G/1-type chain, whose boundary levels are those below one full batch.
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { fromRows } from "../../../numerics/matrix.js";
import { pmfMoment } from "../../../numerics/pmf/index.js";
import { firstTerms, lengthWithin } from "../../../numerics/structured/geometric-tail.js";
import { stationaryLevels } from "../../../numerics/structured/mg1-type.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { solutionOf } from "../../shared/solution.js";
import type { Solver } from "../../solver.js";
import { type EmbeddedChain, embeddedResults } from "../mg1/embedded-chain.js";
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
    const chain = lazy((): EmbeddedChain => {
      const { cutOff, during, timeDuring } = arrivalsOf(servicesOf(model), rate, rules.maxBatch, limit);
      const next = (left: number): Float64Array => during(Math.max(left, rules.startsAt(left)));
      const { law, floor } = bulkQueue(during(rules.maxBatch), rules.maxBatch, next, cutOff, limit);
      return { left: law, timeDuring, floor };
    });
    return solutionOf(model, 1e5, embeddedResults(chain, rules));
  },
};

/** The Poisson arrivals during a service, given the queue at its start. Sizes with equal times share their arrays. */
export function arrivalsOf(
  services: (size: number) => RandomTime,
  rate: number,
  maxBatch: number,
  limit: WorkLimit,
): Pick<EmbeddedChain, "timeDuring"> & { cutOff: number; during(start: number): Float64Array } {
  const cutOff = Math.max(CUT_OFF, services(maxBatch).cutOff);
  const counts = lazyBy((service: RandomTime) =>
    allCountsDuring(service.pieces(), rate, Math.max(cutOff, service.cutOff), limit),
  );
  const times = lazyBy((service: RandomTime) => timeAtCounts(truncated(counts(service), Infinity), rate).masses);
  const serviceAt = (start: number): RandomTime => services(Math.min(start, maxBatch));
  return { cutOff, during: (start) => counts(serviceAt(start)), timeDuring: (start) => times(serviceAt(start)) };
}

/**
 * The stationary pmf of a queue that, from `maxBatch` on, loses `maxBatch` and gains `arriving` in each step.
 * Below that, `next` gives the pmf of its next length. `floor` bounds the absolute error of a probability.
 */
export function bulkQueue(
  arriving: Float64Array,
  maxBatch: number,
  next: (level: number) => Float64Array,
  cutOff: number,
  limit: WorkLimit,
): { law: Float64Array; floor: number } {
  const windowOf = lazyBy((masses: Float64Array) => ({ first: 0, masses }));
  const boundary = { size: maxBatch, movesFrom: (level: number) => windowOf(next(level)) };
  const levels = stationaryLevels({ steps: fromRows([arriving]), down: maxBatch, boundary }, cutOff, limit);
  const length = lengthWithin(levels, cutOff);
  // This is the work of the time averages that are taken from the pmf.
  limit.spend(length * arriving.length, WHAT);
  const floor = (cutOff * (length + arriving.length)) / Math.min(1, maxBatch - pmfMoment(arriving));
  return { law: firstTerms(levels, length, limit), floor };
}
