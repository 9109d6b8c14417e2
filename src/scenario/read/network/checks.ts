/** The rules of a network that span several keys. */

import { addUp } from "../../add-up.js";
import { gather, MOST_PROBLEMS, mapAll } from "../../error.js";
import { LIMITS } from "../../limits.js";
import { hasCustomers, streamOf, streamsOf } from "../../model/classes.js";
import type { Station, Steps } from "../../model/model.js";
import { holdsServers, laterSteps, nestedSteps, replicaCount, targetsOf } from "../../model/network.js";
import { isOneQueue, stationSystems } from "../../model/station-systems.js";
import type { NetworkSystem } from "../../model/system.js";
import type { Entry } from "../entry.js";
import { checkEventSystem, streamEntry } from "../event-checks.js";
import { checkInstants } from "./instants.js";
import type { StationFields } from "./links.js";

type Sections = Record<"arrivals" | "stations", Entry>;

export function checkNetwork(sections: Sections, fields: readonly StationFields[], network: NetworkSystem): void {
  const { arrivals } = sections;
  gather({
    arrivals: () => isOneQueue(network) || checkArrivals({ ...fields[0], arrivals }, network),
    stations: () =>
      mapAll(stationSystems(network), (system, index) => checkEventSystem({ ...fields[index], arrivals }, system)),
    holding: () => mapAll(network.stations, (station, index) => checkHolding(fields[index], station, network)),
    servers: () => checkServerCount(sections.stations, network),
  });
  checkInstants(sections, network);
  warnOfIdleBlocking(fields, network);
}

/** To its arrivals, a network is a station that admits everybody. */
function checkArrivals(sections: Record<"arrivals" | "queue" | "server", Entry>, network: NetworkSystem): void {
  const { arrivals, group, classes } = network;
  const server = { count: Infinity, time: { dist: "constant", value: 1 }, speed: 1, collisions: false } as const;
  checkEventSystem(sections, { kind: "event", arrivals, group, classes, queue: { discipline: "fifo" }, server });
  mapAll(streamsOf(network), ({ arrivals: own }, index) => {
    if (own.process !== "finite" || own.excluding === "system") return;
    const cause = `${own.excluding} is defined for a single queue only: in a network, a source waits for its customer`;
    streamEntry(sections, network, index).fail(cause, "Remove it.", ["excluding"]);
  });
}

function checkHolding(fields: StationFields, station: Station, network: NetworkSystem): void {
  const { discipline, preempt } = station.queue;
  const isShared = discipline === "sharing" || discipline === "round-robin";
  const clash = isShared
    ? `queue.discipline: ${discipline}`
    : preempt
      ? "queue.preempt"
      : station.server.batch && "server.batch";
  if (!clash || !holdsServers(network, station)) return;
  const why = "a customer has no server of its own to hold";
  if (station.calls) {
    fields.calls.fail(
      `cannot be used with ${clash}, since ${why}`,
      `Give the threads a station of their own, with time: 0 and calls: [${station.name}, ...].`,
    );
  }
  const blocker = targetsOf(station.next)
    .map((target) => network.stations[target])
    .find(({ whenFull }) => whenFull?.type === "block");
  fields.next.fail(
    `leads to ${blocker?.name}, which blocks, but with ${clash} ${why}`,
    `Let ${blocker?.name} refuse or overflow, or put a plain station between the two.`,
  );
}

/** The simulator keeps a state for each of these servers. */
function checkServerCount(section: Entry, { stations }: NetworkSystem): void {
  const total = addUp(
    stations.map((station) =>
      station.server.failures || station.server.speeds ? replicaCount(station) * station.server.count : 0,
    ),
  );
  if (total > LIMITS.count)
    section.fail(
      `have ${total} servers with failures or unequal speeds, but there may be at most ${LIMITS.count}`,
      "Use fewer replicas or servers.",
    );
}

/** Only a customer who holds a server, or a closed source, can wait for room. */
function warnOfIdleBlocking(fields: readonly StationFields[], network: NetworkSystem): void {
  const { paths, stations } = network;
  const entered = (steps: Steps): number[] =>
    nestedSteps(steps).flatMap((step) => (step.type === "route" ? targetsOf(step.route) : []));
  const waitedFor = new Set(
    stations.flatMap(({ next, calls = [], whenFull }) => [
      ...targetsOf(next),
      ...entered(calls),
      ...(whenFull?.type === "overflow" ? [whenFull.station] : []),
    ]),
  );
  const later = new Set<number>();
  for (const [index, path] of paths.entries()) {
    if (!hasCustomers(network, index)) continue;
    const isClosed = streamOf(network, index)?.arrivals.process === "finite";
    for (const station of isClosed ? entered(path.slice(0, 1)) : []) waitedFor.add(station);
    for (const station of entered(laterSteps(path))) later.add(station);
  }
  const blocking = [...stations.keys()].filter((index) => stations[index].whenFull?.type === "block");
  const entryOf = (index: number): Entry => fields[index].queue.child("whenFull");
  for (const index of blocking.filter((own) => later.has(own)).slice(0, MOST_PROBLEMS)) {
    entryOf(index).warn(
      `${stations[index].name} is a later step of a path. Between steps a customer holds no server, so it is refused there, not blocked. For blocking, link the stations with next.`,
    );
  }
  for (const index of blocking.filter((own) => !later.has(own) && !waitedFor.has(own)))
    entryOf(index).markInert("a customer who arrives from outside holds no server, and so is refused.");
}
