/**
 * The traffic equations of a network: the attempts to enter each station if nobody failed or overflowed, each attempt
 * were made once and nothing were cancelled. Every run asks for them, so this folder loads no solver.
 */
import { distribution } from "../../../distributions/index.js";
import { memoised } from "../../../scenario/memoised.js";
import { classRates } from "../../../scenario/model/arrival-rate.js";
import { classCount, hasCustomers, streamOf, streamsOf } from "../../../scenario/model/classes.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { Equations } from "./equations.js";
import { isExact } from "./exactness.js";
import { Routing } from "./routing.js";
import { StepCounter } from "./steps.js";
import { addWeight, addWeights, type Weights } from "./weights.js";

/** Attempts to enter the station `to`, as the simulator reports them. `from` is -1 for a step of a path. */
export interface Flow {
  readonly kind: "path" | "next" | "call" | "overflow";
  readonly from: number;
  readonly to: number;
  readonly rate: number;
}

/** Indexed by station and then by the class at entry. The replicas of a station are summed, and share it evenly. */
export type ByStation = readonly Float64Array[];

/** The customers of one `finite` process. Its figures are for one cycle: a rest and a path, or a round of a circuit. */
export interface Chain {
  readonly sources: number;
  /** The share of the paths that start in each class. */
  readonly shares: readonly number[];
  /** The mean rest; 0 if the customers circulate. */
  readonly idle: number;
  /** Whether they end up circulating for ever. What they visit only on their way there is left out. */
  readonly circulates: boolean;
  readonly visits: ByStation;
  readonly flows: readonly Flow[];
}

export interface Endless {
  /**
   * `no-exit`: an open customer, a call or a branch can reach stations that it never leaves. `calls`: calls multiply
   * without end. `times`: a step is repeated infinitely often on average. `circuits`: the customers of a closed class
   * can end up in several circuits, so that chance decides for good how many each has.
   */
  readonly cause: "no-exit" | "calls" | "times" | "circuits";
  /** The class of arrival. */
  readonly class: number;
  readonly stations: readonly number[];
}

export interface Traffic {
  /** The arrivals of each class per unit of time; 0 for a closed class. */
  readonly arrivalRates: readonly number[];
  /** The attempts of open customers per unit of time. They are Infinity at and beyond what is `endless`. */
  readonly rates: ByStation;
  /** Likewise. There is none of the kind `overflow`, and none with a rate of 0. */
  readonly flows: readonly Flow[];
  readonly chains: readonly Chain[];
  /** The mean attempts of one customer who arrives in a class, which may be closed but must not circulate. */
  visitsOf(arrivalClass: number): readonly Visits[];
  /** The first reason, if there is any, why the equations have no single finite solution. */
  readonly endless?: Endless;
  /** Whether a stable network has just these rates and visits. */
  readonly exact: boolean;
  /** A bound on the relative rounding error of every figure. */
  readonly error: number;
}

export interface Visits {
  readonly station: number;
  /** The class at entry. */
  readonly class: number;
  readonly count: number;
}

export const trafficOf = memoised((model: NetworkSystem): Traffic => new TrafficSolver(model).traffic());

/** What one customer does, or all of them in a unit of time: the nodes that paths enter, and all visits. */
interface Journey {
  readonly entries: Weights;
  readonly visits: Weights;
}

class TrafficSolver {
  private readonly routing: Routing;
  private readonly counter: StepCounter;
  private readonly equations: Equations;
  private readonly journeys = new Map<number, Journey>();
  private endless: Endless | undefined;

  constructor(private readonly model: NetworkSystem) {
    this.routing = new Routing(model);
    this.counter = new StepCounter(this.routing);
    this.equations = new Equations(model, this.routing, this.counter);
  }

  traffic(): Traffic {
    const { model, routing } = this;
    const isClosed = (index: number): boolean => streamOf(model, index)?.arrivals.process === "finite";
    const arrivalRates = classRates(model).map((rate, index) => (isClosed(index) ? 0 : rate));
    const open = this.mixture(arrivalRates);
    const chains = streamsOf(model).flatMap(({ arrivals }, stream) => {
      if (arrivals.process !== "finite") return [];
      const shares = model.paths.map((_, index) =>
        model.arrivals.process === "per-class" ? Number(index === stream) : (model.classes?.shares?.[index] ?? 1),
      );
      return [this.chain(arrivals.sources, distribution(arrivals.idle).mean, shares)];
    });
    const flows = this.flowsOf(open);
    const size = [...this.journeys.values()].reduce((most, { visits }) => Math.max(most, visits.size), 0);
    const error = (4 * (size + 25) * Number.EPSILON + this.counter.error) * this.equations.condition;
    return {
      arrivalRates,
      rates: this.byStation(open.visits),
      flows,
      chains,
      visitsOf: (index) =>
        [...(hasCustomers(model, index) ? this.journey(index).visits : [])].map(([node, count]) => ({
          station: routing.stationOf(node),
          class: routing.classOf(node),
          count,
        })),
      ...(this.endless && { endless: this.endless }),
      exact: !this.endless && error < Infinity && isExact(model, [flows, ...chains.map((own) => own.flows)].flat()),
      error,
    };
  }

  private chain(sources: number, idle: number, shares: readonly number[]): Chain {
    const ends = shares.flatMap((share, index) => (share > 0 ? this.circuitsOnPath(index) : []));
    const anchors = [...new Set(ends)];
    const first = shares.findIndex((share) => share > 0);
    const circuits = anchors.flatMap((anchor) => this.routing.circuits.get(anchor) ?? []);
    if (anchors.length > 1) this.report("circuits", first, circuits);
    const circulates = anchors.length > 0;
    const cycle = circulates
      ? { entries: new Map(), visits: this.visitsFrom(new Map(anchors.map((anchor) => [anchor, 1])), first, anchors) }
      : this.mixture(shares);
    const visits = this.byStation(cycle.visits);
    return { sources, shares, idle: circulates ? 0 : idle, circulates, visits, flows: this.flowsOf(cycle) };
  }

  private circuitsOnPath(classIndex: number): number[] {
    const { outcome } = this.counter.passage(this.model.paths[classIndex])(classIndex);
    return [...outcome.keys()].filter((end) => end < 0).map((end) => ~end);
  }

  private mixture(weights: readonly number[]): Journey {
    const sum: Journey = { entries: new Map(), visits: new Map() };
    for (const [index, weight] of weights.entries()) {
      if (!(weight > 0)) continue;
      addWeights(sum.entries, this.journey(index).entries, weight);
      addWeights(sum.visits, this.journey(index).visits, weight);
    }
    return sum;
  }

  private journey(classIndex: number): Journey {
    const { entries } = this.counter.passage(this.model.paths[classIndex])(classIndex);
    const journey = this.journeys.get(classIndex) ?? { entries, visits: this.visitsFrom(entries, classIndex) };
    this.journeys.set(classIndex, journey);
    return journey;
  }

  /** Every circuit but those `intended` is visited without end. */
  private visitsFrom(entries: Weights, classIndex: number, intended: readonly number[] = []): Weights {
    const visits = this.equations.visits(entries);
    const traps = [...this.routing.circuits].filter(
      ([anchor, members]) => !intended.includes(anchor) && members.some((node) => visits.has(node)),
    );
    const infinite = [...visits.keys()].filter((node) => visits.get(node) === Infinity);
    const multiplying = this.equations.multiplying(visits);
    if (traps.length > 0) this.report("no-exit", classIndex, traps[0][1]);
    if (infinite.length > 0) this.report(multiplying ? "calls" : "times", classIndex, multiplying ?? infinite);
    if (traps.length === 0) return visits;
    return addWeights(visits, this.equations.visits(new Map(traps.map(([anchor]) => [anchor, Infinity]))));
  }

  private report(cause: Endless["cause"], classIndex: number, nodes: readonly number[]): void {
    const stations = [...new Set(nodes.map((node) => this.routing.stationOf(node)))].sort((a, b) => a - b);
    this.endless ??= { cause, class: classIndex, stations };
  }

  private byStation(visits: Weights): ByStation {
    const table = this.model.stations.map(() => new Float64Array(classCount(this.model)));
    for (const [node, count] of visits) table[this.routing.stationOf(node)][this.routing.classOf(node)] = count;
    return table;
  }

  private flowsOf({ entries, visits }: Journey): Flow[] {
    const { routing, equations } = this;
    const flows: Flow[] = [];
    const add = (kind: Flow["kind"], from: number, parts: readonly (readonly [Weights, number])[]): void => {
      const rates: Weights = new Map();
      for (const [nodes, factor] of parts)
        for (const [node, weight] of nodes) addWeight(rates, routing.stationOf(node), factor * weight);
      for (const [to, rate] of rates) flows.push({ kind, from, to, rate });
    };
    add("path", -1, [[entries, 1]]);
    const visited = this.model.stations.map((): [node: number, count: number][] => []);
    for (const visit of visits) visited[routing.stationOf(visit[0])].push(visit);
    for (const [from, own] of visited.entries()) {
      add(
        "call",
        from,
        own.map(([node, count]) => [equations.callsOf(node), count]),
      );
      add(
        "next",
        from,
        own.map(([node, count]) => [routing.after(node).nodes, count]),
      );
    }
    return flows;
  }
}
