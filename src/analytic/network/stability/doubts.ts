/** Why loads below 1 may not give a network a steady state. */
import { isByClass, sourceCount } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { allSteps, holdsServers, nestedSteps } from "../../../scenario/model/network.js";
import { successorsOf } from "../../../scenario/model/network-graph.js";
import { Components } from "../traffic/components.js";
import { trafficOf } from "../traffic/index.js";
import { Failures } from "./failures.js";
import { stationStabilities } from "./loads.js";

/** Whether the number of visits in progress has a limit, or cannot grow for want of servers. */
export function isBounded(model: NetworkModel): boolean {
  if (sourceCount(model) === Infinity) return model.stations.every(hasLimit) && !hasAny(model, "rateBySystem");
  return !leavesWorkBehind(model);
}

function hasLimit({ queue, server, whenFull }: Station): boolean {
  return server.count === Infinity || (queue.capacity !== undefined && !queue.retry && whenFull?.type !== "block");
}

/** Whether an attempt or a branch may go on after its customer has stopped waiting for it. */
function leavesWorkBehind(model: NetworkModel): boolean {
  const failures = new Failures(model);
  return allSteps(model).some((step) => failures.mayEndEarly(step) && !failures.cancels(step));
}

/** A clause that follows "loads below 1 do not prove that there is one"; nothing if they do. */
export function whyUnproven(model: NetworkModel): string | undefined {
  if (model.stations.some((station) => holdsServers(model, station)))
    return "where servers are held for calls or by blocking";
  if (hasAny(model, "stepRetries")) return "where attempts are repeated";
  if (hasAny(model, "finite") && !model.stations.every(hasLimit) && leavesWorkBehind(model))
    return "where closed customers go on and leave work behind";
  if (hasAny(model, "overflow")) return "where customers overflow";
  if (hasAny(model, "rateBySystem", "gapByCustomer")) return "where the arrival rate changes";
  if (!trafficOf(model).exact && hasAny(model, "fewest", "inTurn")) return "where a balancer may shift the traffic";
  if (model.stations.some(favoursSome) && isReentrant(model))
    return "where customers come back to stations that treat them unequally (Lu and Kumar 1991)";
  return undefined;
}

/**
 * Whether two stations with priorities may starve each other. The classes that they favour can then be kept from being
 * served at the same time, and so share a virtual station, whose load must be below 1 too.
 */
export function mayStarveEachOther(model: NetworkModel): boolean {
  const ranks = model.stations.map(({ queue }) => queue.discipline === "priority");
  if (ranks.filter(Boolean).length < 2 || isBounded(model) || !isReentrant(model)) return false;
  const rates = trafficOf(model).rates.map((own, station) => {
    const lowest = ranks[station] ? own.findLastIndex((rate) => rate > 0) : 0;
    return own.map((rate, classIndex) => (classIndex < lowest ? rate : 0));
  });
  const loads = stationStabilities(model, { rates, chains: [] }).map(({ load }) => load ?? 0);
  const [first, second] = loads.sort((a, b) => b - a);
  return first + second >= 1;
}

/** Whether closed customers who overtake the open ones at some station may leave them too little of its time. */
export function mayStarveOpenClasses(model: NetworkModel): boolean {
  const { rates, chains } = trafficOf(model);
  const isVisited = (visits: Float64Array): boolean => visits.some((count) => count > 0);
  const isMixed = rates.map(
    (own, station) => isVisited(own) && chains.some(({ visits }) => isVisited(visits[station])),
  );
  if (!isMixed.includes(true)) return false;
  return stationStabilities(model, { rates, chains }).some(({ reason }, station) => isMixed[station] && reason);
}

/** Sharing, and `fifo` with the same work for all, are stable on any routes (Bramson 1996). */
function favoursSome({ queue, server }: Station): boolean {
  if (server.count === Infinity) return false;
  if (server.batch || server.activation || queue.weights) return true;
  return queue.discipline !== "sharing" && (queue.discipline !== "fifo" || isByClass(server.time));
}

/** Whether the stations may feed each other in a circle, as they may under any path that has several steps. */
function isReentrant(model: NetworkModel): boolean {
  if (model.paths.some((path) => nestedSteps(path).filter(({ type }) => type === "route").length > 1)) return true;
  const successors = successorsOf(model);
  const components = new Components((index) => successors[index]);
  return model.stations.some((_, index) => components.from(index).some((members) => members.length > 1));
}
