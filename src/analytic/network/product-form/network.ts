import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { hasFixedRates } from "../traffic/exactness.js";
import { type Chain, type Traffic, trafficOf } from "../traffic/index.js";
import { Disturbance } from "../upstream.js";
import { type Centre, centresOf, demandOf, OPEN, sourceOf } from "./centres.js";
import { foreseeConvolution, type Marginals, solveClosed } from "./convolution.js";
import { closedRates } from "./mixed.js";
import { keepsItsStart } from "./mixing.js";
import { closedOccupancy, type Occupancy } from "./occupancy.js";
import { type OpenOccupancy, openOccupancy } from "./open.js";
import type { Place } from "./scaling.js";
import type { Flows } from "./station.js";

interface ClosedPart {
  /** By source. */
  readonly throughputs: ReadonlyMap<number, number>;
  readonly occupancies: ReadonlyMap<Centre, Occupancy>;
  /** The laws of the number who rest. */
  readonly resting: Marginals;
  readonly condition: number;
}

/** The part of a network that has product form: all that nothing else lies upstream of. */
export class ProductFormNetwork implements Flows {
  readonly traffic: Traffic;
  /** By station. */
  readonly centres: readonly (Centre | undefined)[];
  /** The closed chains in that part, by source. */
  readonly chains: ReadonlyMap<number, Chain>;
  /** The classes of arrival that leave it, or may fail. */
  readonly disturbed: ReadonlySet<number>;

  constructor(
    readonly model: NetworkModel,
    readonly limit: WorkLimit,
  ) {
    this.traffic = trafficOf(model);
    const centres = centresOf(model);
    const { left, classes } = new Disturbance(model, {
      source: (index) => sourceOf(model, index),
      station: (index) => centres[index] !== undefined,
    });
    this.centres = centres.map((centre, index) => (left.has(index) ? undefined : centre));
    this.disturbed = classes;
    this.chains = new Map(
      [...this.traffic.chains.entries()].filter(
        ([, { shares }]) => !shares.some((share, i) => share > 0 && classes.has(i)),
      ),
    );
  }

  /** The source of a class of arrival. */
  sourceOf(classIndex: number): number {
    return this.traffic.chains.findIndex(({ shares }) => shares[classIndex] > 0);
  }

  perTime(source: number): number {
    return source === OPEN ? 1 : (this.closed().throughputs.get(source) as number);
  }

  readonly arrivals = lazy((): number => {
    const { arrivalRates, chains } = this.traffic;
    if (!hasFixedRates(this.model) || this.chains.size < chains.length || chains.some(({ circulates }) => circulates))
      return NaN;
    return total(arrivalRates) + total(chains.map((_, source) => this.perTime(source)));
  });

  isOpen({ visitors }: Centre): boolean {
    return visitors.every(({ source }) => source === OPEN);
  }

  /** The station as it would be without its closed customers. */
  readonly open = lazyBy((centre: Centre): OpenOccupancy => openOccupancy(centre, this.limit));

  occupancy(centre: Centre): Occupancy {
    return this.isOpen(centre) ? this.open(centre) : (this.closed().occupancies.get(centre) as Occupancy);
  }

  readonly closed = lazy((): ClosedPart => {
    const { model, chains, limit } = this;
    const centres = this.centres.filter((centre): centre is Centre => centre !== undefined && !this.isOpen(centre));
    const doubt = keepsItsStart(model, chains, centres);
    if (doubt) throw new Unsolved(doubt);
    const sources = [...chains.keys()];
    const populations = [...chains.values()].map((chain) => chain.sources);
    foreseeConvolution(centres.length + 1, populations, limit);
    // A figure is a ratio of polynomials in the demands, whose degree is the number of closed customers.
    const openCondition = centres.reduce((most, centre) => Math.max(most, this.open(centre).condition), 1);
    const condition = 2 * total(populations) * openCondition;

    const mostOf = (comes: (source: number) => boolean): number =>
      total(sources.map((source, i) => (comes(source) ? populations[i] : 0)));
    const places = centres.map((centre): Place => {
      const demands = Float64Array.from(sources, (source) => demandOf(centre, source));
      const most = mostOf((source) => centre.visitors.some((visitor) => visitor.source === source));
      return { replicas: centre.replicas, demands, rates: closedRates(centre, most, limit) };
    });
    const idle = Float64Array.from(chains.values(), (chain) => chain.idle);
    const rest = {
      replicas: 1,
      demands: idle,
      rates: Float64Array.from({ length: total(populations) + 1 }, (_, n) => n),
    };
    const { throughputs, marginals } = solveClosed([...places, rest], populations, limit);

    const bySource = ({ count, atReplica, unresolved }: Marginals): Marginals => ({
      unresolved,
      count: (source) => count(source === undefined ? undefined : sources.indexOf(source)),
      atReplica: (source) => atReplica(sources.indexOf(source ?? OPEN)),
    });
    const occupancyAt = (centre: Centre, i: number): Occupancy =>
      closedOccupancy(centre, bySource(marginals[i]), places[i].rates.length - 1, condition, limit);
    return {
      throughputs: new Map(sources.map((source, i) => [source, throughputs[i]])),
      occupancies: new Map(centres.map((centre, i) => [centre, occupancyAt(centre, i)])),
      resting: bySource(marginals[centres.length]),
      condition,
    };
  });
}
