/** The stations of a network that keep controls, and the controls on the random routes that lead to them. */
import { memoised } from "../../scenario/memoised.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import { subjectOf } from "../../scenario/model/network.js";
import { demandOf } from "../network/demand.js";
import type { Chances, Destination } from "../network/routes.js";
import { REAL_ZERO } from "../real-zero.js";
import { CELLS, type Control } from "./control.js";

/** Controls are kept at so many of the busiest stations, and of those that a measure names. */
const MOST_STATIONS = 16;
/** The guess of a load may be 1 or more, as in a closed network. */
const HIGHEST_LOAD = 0.98;

export interface ControlledStation {
  /** See `ControlOrigin`. */
  readonly slope: number;
  /** The mean work of a visit, roughly. */
  readonly work: number;
}

export const controlledStations = memoised((model: NetworkModel): ReadonlyMap<number, ControlledStation> => {
  const named = new Set(model.measures.flatMap((measure) => (measure.named ? subjectOf(measure)?.station : [])));
  const busiest = demandOf(model).stations.toSorted((a, b) => b.load - a.load);
  const chosen = [busiest, busiest.filter(({ index }) => named.has(index))].flatMap((own) =>
    own.slice(0, MOST_STATIONS),
  );
  return new Map(
    chosen.map(({ index, model: own, replicas, load, work }) => {
      const slope = 1 / (replicas * own.server.count * (1 - Math.min(load, HIGHEST_LOAD)));
      return [index, { slope, work }];
    }),
  );
});

export function withRouteControls(
  chances: Chances,
  model: NetworkModel,
  destinations: readonly Destination[],
  probabilities: readonly number[],
): Chances {
  const ways = destinations.flatMap((to, index) => {
    const probability = probabilities[index];
    if (!to.routeControl || probability * (1 - probability) <= 0) return [];
    const { work } = controlledStations(model).get(to.index) as ControlledStation;
    return new ControlledWay(index, to, probability, work);
  });
  ways.sort((a, b) => b.probability - a.probability);
  return ways.length === 0 ? chances : new WeighedChances(chances, ways);
}

/** One way of a choice, which is taken with some probability, and then brings work to its station. */
class ControlledWay {
  readonly probability: number;
  private readonly index: number;
  private readonly to: Destination;
  private readonly control: Control;
  private readonly work: number;
  private readonly expected: number;
  private readonly variance: number;

  constructor(index: number, to: Destination, probability: number, work: number) {
    this.probability = probability;
    this.index = index;
    this.to = to;
    this.control = to.routeControl as Control;
    this.work = work + REAL_ZERO;
    this.expected = probability * this.work;
    this.variance = this.expected * (work - this.expected);
  }

  /** The square of a choice between two ways tells nothing more, so the control's totals are left alone. */
  weigh(taken: number): void {
    const cell = this.control.cellOf(this.to.level.present);
    CELLS[cell] += +(taken === this.index) * this.work - this.expected;
    CELLS[cell + 1] += this.variance;
  }
}

/** A choice costs a little for each of its ways, so only the three likeliest count. A loop over them is slower. */
class WeighedChances implements Chances {
  private readonly chances: Chances;
  private readonly first: ControlledWay;
  private readonly second: ControlledWay | undefined;
  private readonly third: ControlledWay | undefined;

  constructor(chances: Chances, ways: readonly ControlledWay[]) {
    this.chances = chances;
    [this.first, this.second, this.third] = ways;
  }

  next(): number {
    const taken = this.chances.next() | 0;
    this.first.weigh(taken);
    this.second?.weigh(taken);
    this.third?.weigh(taken);
    return taken;
  }
}
