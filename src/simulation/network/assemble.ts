/** Builds the stations of a network, and the layer that takes customers from one to the next. */

import { memoised } from "../../scenario/memoised.js";
import { hasAny } from "../../scenario/model/features.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import { allSteps, holdsServers, replicaCount, targetsOf } from "../../scenario/model/network.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import type { Level } from "../controls/event.js";
import type { Exit } from "../event/arrivals/exit.js";
import { StateDependentPoissonSource } from "../event/arrivals/state-dependent-poisson.js";
import type { Entrance } from "../event/arrivals/stream.js";
import { assembleStation, type StationOverrides, type Surroundings } from "../event/assemble-station.js";
import { ReplicationContext } from "../event/context.js";
import { CustomerList } from "../event/lines/lists.js";
import { EventObserver } from "../event/observer.js";
import type { EventStation } from "../event/station.js";
import { stationsOf } from "../event/timebase.js";
import type { Presence } from "./balancers.js";
import { FlowMeter } from "./flows.js";
import { Layout } from "./layout.js";
import { EndToEndMeter } from "./meter.js";
import { Network, type PathObserver, StationExit } from "./network.js";
import { Replica } from "./routes.js";
import type { Visits } from "./visits.js";

type Context = ReplicationContext<NetworkModel>;

/** What a kernel has before its stations are built. */
export interface Base extends Pick<Surroundings, "events" | "customers" | "window" | "inflow"> {
  readonly exit: Exit;
  /** The observers that the sources of arrivals need. */
  readonly watchers: readonly EventObserver[];
}

export interface Assembled {
  readonly stations: readonly EventStation[];
  readonly entrance: Entrance;
  readonly network?: Network;
  /** All the customers present. */
  readonly level: Level;
}

export interface NetworkOverrides extends StationOverrides {
  readonly pathObserver?: PathObserver;
}

/** The first station draws from the streams that the event model has, so a network of one takes the same path. */
function stationContexts(context: Context): readonly ReplicationContext[] {
  const { model, streams, recorders, ticks } = context;
  return context.cache.once("stations", () =>
    stationsOf(model).map((station, index) => {
      const own = index === 0 ? streams : streams.of(model.stations[index].name);
      return new ReplicationContext(station, own, recorders.within(station), ticks);
    }),
  );
}

export function flowMeterOf(context: Context): FlowMeter {
  return context.cache.once("flows", () => {
    const sums = stationContexts(context).flatMap(({ recorders }) =>
      recorders.scalars("visits").map((one) => recorders.ratio(one)),
    );
    return new FlowMeter(sums);
  });
}

/** What follows from the structure of a network alone. */
const outlineOf = memoised((model: NetworkModel) => {
  const { paths, stations } = model;
  const entries = new Set(paths.flatMap((path) => (path[0]?.type === "route" ? [path[0]] : [])));
  const laterSteps = allSteps(model).flatMap((step) => (step.type === "route" && !entries.has(step) ? step.route : []));
  const fedByOthers = new Set([
    ...[...laterSteps, ...stations.map(({ next }) => next)].flatMap((route) => targetsOf(route)),
    ...stations.flatMap(({ whenFull }) => (whenFull?.type === "overflow" ? whenFull.station : [])),
  ]);
  // A station learns that a trace has ended from its last customer, so every customer has to come there.
  const seesTraceEnd = (index: number): boolean =>
    !stations[index].replicas &&
    !fedByOthers.has(index) &&
    paths.every(([step]) => step?.type === "route" && step.route.type === "station" && step.route.station === index);
  const holds = stations.map((station) => holdsServers(model, station));
  return { seesTraceEnd, holds, isEventModel: isOneQueue(model), hasBlocking: hasAny(model, "block") };
});

export function assembleNetwork(context: Context, base: Base, overrides: NetworkOverrides): Assembled {
  const { model } = context;
  const { events, customers, window, exit, watchers } = base;
  const { seesTraceEnd, holds, isEventModel, hasBlocking } = outlineOf(model);
  const contexts = stationContexts(context);
  const layout = new Layout(context, contexts);
  const flows = flowMeterOf(context);
  flows.ways = layout.ways;
  const replicas: Replica[] = [];
  const meter = new EndToEndMeter(context, base);
  const network = new Network({
    events,
    customers,
    window,
    exit,
    meter,
    flows,
    replicas,
    instructions: layout.program.instructions,
    paths: layout.paths,
    rates: isEventModel ? [] : watchers.filter((source) => source instanceof StateDependentPoissonSource),
    hasBlocking,
    isOnePass: model.schedule?.repeat === false,
    holdsServers: holds.includes(true),
    observer: overrides.pathObserver,
  });
  for (const [index, station] of model.stations.entries()) {
    const destination = layout.destinations[index];
    const count = replicaCount(station);
    const presencesOf = (replica: number): Presence[] =>
      [...layout.watchers[index], destination.balancer?.observerOf?.(replica)].filter((one) => one !== undefined);
    const surroundings: Surroundings = {
      ...base,
      name: station.name,
      replicas: count,
      router: new StationExit(network, destination),
      holder: holds[index] ? network : undefined,
      overflows: destination.overflow !== undefined,
      inflow: seesTraceEnd(index) ? base.inflow : network.inflowOf(destination.first, count),
      borrowsObservers: index > 0,
      controlled: destination.routeControl && { station: index, slope: destination.routeControl.origin.slope },
      observersOf: (replica) =>
        [
          ...(isEventModel ? watchers : []),
          ...presencesOf(replica),
          destination.blocks ? new RoomWatcher(network.visits, destination.first + replica) : undefined,
        ].filter((observer) => observer !== undefined),
    };
    const returnsToItself = holds[index] && targetsOf(station.next).includes(index);
    for (const built of assembleStation(contexts[index], surroundings, overrides)) {
      const blocked = destination.blocks ? new CustomerList(customers) : undefined;
      const replica = new Replica(replicas.length, destination, built, blocked);
      if (returnsToItself) replica.presences = presencesOf(destination.replicas.length);
      destination.level = built.defaultMeter;
      replicas.push(replica);
      destination.replicas.push(replica);
    }
  }
  return { stations: replicas.map(({ station }) => station), entrance: network, network, level: meter };
}

/** Reports every change of a blocking station, which may have made room. */
class RoomWatcher extends EventObserver {
  private readonly visits: Visits;
  private readonly replica: number;

  constructor(visits: Visits, replica: number) {
    super();
    this.visits = visits;
    this.replica = replica;
  }

  override afterEvent(): void {
    this.visits.changed(this.replica);
  }
}
