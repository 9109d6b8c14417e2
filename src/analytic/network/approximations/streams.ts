/**
 * The streams of an open network, with its classes and paths aggregated (Whitt 1983, section 2.3). They join *nodes*: the
 * stations, and after them junctions, at which customers enter or take their next step without delay.
 */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { streamsOf } from "../../../scenario/model/classes.js";
import type { NetworkModel, Route, Step, Steps } from "../../../scenario/model/model.js";
import { replicaCount, targetsOf } from "../../../scenario/model/network.js";
import type { Traffic } from "../traffic/index.js";
import { Routing } from "../traffic/routing.js";
import { SparseElimination } from "../traffic/sparse-elimination.js";
import { addWeight, addWeights, totalWeight, type Weights } from "../traffic/weights.js";

export class Streams {
  /** For each node, the rate from each other node. */
  readonly inflows: Weights[];
  /** For each node, the rate of its departures. Where each replica has a branch, it is that of one replica. */
  readonly rates: number[];
  /** The junctions at which arrivals enter, with the squared coefficient of variation of their gaps. */
  readonly sources = new Map<number, number>();
  /** For each station, the share of its visits that `next` sends to each station. */
  private readonly moves: Weights[];
  private readonly routing: Routing;

  constructor(
    private readonly model: NetworkModel,
    traffic: Traffic,
    forked: ReadonlyMap<number, number>,
  ) {
    this.routing = new Routing(model);
    this.rates = model.stations.map((own, i) => total(traffic.rates[i]) / (forked.has(i) ? replicaCount(own) : 1));
    this.inflows = model.stations.map(() => new Map());
    this.moves = model.stations.map(() => new Map());
    for (const { kind, from, to, rate } of traffic.flows) {
      if (kind !== "next") continue;
      addWeight(this.inflows[to], from, rate);
      addWeight(this.moves[from], to, rate / this.rates[from]);
    }
    const isPerClass = model.arrivals.process === "per-class";
    const sources = streamsOf(model).map(({ arrivals }, stream) => {
      const gap = arrivals.process === "renewal" ? distribution(arrivals.interarrival as DistributionSpec) : undefined;
      const source = this.junction(new Map(), isPerClass ? traffic.arrivalRates[stream] : total(traffic.arrivalRates));
      this.sources.set(source, gap ? gap.variance / gap.mean ** 2 : 1);
      return source;
    });
    // Classes that take the same path stay one stream, since merging would not undo their splitting.
    const takers = new Map<string, Weights>();
    for (const [index, rate] of traffic.arrivalRates.entries()) {
      const key = JSON.stringify([isPerClass ? index : 0, model.paths[index]]);
      if (rate > 0) takers.set(key, (takers.get(key) ?? new Map()).set(index, rate));
    }
    for (const rates of takers.values()) {
      const [[first], rate] = [rates.keys(), totalWeight(rates)];
      const from = new Map([[sources[isPerClass ? first : 0], rate]]);
      this.follow(model.paths[first], from, addWeights(new Map(), rates, 1 / rate));
    }
  }

  private junction(inflow: Weights, rate = totalWeight(inflow)): number {
    this.inflows.push(inflow);
    return this.rates.push(rate) - 1;
  }

  /** `from` has the rate from each node, and so has the result. Steps go by the shares of the `classes` of arrival. */
  private follow(steps: Steps, from: Weights, classes: Weights): Weights {
    return steps.reduce((before, step) => (before.size > 0 ? this.take(step, before, classes) : before), from);
  }

  private take(step: Step, from: Weights, classes: Weights): Weights {
    if (step.type === "route") return this.enter(step.route, from, classes);
    if (step.type === "parallel") {
      const isRepeat = ([first]: Steps): boolean =>
        first.type === "route" && first.route.type === "station" && Boolean(first.route.replica);
      // The joined stream is taken to be like that of one branch.
      return step.branches.filter((one) => !isRepeat(one)).map((branch) => this.follow(branch, from, classes))[0];
    }
    const times = distribution(step.times ?? { dist: "constant", value: 1 });
    const [taken, rounds] = [(step.probability ?? 1) * times.tail(0), times.mean / times.tail(0)];
    if (taken === 0) return from;
    const taking = addWeights(new Map(), from, taken);
    const start = rounds > 1 ? this.junction(taking, rounds * totalWeight(taking)) : undefined;
    const after = this.follow(
      step.steps,
      start === undefined ? taking : new Map([[start, this.rates[start]]]),
      classes,
    );
    addWeights(taking, after, 1 - 1 / rounds);
    return addWeights(addWeights(new Map(), from, 1 - taken), after, 1 / rounds);
  }

  private enter(route: Route, from: Weights, classes: Weights): Weights {
    const choice = { nodes: new Map(), done: new Map() };
    for (const [index, share] of classes) this.routing.choose(route, index, share, choice);
    const shares: Weights = new Map();
    for (const [node, share] of choice.nodes) addWeight(shares, this.routing.stationOf(node), share);
    const rate = totalWeight(from);
    const merged = from.size > 1 && shares.size > 1 ? new Map([[this.junction(from), rate]]) : from;
    for (const [station, share] of shares) addWeights(this.inflows[station], merged, share);
    return addWeights(this.exitsAfter(addWeights(new Map(), shares, rate)), merged, totalWeight(choice.done));
  }

  /** The rates at which those who enter these stations are done at each station. */
  private exitsAfter(entries: Weights): Weights {
    if ([...entries.keys()].every((station) => targetsOf(this.model.stations[station].next).length === 0))
      return entries;
    const { leaving, eliminated } = this.onwards();
    const exits: Weights = new Map();
    const visits = eliminated.visits(leaving.map((_, station) => entries.get(station) ?? 0));
    for (const [station, count] of visits.entries()) addWeight(exits, station, count * leaving[station]);
    return exits;
  }

  private readonly onwards = lazy(() => {
    const leaving = Float64Array.from(this.moves, (row) => Math.max(0, 1 - totalWeight(row)));
    const rows = this.moves.map((row, station) => new Map([...row].filter(([to]) => to !== station)));
    return { leaving, eliminated: new SparseElimination(rows, leaving.slice()) };
  });
}
