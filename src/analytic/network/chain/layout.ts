/**
 * The places of a network, where its customers can be. Besides the replicas, these are a line without servers for those
 * who wait for room at each replica that blocks, and unlimited servers for all who rest or back off.
 */
import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { lazyBy } from "../../../numerics/lazy.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { classCount, ofClass, streamsOf } from "../../../scenario/model/classes.js";
import type * as M from "../../../scenario/model/model.js";
import { allRoutes, allSteps, holdsServers, replicaCount } from "../../../scenario/model/network.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { specAt } from "../../../scenario/model/varying.js";
import { type MarkovianArrivals, markovianArrivals } from "../../event/markov/phases/arrivals.js";
import { joinIn, type Kind } from "../../event/markov/phases/kinds.js";
import { NONE } from "../../event/markov/phases/state.js";
import { type Now, Station } from "../../event/markov/phases/station.js";
import { bySystem } from "../../event/shared/rates.js";
import { Place } from "./place.js";
import { Task } from "./tasks.js";
import { Timeouts } from "./timeouts.js";

/** Stands for work of 0. Such a service ends at the instant of its start, so the mean has no effect. */
const ONE_PHASE: DistributionSpec = { dist: "exponential", mean: 1 };

/** A station. Its places are numbered in a row, each replica followed by its line for room if it has one. */
export interface Site {
  readonly index: number;
  readonly model: M.Station;
  readonly replicas: readonly number[];
  readonly blocks: boolean;
  /** Whether a server may be kept after its service. Tasks then name the replica, so replicas cannot swap places. */
  readonly holds: boolean;
  /** Under `round-robin`, the index of its turn among the phases of a state. Otherwise `NONE`. */
  readonly turn: number;
  /** By class: the chance of joining, and whether the work is 0. */
  readonly join: readonly ((present: number) => number)[];
  readonly isInstant: readonly boolean[];
}

export interface Source {
  /** The classes of its customers. */
  readonly shares: readonly Weighted<number>[];
  /** An open stream has `arrivals`, and a closed one its number of `sources`. */
  readonly arrivals?: MarkovianArrivals;
  readonly sources: number;
  readonly rest: Task;
  /** The kind that it has while it rests, or `NONE` if it does not. */
  readonly pause: number;
}

export class Layout {
  readonly empty = Task.empty();
  readonly branch = this.empty.push({ type: "branch" });
  readonly timeouts = new Timeouts(this.empty.push({ type: "unseen" }));
  readonly classes: number;
  readonly sites: readonly Site[];
  readonly streams: readonly Source[];
  /** By the number of a place. The last is the `pause`, which has no site. */
  readonly places: Place[] = [];
  readonly siteOf: Site[] = [];
  readonly pause: number;
  /** Whether anybody can wait for room, and whether that can be decided during a visit, by a later overflow. */
  readonly blocks: boolean;
  readonly blocksAfterOverflow: boolean;
  /** The number of a state's phases: one for each stream, and then the turns. */
  readonly phases: number;
  private readonly turns = new Map<string, number>();
  private readonly pauses: DistributionSpec[] = [];

  /** The work of making states is charged to `limit`. */
  constructor(
    readonly model: NetworkSystem,
    readonly limit: WorkLimit,
    readonly now: Now = { interval: 0 },
  ) {
    this.classes = classCount(model);
    const given = streamsOf(model);
    this.streams = given.map(({ arrivals }, stream) => ({
      shares:
        given.length > 1
          ? [[stream, 1]]
          : [...(model.classes?.shares ?? [1]).entries()].filter(([, share]) => share > 0),
      rest: this.empty.push({ type: "rest", stream }),
      ...(arrivals.process === "finite"
        ? { sources: arrivals.sources, pause: this.pauseOf(arrivals.idle) }
        : { sources: 0, pause: NONE, arrivals: markovianArrivals({ arrivals }, now) }),
    }));
    for (const step of allSteps(model)) {
      if (step.type !== "to" || !step.backoff) continue;
      const attempts = step.backoff.dist === "varying" ? (step.retries ?? 0) : 1;
      for (let failed = 1; failed <= attempts; failed++) this.backoffs(step)(failed);
    }
    this.sites = model.stations.map((station, index) => this.siteFor(station, index));
    for (const route of allRoutes(model))
      if (route.type === "among" && route.balance.rule === "round-robin") this.turnOf(route.stations.join());
    this.phases = given.length + this.turns.size;
    this.pause = this.places.push(this.plain(Infinity, this.pauses)) - 1;
    this.blocks = this.sites.some(({ blocks }) => blocks);
    this.blocksAfterOverflow = this.blocks && model.stations.some(({ whenFull }) => whenFull?.type === "overflow");
  }

  /** For a step, by the number of attempts that have failed: the kind of its backoff in the pause, or `NONE`. */
  readonly backoffs = lazyBy(({ backoff }: M.ToStep) =>
    lazyBy((attempt: number) => (backoff ? this.pauseOf(specAt(backoff, { attempt })) : NONE)),
  );

  /** The index of a turn among the phases. Routes among the same stations share one. */
  turnOf(key: string): number {
    if (!this.turns.has(key)) this.turns.set(key, this.streams.length + this.turns.size);
    return this.turns.get(key) as number;
  }

  private pauseOf(time: DistributionSpec): number {
    if (distribution(time).mean === 0) return NONE;
    const known = this.pauses.findIndex((other) => JSON.stringify(other) === JSON.stringify(time));
    return known >= 0 ? known : this.pauses.push(time) - 1;
  }

  private siteFor(model: M.Station, index: number): Site {
    const { queue, server } = model;
    const classes = Array.from({ length: this.classes }, (_, one) => one);
    const isInstant = classes.map((one) => distribution(specAt(ofClass(server.time, one), {})).max === 0);
    const kinds = classes.map((one) => ({
      ...kindOf(one, isInstant[one] ? ONE_PHASE : ofClass(server.time, one)),
      patience: ofClass(queue.patience, one),
      weight: queue.weights?.[one] ?? 1,
    }));
    const [blocks, holds] = [model.whenFull?.type === "block", holdsServers(this.model, model)];
    const own = [new Place(new Station(model, kinds, this.limit, holds, this.now), this.timeouts, this.limit)];
    if (blocks) own.push(this.plain(0, [kinds[0].work]));
    const site: Site = {
      index,
      model,
      replicas: Array.from({ length: replicaCount(model) }, (_, replica) => this.places.length + replica * own.length),
      blocks,
      holds,
      turn: model.replicas?.balance.rule === "round-robin" ? this.turnOf(`replicas of ${index}`) : NONE,
      join: classes.map((one) => (present) => bySystem(joinIn(queue, one, this.now.interval))(present)),
      isInstant,
    };
    for (const place of site.replicas.flatMap(() => own)) this.siteOf[this.places.push(place) - 1] = site;
    return site;
  }

  /** A first-come, first-served place with a kind for each time. */
  private plain(count: number, times: readonly M.Timing[]): Place {
    const server = { count, time: times[0], speed: 1, collisions: false };
    const kinds = times.map((time, kind) => kindOf(kind, time));
    return new Place(
      new Station({ queue: { discipline: "fifo" }, server }, kinds, this.limit),
      this.timeouts,
      this.limit,
    );
  }
}

function kindOf(number: number, work: M.Timing): Kind {
  return { classes: [number], onArrival: number, becomes: [[number, 1]], work, weight: 1 };
}
