/** Finds a queue that must grow. */

import { addUp } from "../../../scenario/add-up.js";
import { LIMITS } from "../../../scenario/limits.js";
import { allValues, isByClass, streamsOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel, Route, Step } from "../../../scenario/model/model.js";
import { namedStations } from "../../../scenario/model/names.js";
import { allRoutes, allSteps } from "../../../scenario/model/network.js";
import { typical } from "../../../scenario/model/random-times.js";
import { isFixed } from "../../shared/deterministic.js";
import { stabilityAt } from "../../shared/load.js";
import type { Stability } from "../../solver.js";
import { trafficOf } from "../traffic/index.js";
import { certainPart } from "./certain.js";
import { isBounded } from "./doubts.js";
import { Failures } from "./failures.js";
import { stationStabilities } from "./loads.js";

/** A station that cannot keep up with this share of its traffic cannot keep up with any. */
const TRICKLE = 1e-200;

/** A sentence that names the station, if there is one. The arrival rates of `model` are constant. */
export function certainOverload(model: NetworkModel): string | undefined {
  const { model: certain, losing, pools } = certainPart(model);
  const { rates } = trafficOf(certain);
  const found = stationStabilities(certain, { rates, chains: [] }, losing);
  const pooled = new Set(pools.flat());
  const overloaded = [...found.keys()]
    .filter((index) => !found[index].stable && !pooled.has(index) && !mayKeepPace(model, index, found[index]))
    .sort((a, b) => (found[b].load ?? Number.MAX_VALUE) - (found[a].load ?? Number.MAX_VALUE));
  if (overloaded.length > 0) {
    const [worst, ...others] = overloaded;
    const likewise = others.length > 0 ? `; likewise at ${namedStations(model, others)}` : "";
    return `at ${namedStations(model, [worst])}, ${found[worst].reason}${likewise}`;
  }
  for (const pool of pools) {
    const together = poolStability(certain, pool, found, rates);
    if (!together.stable && !pool.every((index) => mayKeepPace(model, index, together)))
      return `at ${namedStations(model, pool)} together, ${together.reason}`;
  }
  return undefined;
}

/** A sentence that names a station which fails under any traffic, as one does whose work has an infinite mean. */
export function certainHalt(model: NetworkModel): string | undefined {
  const { rates, chains } = trafficOf(model);
  const { cancelling } = new Failures(model);
  // The sources stand for the customers only if each has at most one visit in progress at a station.
  const isCounted = !hasAny(model, "parallel", "groups") && (isBounded(model) || !hasAny(model, "timeout"));
  const found = stationStabilities(model, {
    rates: rates.map((own) => own.map((rate) => rate * TRICKLE)),
    chains: isCounted ? chains : chains.map((chain) => ({ ...chain, sources: LIMITS.count })),
  });
  const index = found.findIndex(({ stable }, station) => !stable && !cancelling.has(station));
  return index < 0 ? undefined : `at ${namedStations(model, [index])}, ${found[index].reason}`;
}

/** The stations of a pool can serve, together, the sum of what each can. */
function poolStability(
  { stations }: NetworkModel,
  pool: readonly number[],
  found: readonly Stability[],
  rates: readonly Float64Array[],
): Stability {
  const isPlain = (index: number): boolean => {
    const { queue, server, calls } = stations[index];
    const limits = [queue.capacity, queue.join, queue.workLimit, queue.patience];
    const differs = isByClass(server.time) || (calls && rates[index].length > 1);
    return !differs && Boolean(found[index].load) && limits.every((limit) => limit === undefined);
  };
  if (!pool.every(isPlain)) return { load: null, stable: true };
  const offered = pool.map((index) => addUp([...rates[index]]));
  return stabilityAt(addUp(offered) / addUp(pool.map((index, i) => offered[i] / (found[index].load as number))));
}

/** At a load of exactly 1 a queue stays bounded if neither its work nor the number who come is left to chance. */
function mayKeepPace(model: NetworkModel, index: number, { load }: Stability): boolean {
  if (load === null || Math.abs(load - 1) > 1e-12) return false;
  const isRegular = streamsOf(model).every(
    ({ arrivals, group }) =>
      isFixed(group) &&
      (arrivals.process === "periodic" ||
        (arrivals.process === "poisson" && arrivals.rate === 0) ||
        (arrivals.process === "renewal" && isFixed(typical(arrivals.interarrival)))),
  );
  const { server, replicas } = model.stations[index];
  return (
    isRegular &&
    allValues(server.time).every((time) => isFixed(typical(time, server.batch?.max))) &&
    replicas?.balance.rule !== "random" &&
    allSteps(model).every(isFixedStep) &&
    allRoutes(model).every(isFixedRoute)
  );
}

function isFixedStep(step: Step): boolean {
  return step.type !== "to" || (step.probability === undefined && isFixed(step.times));
}

function isFixedRoute(route: Route): boolean {
  if (route.type === "chance") return route.stations.length === 1 && route.exit === 0;
  return route.type !== "among" || route.balance.rule !== "random";
}
