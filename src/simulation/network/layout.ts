import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import { streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { NetworkModel, Route, Steps } from "../../scenario/model/model.js";
import { replicaCount } from "../../scenario/model/network.js";
import { controlledStations, withRouteControls } from "../controls/network.js";
import type { ReplicationContext } from "../event/context.js";
import type { Variates } from "../random/variates.js";
import { ScheduledChances } from "../schedule/changing.js";
import { type Balancer, balancerOf, type Presence } from "./balancers.js";
import { Program } from "./program.js";
import { Destination, type Junction, junctionOf, Way } from "./routes.js";

/** Scheduled probabilities make a path long, and each short run has a layout of its own. */
const textOf = memoised((path: Steps) => JSON.stringify(path));

/** The routes and steps of one sample path. */
export class Layout {
  readonly destinations: readonly Destination[];
  readonly ways: Way[] = [];
  readonly program: Program;
  readonly paths: readonly number[];
  /** For each station, the observers of the `among` routes that lead to it. */
  readonly watchers: readonly Presence[][];
  private readonly context: ReplicationContext<NetworkModel>;
  /** Routes that choose among the same stations in the same way share one balancer, and so one turn. */
  private readonly balancers = new Map<string, Balancer>();

  constructor(context: ReplicationContext<NetworkModel>, contexts: readonly ReplicationContext[]) {
    const { model } = context;
    const { controls } = context.recorders;
    const hasGroups = hasAny(model, "groups");
    this.context = context;
    this.program = new Program(context);
    this.watchers = model.stations.map(() => []);
    let first = 0;
    this.destinations = model.stations.map((station, index) => {
      const destination = new Destination(station, index, first, hasGroups);
      const own = controls && controlledStations(model).get(index);
      if (own)
        destination.routeControl = controls?.add({ source: "routes", station: index, slope: own.slope }, own.work);
      first += replicaCount(station);
      return destination;
    });
    for (const [index, { replicas, whenFull, becomes, calls, next }] of model.stations.entries()) {
      const destination = this.destinations[index];
      const { tickStreams, tickRecorders } = contexts[index];
      destination.balancer = replicas && balancerOf(replicas.balance, replicas.count, tickStreams.uniforms("balance"));
      destination.visits = tickRecorders.byClass("visits");
      destination.next = this.junction("next", index, next, `next ${index}`);
      if (whenFull?.type === "overflow") destination.overflow = this.way("overflow", index, whenFull.station);
      destination.becomes = becomes?.map(({ classes, probabilities }, own) => {
        if (classes.length === 0) return undefined;
        const weights = becomes.map(() => 0);
        weights[own] = Math.max(0, 1 - addUp(probabilities));
        for (const [i, other] of classes.entries()) weights[other] += probabilities[i];
        return this.chances(`becomes ${index} class ${own}`, weights);
      });
      const junctionOf = (route: Route, name: string): Junction => this.junction("call", index, route, name);
      if (calls) destination.calls = this.program.add(calls, { name: `calls ${index}`, waits: "always", junctionOf });
    }
    this.paths = this.addPaths();
  }

  /** Classes with the same path share its instructions, and so its random streams. */
  private addPaths(): number[] {
    const { model } = this.context;
    const streams = streamsOf(model);
    const known = new Map<string, number>();
    const junctionOf = (route: Route, name: string): Junction => this.junction("path", -1, route, name);
    return model.paths.map((path, classIndex) => {
      const waits = (streams[classIndex] ?? streams[0])?.arrivals.process === "finite" ? "first" : "never";
      const key = waits + textOf(path);
      if (!known.has(key)) known.set(key, this.program.add(path, { name: `path ${classIndex}`, waits, junctionOf }));
      return known.get(key) as number;
    });
  }

  private junction(kind: Way["kind"], from: number, route: Route, name: string): Junction {
    const { model, recorders, tickStreams } = this.context;
    return junctionOf(route, name, {
      way: (station, replica) => this.way(kind, from, station, replica),
      chances: (stream, { stations, probabilities, exit, scheduled }) =>
        scheduled?.probabilities && scheduled.exit
          ? new ScheduledChances(recorders.now, scheduled.probabilities, scheduled.exit, tickStreams.uniforms(stream))
          : withRouteControls(
              this.chances(stream, [...probabilities, exit]),
              model,
              stations.map((station) => this.destinations[station]),
              probabilities,
            ),
      among: (among) => this.among(among),
    });
  }

  private way(kind: Way["kind"], from: number, to: number, replica?: number): Way {
    const way = new Way(kind, from, this.destinations[to], replica);
    this.ways.push(way);
    return way;
  }

  private chances(name: string, weights: readonly number[]): Variates {
    const { cache, streams } = this.context;
    return cache.once(name, () => streams.choices(name, weights));
  }

  private among({ stations, balance }: Extract<Route, { type: "among" }>): Balancer {
    const key = `among ${stations} ${balance.rule} ${balance.sample ?? "all"}`;
    const known = this.balancers.get(key);
    if (known) return known;
    const balancer = balancerOf(balance, stations.length, this.context.tickStreams.uniforms(key));
    this.balancers.set(key, balancer);
    for (const [candidate, station] of stations.entries())
      if (balancer.observerOf) this.watchers[station].push(balancer.observerOf(candidate));
    return balancer;
  }
}
