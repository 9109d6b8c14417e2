import { lazy } from "../../../numerics/lazy.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded, weightedSum } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { COSTS } from "../costs.js";
import { markovianArrivals } from "../markov/phases/arrivals.js";
import { constantPoissonRate, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { indicatorLaw, scaledLaw } from "../shared/real-laws.js";
import { uniformiseMap } from "./counts.js";
import { MapQueue } from "./queue.js";

const MOST_PHASES = 500;
/** Up to so many phases of service the chain of the phases comes first: it has the laws of more measures. */
const FEW_PHASES = 30;

export const mapGi1: Solver<EventModel> = {
  method: "MAP/GI/1 at the starts of services",
  accepts: ["renewal", "modulated", "classes", SIZE_BLIND],
  solve(model, limit) {
    if (constantPoissonRate(model)) return undefined;
    const [source, service, rate] = [markovianArrivals(model), serviceTimeOf(model), arrivalRate(model)];
    if (!source || !service || rate === 0 || source.silent.length > MOST_PHASES) return undefined;
    const queue = lazy(() => new MapQueue(uniformiseMap(source), rate, service, limit));
    const cost = (service.work.phaseType()?.length ?? 0) > FEW_PHASES ? COSTS.beforePhaseChain : COSTS.afterPhaseChain;
    return solutionOf(model, cost, resultsOf(queue, rate, service));
  },
};

function resultsOf(queue: () => MapQueue, rate: number, service: RandomTime): NamedResults {
  const load = rate * service.mean;
  const meanWait = lazy((): Value => weightedSum([[1 / rate, queue().present(1).mean()]]));
  const isConstant = service.variance === 0;
  const wait = lazy(() => queue().waitBehindConstants(meanWait));
  const cycle = (): number => 1 / queue().emptyings;
  return {
    accuracy: 1e-8,
    laws: {
      system: () => queue().present(0),
      queue: () => queue().present(1),
      found: () => queue().found(),
      serving: () => indicatorLaw(1 - load, load),
      wait: isConstant && wait,
      delay: isConstant && (() => scaledLaw(wait(), 1, service.mean)),
      workFound: isConstant && (() => scaledLaw(wait(), service.speed)),
    },
    means: {
      wait: meanWait,
      delay: () =>
        weightedSum([
          [1, meanWait()],
          [1, rounded(service.mean)],
        ]),
      idlePeriod: () => (1 - load) * cycle(),
      emptyPeriod: () => (1 - load) * cycle(),
      busyPeriod: () => load * cycle(),
      cycle,
    },
    scalars: { asleep: () => 1 - load },
  };
}
