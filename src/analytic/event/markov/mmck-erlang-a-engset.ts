/**
 * Queues whose number present is a birth-death process: M/M/1/K and M/M/c/K, Erlang A (M/M/c+M), the machine-repair
 * model, balking and state-dependent rates. Where nobody waits, only the mean service time matters (Kelly 1979, chapter
 * 3), which adds Erlang B (M/G/c/c), Engset, M/G/∞ and processor sharing (M/G/c-PS).
 */

import { type Distribution, distribution } from "../../../distributions/index.js";
import { hasDensity } from "../../../distributions/spec.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { capped, proportions, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { eventRate } from "../../../scenario/model/arrival-rate.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import type { Approximator, Law, Solver } from "../../solver.js";
import { constantSpeed, exponentialRate, maxInService, nobodyWaits, renegingRate, roomOf } from "../shared/inputs.js";
import { bySystem, type OfferedRate, offeredRate } from "../shared/rates.js";
import { erlangLaw } from "../shared/real-laws.js";
import { stationaryLaw } from "./birth-death-process.js";
import { erlangB } from "./erlang-formulas.js";
import { countLaw, type MarkovResults, markovSolution } from "./results.js";
import { exponentialServiceLaws } from "./stages.js";

export const birthDeath: Solver<EventModel> = {
  method: "birth-death process",
  accepts: [
    ["poisson", "rateBySystem", "renewal", "finite", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "patience"],
    ["servers", "unlimitedServers", "speedBySystem", "collisions"],
  ],
  solve(model, limit) {
    const [attempts, work] = [offeredRate(model), birthDeathWork(model)];
    return attempts && work && markovSolution(model, 100, resultsOf(model, attempts, work, limit));
  },
};

/** Erlang B as an upper bound on the loss of Engset's system, in which the busy sources make no calls. */
export const engsetBound: Approximator<EventModel> = {
  accepts: ["finite", "classes", SIZE_BLIND, "capacity", "patience", "servers"],
  approximate(model) {
    const [work, speed] = [birthDeathWork(model), constantSpeed(model)];
    if (model.queue.capacity !== 0 || !work || !speed) return undefined;
    const value = erlangB(model.server.count, (eventRate(model.arrivals) * work.mean) / speed);
    return (measure) =>
      measure.type === "scalar" && ["loss", "blocking"].includes(measure.scalar.name)
        ? [{ value, kind: "upper-bound", method: "Erlang B with every source idle" }]
        : [];
  },
};

/** The work of a service, if the laws of service, patience and idle time allow a birth-death process. */
function birthDeathWork(model: EventModel): Distribution | undefined {
  const { arrivals, server } = model;
  if (server.time.dist === "varying" || renegingRate(model) === undefined) return undefined;
  // Only the mean of a source's idle time matters (Cohen 1957), unless its atoms let the sources keep in step.
  if (arrivals.process === "finite" && !hasDensity(arrivals.idle)) return undefined;
  const work = distribution(common(server.time));
  const insensitive = nobodyWaits(model) && work.mean > 0 && bySystem(server.speed)(1) > 0;
  return insensitive || exponentialRate(common(server.time)) ? work : undefined;
}

function resultsOf(model: EventModel, attempts: OfferedRate, work: Distribution, limit: WorkLimit): MarkovResults {
  const { queue, server } = model;
  const [speed, join] = [bySystem(server.speed), bySystem(common(queue.join ?? 1))];
  const [servers, reneging] = [maxInService(model), renegingRate(model) ?? 0];
  const capacity = roomOf(model);
  const waiting = (present: number): number => Math.max(0, present - servers);
  const offered = (present: number): number => attempts(present, Math.min(present, servers));
  const admission = (present: number): number => (present < capacity ? Math.min(1, join(present)) : 0);
  const completions = (present: number): number =>
    present === 0 ? 0 : (Math.min(present, server.count) * speed(present)) / work.mean;
  const birth = (present: number): number => offered(present) * admission(present);
  const death = (present: number): number => completions(present) + waiting(present) * reneging;
  const steady = lazy(() => stationaryLaw({ birth, death }, limit));

  /** The long-run mean of `weight`, split by `group`. Both are functions of the number present. */
  const split = (group: (present: number) => number, weight: (present: number) => number = () => 1): Float64Array => {
    const { shares } = steady();
    const parts = new Float64Array(group(shares.length - 1) + 1);
    for (let present = shares.length - 1; present >= 0; present--)
      if (shares[present] > 0) parts[group(present)] += shares[present] * weight(present);
    return parts;
  };
  const mean = (weight: (present: number) => number): number => split(() => 0, weight)[0];
  const traffic = lazy(() => ({
    offered: mean(offered),
    blocked: mean((present) => offered(present) * (1 - admission(present))),
    abandoned: reneging * mean(waiting),
    served: mean(completions),
    busy: mean((present) => Math.min(present, server.count)),
    asleep: steady().shares[0],
    cutOff: steady().cutOff,
  }));
  const seenAt = (rate: (present: number) => number): Float64Array => proportions(split((present) => present, rate));
  const weights = lazyBy((name: string) =>
    name === "system" ? steady().shares : seenAt(name === "found" ? offered : birth),
  );
  const counted = (name: string, shares: Float64Array): Law => countLaw(model, name, shares, steady().cutOff);
  const memoryless = model.arrivals.process !== "finite" || exponentialRate(model.arrivals.idle) !== undefined;
  const emptyPeriod = (): Law | undefined =>
    memoryless && steady().shares[0] > 0 ? erlangLaw(1, birth(0)) : undefined;
  const laws = {
    system: () => counted("system", steady().shares),
    queue: () => counted("queue", split(waiting)),
    serving: () => counted("serving", capped(steady().shares, servers)),
    found: () => counted("found", weights("found")),
    ...exponentialServiceLaws(model, weights, () => steady().cutOff, limit),
    idlePeriod: emptyPeriod,
    emptyPeriod,
  };
  /** The mean time per cycle in states of this total probability. It fails if services of length 0 make cycles too. */
  const period = (share: number): number | undefined => {
    const { shares } = steady();
    if (shares[0] < 1e-290 || work.mass(0) > 0) return undefined;
    return share / (shares[0] * birth(0));
  };
  const means = { cycle: () => period(1), busyPeriod: () => period(total(steady().shares.subarray(1))) };
  return { laws, means, traffic };
}
