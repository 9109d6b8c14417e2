/** Any event model whose times are all of phase type (MAP/PH/c/K and its variants), as one Markov chain. */

import { distribution } from "../../../../distributions/index.js";
import { lazy, lazyBy } from "../../../../numerics/lazy.js";
import { proportions } from "../../../../numerics/pmf/index.js";
import { WorkLimit } from "../../../../numerics/work-limit.js";
import { common } from "../../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { refinedSolution } from "../../../shared/accuracy.js";
import { numberOfCounts } from "../../../shared/phase-type/counts.js";
import type { Law, Solver, Value } from "../../../solver.js";
import { PHASE_CHAIN_COST } from "../../costs.js";
import { exponentialRate, maxInService, renegingRate } from "../../shared/inputs.js";
import { countLaw, type MarkovResults, markovSolution } from "../results.js";
import { exponentialServiceLaws } from "../stages.js";
import { type MarkovianArrivals, markovianArrivals } from "./arrivals.js";
import { type CountedQuantity, stationMarginals } from "./marginals.js";
import { PERIOD_CONDITIONS, Period } from "./periods.js";
import { repeatingLongRun } from "./repeating.js";
import { StationRules } from "./station.js";
import { type TaggedTime, taggedTimeLaw } from "./tagged.js";
import { truncatedAt, truncatedLongRun } from "./truncation.js";

/** The truncation tolerances. A smaller one is used only for a figure that needs it. */
const CUT_OFFS = [1e-19, 1e-45, 1e-280];
/** The work that listing states may take, at each tolerance. */
const LISTING = 6e9;
const MOST_PHASES = 2000;

export const phaseChain: Solver<EventModel> = {
  method: "Markov chain of the phases",
  accepts: [
    ["poisson", "rateBySystem", "renewal", "modulated", "finite", "groups", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "retries", "patience"],
    ["servers", "unlimitedServers", "speedBySystem", "collisions"],
    ["batch", "timeByBatchSize", "activation", "setup", "shutdown", "atTime"],
  ],
  solve(model, limit) {
    const source = isMarkovian(model) ? markovianArrivals(model) : undefined;
    if (!source) return undefined;
    if (source.silent.length * serverStates(model) > MOST_PHASES)
      return "its Markov chain has too many phases for each length of the queue";
    const solutions = CUT_OFFS.map((cutOff) =>
      markovSolution(model, PHASE_CHAIN_COST, resultsOf(model, source, cutOff, limit)),
    );
    return refinedSolution(solutions, { onlySmall: true });
  },
};

function isMarkovian(model: EventModel): boolean {
  const { queue, server, group } = model;
  const { batch, activation } = server;
  if (renegingRate(model) === undefined || (queue.retry && !exponentialRate(queue.retry.after))) return false;
  // Whether the customer who triggers a start needs a waiting place is a matter of convention.
  if ((group && (batch || activation) && queue.capacity !== undefined) || (activation && queue.capacity === 0))
    return false;
  const pauses = [activation?.setup, activation?.shutdown].flatMap((pause) => (pause ? [distribution(pause)] : []));
  return servicePhases(model) > 0 && pauses.every((pause) => pause.mean === 0 || pause.phaseType());
}

function servicePhases({ server: { time, batch } }: EventModel): number {
  return distribution(specAt(common(time), { n: batch?.max ?? 1 })).phaseType()?.length ?? 0;
}

/** Roughly, the number of ways to spread the busy servers over the phases. Unlimited servers count as 30. */
function serverStates(model: EventModel): number {
  const { batch } = model.server;
  const stages = servicePhases(model) * (batch ? batch.max - batch.threshold + 1 : 1);
  const servers = maxInService(model) < Infinity ? maxInService(model) : 30;
  return numberOfCounts(servers, stages);
}

function resultsOf(model: EventModel, source: MarkovianArrivals, cutOff: number, limit: WorkLimit): MarkovResults {
  const { queue, server, observe, group } = model;
  const station = lazy(() => new StationRules(model, source, cutOff, new WorkLimit(LISTING, limit)));
  const shares = lazy(() => {
    const found =
      observe?.time === undefined
        ? (repeatingLongRun(station(), limit) ?? truncatedLongRun(station(), limit))
        : truncatedAt(observe.time, station(), limit);
    return { ...found, cutOff: found.cutOff + (group && distribution(group).max === Infinity ? 1e3 * cutOff : 0) };
  });
  const marginals = lazy(() => stationMarginals(station(), shares(), limit));
  const chances = (name: CountedQuantity): Float64Array => proportions(marginals().counts[name].masses);
  const counted = (name: CountedQuantity) => (): Law => countLaw(model, name, chances(name), shares().cutOff);

  const weights = (name: "system" | "found" | "admitted"): Float64Array =>
    name === "admitted" ? Float64Array.from(marginals().admitted) : chances(name);
  const followed = (name: TaggedTime): Law => taggedTimeLaw(name, station(), shares(), limit);
  const laws: Record<string, (() => Law | undefined) | undefined> = {
    system: counted("system"),
    queue: counted("queue"),
    serving: counted("serving"),
    orbit: counted("orbit"),
    found: counted("found"),
    batchSize: counted("batchSize"),
    leftBehind: counted("leftBehind"),
    atGate: counted("leftBehind"),
    wait: () => followed("wait"),
    delay: () => followed("delay"),
    ...exponentialServiceLaws(model, weights, () => shares().cutOff, limit),
    // `batchDelay` counts only groups that lost no member, and the state does not record such losses.
    batchDelay: () =>
      queue.retry || station().renegingRate > 0 || (server.collisions && server.count > 1)
        ? undefined
        : followed("batchDelay"),
  };

  // Where the last waiting customer may renege, whether that ends a cycle is a matter of convention.
  const hasCycles = !queue.patience || !(server.batch || server.activation);
  const period = lazyBy((name: string) => {
    const holds = hasCycles && PERIOD_CONDITIONS[name];
    return holds ? new Period(holds, station(), shares()) : undefined;
  });
  const means: Record<string, () => Value | undefined> = { cycle: () => period("emptyPeriod")?.meanOf(1) };
  for (const name of Object.keys(PERIOD_CONDITIONS)) {
    laws[name] = () => period(name)?.law(limit);
    means[name] = () => period(name)?.meanOf();
  }
  return { laws, means, traffic: () => marginals().traffic };
}
