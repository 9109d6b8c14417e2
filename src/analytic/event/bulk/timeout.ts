/**
 * Poisson arrivals at a batch server with a timeout, where a full batch always takes at least as long as the timeout.
 * The customers that such a batch leaves behind are overdue at its end, so the server can wait for more customers only
 * after a start that empties the queue.
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { convolve, mix, shiftPmf, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { Batch, EventModel } from "../../../scenario/model/model.js";
import { solutionOf } from "../../shared/solution.js";
import type { Solver } from "../../solver.js";
import { type EmbeddedChain, embeddedResults } from "../mg1/embedded-chain.js";
import { embeddedRules, servicesOf } from "../mg1/embedded-rules.js";
import { accumulation } from "../mg1/vacations.js";
import type { RandomTime } from "../shared/random-time.js";
import { arrivalsOf, bulkQueue } from "./index.js";

/** The absolute error of the probabilities of the sizes below the threshold, which are computed as differences. */
const ROUNDING = 1e-14;

export const bulkWithTimeout: Solver<EventModel> = {
  method: "ladder heights at the starts of batches",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "batch", "timeByBatchSize", "batchTimeout"],
  solve(model, limit) {
    const { batch } = model.server;
    if (!batch?.timeout) return undefined;
    const rules = embeddedRules({ ...model, server: { ...model.server, batch: { ...batch, timeout: undefined } } });
    const rate = rules?.constantRate;
    if (!rules || !rate) return undefined;
    const services = servicesOf(model);
    const { work, speed } = services(batch.max);
    if (batch.threshold > 1 && work.min / speed < batch.timeout)
      return "a batch timeout is solved only if a full batch always takes at least as long";
    const { laws, means, ...results } = embeddedResults(
      lazy(() => solveEmbeddedChain(batch, services, rate, limit)),
      rules,
    );
    // These periods would assume an idle period after every service that leaves fewer than the threshold.
    return solutionOf(model, 1e5, {
      ...results,
      laws: { ...laws, idlePeriod: false },
      means: { ...means, idlePeriod: false, busyPeriod: false },
    });
  },
};

function solveEmbeddedChain(
  { max, threshold, timeout }: Batch,
  services: (size: number) => RandomTime,
  rate: number,
  limit: WorkLimit,
): EmbeddedChain {
  const { cutOff, during, timeDuring } = arrivalsOf(services, rate, max, limit);
  // The chain's level is the number waiting just before a start, less one.
  const afterEmptying = lazyBy((size: number) => {
    const { accumulated, timesOff } = accumulation({ n: threshold, t: timeout }, services(size), rate, limit);
    return { next: trim(accumulated.counts(during(size).length + threshold + 1).masses.slice(1), cutOff), timesOff };
  }, services);
  const { law, floor } = bulkQueue(during(max), max, (level) => afterEmptying(level + 1).next, cutOff, limit);
  const sizes = Array.from({ length: max }, (_, level) => level + 1);
  const idle = new Float64Array(threshold);
  for (const size of sizes) addScaled(idle, afterEmptying(size).timesOff, law[size - 1]);
  const left = mix(
    [...sizes.map(during), convolve(shiftPmf(law.slice(max), 1), during(max), limit)],
    [...law.subarray(0, max), 1],
  );
  return { left, timeDuring, timed: { starts: shiftPmf(law, 1), idle }, floor: floor + ROUNDING };
}
