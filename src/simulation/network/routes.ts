/** The stations and routes of a network, in the form in which the kernel follows them. */
import type { Route, Station } from "../../scenario/model/model.js";
import type { Control } from "../controls/control.js";
import type { Level } from "../controls/event.js";
import type { CustomerList } from "../event/lines/lists.js";
import type { EventStation } from "../event/station.js";
import type { ClassSums } from "../event/time/tick-recorders.js";
import type { Variates } from "../random/variates.js";
import type { Flow } from "../tallies.js";
import type { Balancer, Presence } from "./balancers.js";

export const NOWHERE = -1;

/** A station of the network, with all its replicas. The parts that refer to other stations are filled in afterwards. */
export class Destination {
  readonly index: number;
  /** Its replicas are so many in a row in the network's list, from `first` on. */
  readonly first: number;
  readonly blocks: boolean;
  readonly hasPatience: boolean;
  /** The servers of a replica; under a schedule, the most that it ever has. */
  readonly servers: number;
  readonly servesBatches: boolean;
  /** Whether all who reach it in one event must be in before it starts anybody, as a batch server needs. */
  readonly takesGroups: boolean;
  readonly replicas: Replica[] = [];
  balancer: Balancer | undefined = undefined;
  visits: ClassSums | undefined = undefined;
  /** The control on the random routes that lead here, and the counts of all replicas, which give its level. */
  routeControl: Control | undefined = undefined;
  level!: Level;
  next!: Junction;
  overflow: Way | undefined = undefined;
  /** For each class, the draws of the class that it becomes, unless it keeps its own. */
  becomes: readonly (Variates | undefined)[] | undefined = undefined;
  /** The first instruction of its calls. */
  calls = NOWHERE;

  constructor({ queue, server, whenFull }: Station, index: number, first: number, arrivalsComeInGroups: boolean) {
    this.index = index;
    this.first = first;
    this.blocks = whenFull?.type === "block";
    this.hasPatience = queue.patience !== undefined;
    this.servers = server.count;
    this.servesBatches = server.batch !== undefined;
    this.takesGroups = arrivalsComeInGroups || this.servesBatches || server.activation !== undefined;
  }
}

export class Replica {
  /** Its place in the network's list. */
  readonly index: number;
  readonly destination: Destination;
  readonly station: EventStation;
  /** Where the station blocks: those who wait for room, in the order in which they were blocked. */
  readonly blocked: CustomerList | undefined;
  /** Where `next` can lead back to the station: how the balancers count those at this replica. */
  presences: readonly Presence[] = [];
  /** Whether it is in the list of those whose event is not yet complete. */
  isOpen = false;

  constructor(index: number, destination: Destination, station: EventStation, blocked: CustomerList | undefined) {
    this.index = index;
    this.destination = destination;
    this.station = station;
    this.blocked = blocked;
  }
}

/** One way into a station. It counts those who take it. */
export class Way {
  readonly kind: Flow["kind"];
  readonly from: number;
  readonly to: Destination;
  taken = 0;
  private readonly replica: number;
  /** The replica that it always leads to, once that is known. */
  private only: Replica | undefined = undefined;

  /** Without `replica`, the station's balancer chooses one. */
  constructor(kind: Flow["kind"], from: number, to: Destination, replica = NOWHERE) {
    this.kind = kind;
    this.from = from;
    this.to = to;
    this.replica = replica;
  }

  /** The replica that the next customer tries. */
  choose(): Replica {
    this.taken++;
    if (this.only !== undefined) return this.only;
    const { replicas, balancer } = this.to;
    if (balancer !== undefined && this.replica === NOWHERE) return replicas[balancer.next()];
    this.only = replicas[Math.max(0, this.replica)];
    return this.only;
  }
}

/** Draws the index of a way. */
export type Chances = Pick<Variates, "next">;

/** A route. A way that is undefined leads out. */
export class Junction {
  private readonly ways: readonly (Way | undefined)[];
  private readonly chances: Chances | undefined;
  private readonly balancer: Balancer | undefined;
  private readonly byClass: readonly Junction[] | undefined;

  constructor(ways: readonly (Way | undefined)[], chances?: Chances, balancer?: Balancer, byClass?: Junction[]) {
    this.ways = ways;
    this.chances = chances;
    this.balancer = balancer;
    this.byClass = byClass;
  }

  choose(classIndex: number): Way | undefined {
    return (this.byClass === undefined ? this : this.byClass[classIndex]).draw();
  }

  private draw(): Way | undefined {
    const { ways, chances, balancer } = this;
    return ways[chances === undefined ? (balancer?.next() ?? 0) : chances.next() | 0];
  }
}

/** What turning a route into a junction needs. `name` names the random stream of a choice. */
export interface JunctionParts {
  way(station: number, replica?: number): Way;
  chances(name: string, route: Extract<Route, { type: "chance" }>): Chances;
  among(route: Extract<Route, { type: "among" }>): Balancer;
}

export function junctionOf(route: Route, name: string, parts: JunctionParts): Junction {
  switch (route.type) {
    case "exit":
      return new Junction([undefined]);
    case "station":
      return new Junction([parts.way(route.station, route.replica)]);
    case "chance": {
      const ways = [...route.stations.map((station) => parts.way(station)), undefined];
      return new Junction(ways, parts.chances(name, route));
    }
    case "among":
      return new Junction(
        route.stations.map((station) => parts.way(station)),
        undefined,
        parts.among(route),
      );
    case "class":
      return new Junction(
        [],
        undefined,
        undefined,
        route.routes.map((own, index) => junctionOf(own, `${name} class ${index}`, parts)),
      );
  }
}
