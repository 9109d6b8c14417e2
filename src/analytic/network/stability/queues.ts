/** Each station as an event model that the traffic equations feed, so that the rules of that model apply to it. */

import { addUp } from "../../../scenario/add-up.js";
import { classCount } from "../../../scenario/model/classes.js";
import type { EventModel, EventProcess, NetworkModel } from "../../../scenario/model/model.js";
import { replicaCount, stationModels } from "../../../scenario/model/network.js";
import { entriesOf, movesOf, reachable } from "../../../scenario/model/network-graph.js";
import type { Chain, Traffic } from "../traffic/index.js";

/** One replica of each station. An open class comes as a Poisson process, and a closed one from finite sources. */
export function stationQueues(model: NetworkModel, { rates, chains }: Pick<Traffic, "rates" | "chains">): EventModel[] {
  const callers = callersOf(model);
  return stationModels(model).map((own, station) => {
    const replicas = replicaCount(model.stations[station]);
    const streams = Array.from({ length: classCount(model) }, (_, index) => {
      const rate = rates[station][index] / replicas;
      const closed = rate > 0 ? undefined : finiteSources(chains, (chain) => chain.visits[station][index] / replicas);
      return { arrivals: closed ?? { process: "poisson" as const, rate } };
    });
    const classes = model.classes && { names: model.classes.names };
    // A speed that falls as more are present falls only as far as the callers can fill the station.
    const isLimited = typeof own.server.speed !== "number" && own.queue.capacity === undefined && callers[station] > 0;
    const queue = isLimited ? { ...own.queue, capacity: Math.max(0, callers[station] - own.server.count) } : own.queue;
    return { ...own, queue, arrivals: { process: "per-class", streams }, group: undefined, classes };
  });
}

/** For a station that only calls reach: roughly how many servers can wait for it. It is 0 for any other. */
function callersOf(model: NetworkModel): number[] {
  const { paths, stations } = model;
  const onPaths = reachable(entriesOf(paths.flat()), (index) => movesOf(stations[index]));
  const direct = stations.map(() => 0);
  let all = 0;
  for (const station of stations.filter(({ calls, server }) => calls && server.count < Infinity)) {
    const servers = station.server.count * replicaCount(station);
    for (const index of new Set(entriesOf(station.calls))) direct[index] += servers;
    all += servers;
  }
  return direct.map((servers, index) => (onPaths.has(index) ? 0 : servers || all));
}

/** Sources that would make these visits if no visit took any time, which is how the event model counts their load. */
function finiteSources(chains: readonly Chain[], visitsOf: (chain: Chain) => number): EventProcess | undefined {
  const visiting = chains.filter((chain) => visitsOf(chain) > 0);
  if (visiting.length === 0) return undefined;
  const sources = addUp(visiting.map((chain) => chain.sources));
  const value = sources / addUp(visiting.map((chain) => (chain.sources * visitsOf(chain)) / chain.idle));
  return { process: "finite", sources, idle: { dist: "constant", value }, excluding: "system" };
}

/** The arrivals of a network at unlimited servers that take no time. */
export function arrivalsAlone(model: NetworkModel): EventModel {
  const { paths: _, stations: __, ...shared } = model;
  const server = { count: Infinity, time: { dist: "constant", value: 0 }, speed: 1, collisions: false } as const;
  return { ...shared, kind: "event", queue: { discipline: "fifo" }, server };
}
