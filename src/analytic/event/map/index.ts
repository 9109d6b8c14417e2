/** MAP/GI/1, which includes MMPP/GI/1 and PH/GI/1: a Markovian arrival process at one server with any service time. */

import { lazy } from "../../../numerics/lazy.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { scaledLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded, weightedSum } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { PHASE_CHAIN_COST } from "../costs.js";
import { markovianArrivals } from "../markov/phases/arrivals.js";
import { constantPoissonRate, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { singleServerResults } from "../shared/results.js";
import { uniformiseMap } from "./counts.js";
import { MapQueue } from "./queue.js";

const MAX_PHASES = 500;
/** With at most this many phases of service the Markov chain of the phases is asked first, since it gives more laws. */
const FEW_PHASES = 30;

export const mapGi1: Solver<EventModel> = {
  method: "MAP/GI/1 at the starts of services",
  accepts: ["renewal", "modulated", "classes", SIZE_BLIND],
  solve(model, limit) {
    if (constantPoissonRate(model)) return undefined;
    const [source, service, rate] = [markovianArrivals(model), serviceTimeOf(model), arrivalRate(model)];
    if (!source || !service || rate === 0 || source.silent.length > MAX_PHASES) return undefined;
    const queue = lazy(() => new MapQueue(uniformiseMap(source), rate, service, limit));
    const cost = (service.work.phaseType()?.length ?? 0) > FEW_PHASES ? PHASE_CHAIN_COST / 2 : 2 * PHASE_CHAIN_COST;
    return solutionOf(model, cost, resultsOf(queue, rate, service));
  },
};

function resultsOf(queue: () => MapQueue, rate: number, service: RandomTime): NamedResults {
  const meanWait = lazy((): Value => weightedSum([[1 / rate, queue().present(1).mean()]]));
  const isConstant = service.variance === 0;
  const wait = lazy(() => queue().waitBehindConstants(meanWait));
  return singleServerResults(rate, rate * service.mean, () => 1 / queue().emptyings, {
    accuracy: 1e-8,
    laws: {
      system: () => queue().present(0),
      queue: () => queue().present(1),
      found: () => queue().found(),
      wait: isConstant && wait,
      delay: isConstant && (() => scaledLaw(wait(), 1, service.mean)),
      workFound: isConstant && (() => scaledLaw(wait(), service.speed)),
    },
    means: { wait: meanWait },
    little: { gives: "times", throughput: () => rounded(rate) },
  });
}
