/** M/M/1 and M/M/c (Erlang C, the delay system) in closed form, at a cost that does not depend on the load. */

import { lazy } from "../../../numerics/lazy.js";
import { scaled, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { constantPoissonRate, exponentialServiceRate } from "../shared/inputs.js";
import { TINY } from "../shared/real-laws.js";
import { geometricQueueLaws } from "../shared/results.js";
import { erlangLossLaw } from "./birth-death-process.js";
import { type MarkovResults, markovSolution } from "./results.js";

export const erlangDelay: Solver<EventModel> = {
  method: "Erlang C formula",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers", "collisions"],
  solve(model, limit) {
    const { server } = model;
    const [rate, serviceRate] = [constantPoissonRate(model), exponentialServiceRate(model)];
    if (!rate || !(rate < server.count * serviceRate)) return undefined;
    return markovSolution(model, 20, resultsOf(rate, serviceRate, server.count, limit));
  },
};

function resultsOf(rate: number, serviceRate: number, servers: number, limit: WorkLimit): MarkovResults {
  const slack = (servers * serviceRate - rate) / (servers * serviceRate);
  const decay = slack < 0.5 ? -Math.log1p(-slack) : Math.log((servers * serviceRate) / rate);
  const queue = lazy(() => {
    const shares = erlangLossLaw(rate, serviceRate, servers, limit);
    const [below, full] = [shares.subarray(0, servers), (shares[servers] ?? 0) / slack];
    const sum = total(below) + full;
    const system = { below: scaled(below, 1 / sum), full: full / sum };
    // Poisson arrivals see time averages.
    return { system, found: system, decay };
  });
  // The load is known to one rounding, which the division by 1 - load magnifies.
  const withError = (value: number): Value => rounded(value, 1e-11 + 1e-14 / slack, TINY);
  return {
    laws: geometricQueueLaws(queue, servers, serviceRate, withError),
    traffic: () => ({ offered: rate, served: rate, busy: rate / serviceRate, asleep: queue().system.below[0] }),
  };
}
