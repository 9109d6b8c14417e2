/**
 * Queues whose number present is a birth-death process: M/M/1/K and M/M/c/K, Erlang A (M/M/c+M), the machine-repair
 * model, balking and state-dependent rates. Where nobody waits, only the mean service time matters (Kelly 1979, chapter
 * 3), which adds Erlang B (M/G/c/c), Engset, M/G/∞ and processor sharing (M/G/1-PS).
 */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazy } from "../../../numerics/lazy.js";
import { capped, proportions, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import type { Law, Solver } from "../../solver.js";
import { constantSpeed, exponentialRate, maxInService, nobodyWaits, renegingRate } from "../shared/inputs.js";
import { bySystem, offeredRate } from "../shared/rates.js";
import { erlangLaw } from "../shared/real-laws.js";
import { type BirthDeath, stationaryLaw } from "./birth-death-process.js";
import { countLaw, type MarkovResults, markovSolution } from "./results.js";
import { stagesAndServiceLaw, stagesLaw, waitingStages } from "./stages.js";

export interface QueueRates extends BirthDeath {
  readonly offered: (present: number) => number;
  /** The chance that an attempt is admitted. */
  readonly admission: (present: number) => number;
  readonly completions: (present: number) => number;
  readonly reneging: number;
  readonly work: DistributionSpec;
}

export const birthDeath: Solver<EventModel> = {
  method: "birth-death process",
  accepts: [
    ["poisson", "rateBySystem", "renewal", "finite", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "patience"],
    ["servers", "unlimitedServers", "speedBySystem", "collisions"],
  ],
  solve(model, limit) {
    const rates = birthDeathRates(model);
    return rates && markovSolution(model, 100, resultsOf(model, rates, limit));
  },
};

/** For a model that `birthDeath` accepts. Undefined unless its times make `system` a birth-death process. */
export function birthDeathRates(model: EventModel): QueueRates | undefined {
  const { arrivals, queue, server } = model;
  const work = server.time;
  if (work.dist === "varying") return undefined;
  // Only the mean of a source's idle time matters (Cohen 1957), unless its atoms let the sources keep in step.
  if (arrivals.process === "finite" && !hasDensity(arrivals.idle)) return undefined;
  const [attempts, reneging, meanWork] = [offeredRate(model), renegingRate(model), distribution(work).mean];
  const speed = bySystem(server.speed);
  const insensitive = nobodyWaits(model) && meanWork > 0 && speed(1) > 0;
  if (!attempts || reneging === undefined || !(insensitive || exponentialRate(work))) return undefined;
  const join = bySystem(queue.join ?? 1);
  const servers = maxInService(model);
  const capacity = servers + (queue.capacity ?? Infinity);
  const offered = (present: number): number => attempts(present, Math.min(present, servers));
  const admission = (present: number): number => (present < capacity ? Math.min(1, join(present)) : 0);
  const completions = (present: number): number =>
    present === 0 ? 0 : (Math.min(present, server.count) * speed(present)) / meanWork;
  return {
    offered,
    admission,
    completions,
    reneging,
    work,
    birth: (present) => offered(present) * admission(present),
    death: (present) => completions(present) + Math.max(0, present - servers) * reneging,
  };
}

function hasDensity(spec: DistributionSpec): boolean {
  if (spec.dist === "mixture") return spec.of.every(hasDensity);
  return ["exponential", "gamma", "lognormal", "uniform"].includes(spec.dist);
}

function resultsOf(model: EventModel, rates: QueueRates, limit: WorkLimit): MarkovResults {
  const servers = maxInService(model);
  const steady = lazy(() => stationaryLaw(rates, limit));
  /** The long-run mean of `weight`, split by `group`. Both are functions of the number present. */
  const split = (group: (present: number) => number, weight: (present: number) => number = () => 1): Float64Array => {
    const { shares } = steady();
    const parts = new Float64Array(group(shares.length - 1) + 1);
    for (let present = shares.length - 1; present >= 0; present--)
      if (shares[present] > 0) parts[group(present)] += shares[present] * weight(present);
    return parts;
  };
  const mean = (weight: (present: number) => number): number => split(() => 0, weight)[0];
  const waiting = (present: number): number => Math.max(0, present - servers);
  const traffic = lazy(() => ({
    offered: mean(rates.offered),
    blocked: mean((present) => rates.offered(present) * (1 - rates.admission(present))),
    abandoned: rates.reneging * mean(waiting),
    served: mean(rates.completions),
    busy: mean((present) => Math.min(present, model.server.count)),
    asleep: steady().shares[0],
    cutOff: steady().cutOff,
  }));
  const found = lazy(() => proportions(split((present) => present, rates.offered)));

  const workRate = exponentialRate(rates.work);
  const serviceRate = (workRate ?? 0) * (constantSpeed(model) ?? 0);
  const stages = lazy(() => {
    const admitted = split((present) => waiting(present + 1), rates.birth);
    return waitingStages(admitted, servers * serviceRate, rates.reneging, steady().cutOff);
  });
  const workOf = (weights: Float64Array): Law | undefined =>
    workRate && model.server.speed === 1
      ? stagesLaw({ weights, rate: workRate, growth: 0, cutOff: steady().cutOff }, limit)
      : undefined;
  const counted = (name: string, shares: Float64Array): Law => countLaw(model, name, shares, steady().cutOff);
  const memoryless = model.arrivals.process !== "finite" || exponentialRate(model.arrivals.idle) !== undefined;
  const emptyPeriod = (): Law | undefined =>
    memoryless && steady().shares[0] > 0 ? erlangLaw(1, rates.birth(0)) : undefined;
  const laws: Record<string, () => Law | undefined> = {
    system: () => counted("system", steady().shares),
    queue: () => counted("queue", split(waiting)),
    serving: () => counted("serving", capped(steady().shares, servers)),
    found: () => counted("found", found()),
    wait: () => (serviceRate ? stagesLaw(stages(), limit) : undefined),
    delay: () => (serviceRate ? stagesAndServiceLaw(stages(), serviceRate, limit) : undefined),
    work: () => workOf(steady().shares),
    workFound: () => workOf(found()),
    idlePeriod: emptyPeriod,
    emptyPeriod,
  };
  /** The mean time per cycle in states of this total probability. It fails if services of length 0 make cycles too. */
  const period = (share: number): number | undefined => {
    const { shares } = steady();
    if (shares[0] < 1e-290 || distribution(rates.work).mass(0) > 0) return undefined;
    return share / (shares[0] * rates.birth(0));
  };
  const means = { cycle: () => period(1), busyPeriod: () => period(total(steady().shares.subarray(1))) };
  return { laws, means, traffic };
}
