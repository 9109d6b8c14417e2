/** Each station of a network as a single queue, for the rules and the measures of the event model. */
import { memoised } from "../memoised.js";
import { sourceCount } from "./classes.js";
import { allSteps, targetsOf } from "./network.js";
import { reachOf } from "./reach.js";
import type { EventSystem, NetworkSystem } from "./system.js";

/** Whether the network is one queue that each customer visits once, as in the event model. */
export function isOneQueue(network: NetworkSystem): boolean {
  return isOneVisit(network) && !network.stations[0].replicas;
}

/** The same, but the station may have replicas. */
export function isOneVisit({ paths, stations }: NetworkSystem): boolean {
  const [{ calls, whenFull, next }] = stations;
  return (
    stations.length === 1 &&
    !calls &&
    whenFull?.type !== "overflow" &&
    targetsOf(next).length === 0 &&
    paths.every(([step, second]) => !second && step.type === "route" && step.route.type === "station")
  );
}

/**
 * Unless the network is one queue, the arrivals say only how many customers can be at the station and of which
 * classes. Their rate has no meaning.
 */
export const stationSystems = memoised(build);

function build(network: NetworkSystem): readonly EventSystem[] {
  const { paths: _, stations, ...entering } = network;
  if (isOneQueue(network))
    return [{ ...entering, kind: "event", queue: stations[0].queue, server: stations[0].server }];
  const multiplies = allSteps(network).some(
    (step) => step.type === "parallel" || (step.type === "to" && step.timeout && !step.cancel),
  );
  const sources = multiplies ? Infinity : sourceCount(network);
  const arrivals: EventSystem["arrivals"] =
    sources < Infinity
      ? { process: "finite", sources, idle: { dist: "constant", value: 1 }, excluding: "system" }
      : { process: "poisson", rate: 1 };
  const names = network.classes?.names;
  return stations.map(({ queue, server }, index) => {
    const here = new Set(reachOf(network).classesAt[index]);
    const shares = here.size > 0 ? names?.map((_, own) => (here.has(own) ? 1 / here.size : 0)) : undefined;
    return { kind: "event", arrivals, ...(names && { classes: { names, shares } }), queue, server };
  });
}
