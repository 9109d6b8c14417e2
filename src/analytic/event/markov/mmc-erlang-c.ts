/** M/M/c in closed form, which costs the same at any load. */

import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, mixtureLaw, pmfLaw, tailLaw } from "../../shared/laws.js";
import { rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { constantPoissonRate } from "../shared/inputs.js";
import { twoPhaseLaw } from "../shared/real-laws.js";
import { stationaryLaw } from "./birth-death-process.js";
import { birthDeathRates } from "./mmck-erlang-a-engset.js";
import { type MarkovResults, markovSolution } from "./results.js";
import { TINY } from "./stage-counts.js";

export const erlangDelay: Solver<EventModel> = {
  method: "Erlang C formula",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers", "collisions"],
  solve(model, limit) {
    const { queue, server } = model;
    const rate = constantPoissonRate(model);
    if (rate === undefined) return undefined;
    const serviceRate = birthDeathRates(model)?.completions(1);
    if (!serviceRate || !(rate < server.count * serviceRate)) return undefined;
    const results = resultsOf(rate, serviceRate, server.count, limit);
    const solution = markovSolution(model, 20, results);
    const meanWait = () => solution.moment?.({ key: "wait", name: "wait", integerValued: false }, "mean");
    const shares = queue.discipline === "priority" ? model.classes?.shares : undefined;
    const load = rate / (server.count * serviceRate);
    return {
      ...solution,
      moment(quantity, which) {
        const { name, phase, class: rank } = quantity;
        const isMeanTime = which === "mean" && !phase && (name === "wait" || name === "delay");
        const wait = isMeanTime && shares && rank !== undefined && shares[rank] > 0 && meanWait();
        if (!wait) return solution.moment?.(quantity, which);
        // Cobham (1954): only the classes down to its own hold a customer up, and those above it also overtake.
        const [above, own] = [rank, rank + 1].map((classes) => 1 - load * total(shares.slice(0, classes)));
        return weightedSum([
          [(1 - load) / (above * own), wait],
          [Number(name === "delay"), rounded(1 / serviceRate)],
        ]);
      },
    };
  },
};

function resultsOf(rate: number, serviceRate: number, servers: number, limit: WorkLimit): MarkovResults {
  const spare = servers * serviceRate - rate;
  const slack = spare / (servers * serviceRate);
  /** The load is known to one rounding, which the division by 1 - load magnifies. */
  const near = (value: number): Value => ({ value, error: value * (1e-11 + 1e-14 / slack) + TINY });
  const parts = lazy(() => {
    const { shares } = stationaryLaw(
      { birth: (present) => (present < servers ? rate : 0), death: (present) => present * serviceRate },
      limit,
    );
    const below = shares.subarray(0, servers);
    const [some, none] = [total(below), (shares[servers] ?? 0) / slack];
    return { free: some / (some + none), full: none / (some + none), below: below.map((share) => share / some) };
  });
  const either = (ifFree: Law, ifFull: Law): Law =>
    mixtureLaw([
      [parts().free, ifFree],
      [parts().full, ifFull],
    ]);
  const present = (ifFull: Law): Law =>
    either(pmfLaw(parts().below, { relativeError: 1e-10, absoluteError: TINY, max: servers - 1 }), ifFull);
  const logLoad = slack < 0.5 ? Math.log1p(-slack) : Math.log(rate / (servers * serviceRate));
  const geometric = (min: number): Law =>
    tailLaw({
      min,
      tail: (count) => near(Math.exp((Math.floor(count) - min + 1) * logLoad)),
      cdf: (count) => near(-Math.expm1((Math.floor(count) - min + 1) * logLoad)),
      mass: (count) => near(slack * Math.exp((count - min) * logLoad)),
      mean: () => near(min + rate / spare),
      variance: () => near(rate / spare / slack),
    });
  const exponential = (decay: number): Law =>
    tailLaw({
      tail: (time) => near(Math.exp(-decay * time)),
      cdf: (time) => near(-Math.expm1(-decay * time)),
      mean: () => near(1 / decay),
      variance: () => near(1 / decay ** 2),
    });
  const laws: Record<string, () => Law> = {
    system: () => present(geometric(servers)),
    found: () => present(geometric(servers)),
    serving: () => present(constantLaw(servers)),
    queue: () => either(constantLaw(0), geometric(0)),
    wait: () => either(constantLaw(0), exponential(spare)),
    delay: () => either(exponential(serviceRate), twoPhaseLaw(spare, serviceRate, near)),
  };
  const asleep = (): number => parts().free * parts().below[0];
  return { laws, traffic: () => ({ offered: rate, served: rate, busy: rate / serviceRate, asleep: asleep() }) };
}
