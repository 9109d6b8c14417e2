/** The stations of a network that keep controls, and the controls on the random routes that lead to them. */
import { memoised } from "../../scenario/memoised.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import { subjectOf } from "../../scenario/model/network.js";
import { demandOf } from "../network/demand.js";
import type { Chances, Destination } from "../network/routes.js";
import type { Control } from "./control.js";

/** Controls are kept at so many of the busiest stations, and of those that a measure names. */
const MOST_STATIONS = 16;
/** A choice costs a little for each of its ways, so only so many count: the likeliest. */
const MOST_WAYS = 3;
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

/** One way of a choice, which is taken with some probability, and then brings work to its station. */
interface ControlledWay {
  readonly index: number;
  readonly to: Destination;
  readonly control: Control;
  readonly probability: number;
  readonly work: number;
}

export function withRouteControls(
  chances: Chances,
  model: NetworkModel,
  destinations: readonly Destination[],
  probabilities: readonly number[],
): Chances {
  const ways = destinations.flatMap((to, index): ControlledWay[] => {
    const [control, probability] = [to.routeControl, probabilities[index]];
    if (!control || probability * (1 - probability) <= 0) return [];
    const { work } = controlledStations(model).get(to.index) as ControlledStation;
    return [{ index, to, control, probability, work }];
  });
  const likeliest = ways.sort((a, b) => b.probability - a.probability).slice(0, MOST_WAYS);
  return ways.length === 0 ? chances : new WeighedChances(chances, likeliest);
}

class WeighedChances implements Chances {
  private readonly chances: Chances;
  private readonly ways: readonly ControlledWay[];

  constructor(chances: Chances, ways: readonly ControlledWay[]) {
    this.chances = chances;
    this.ways = ways;
  }

  next(): number {
    const { ways } = this;
    const taken = this.chances.next() | 0;
    for (let i = 0; i < ways.length; i++) {
      const { index, to, control, probability, work } = ways[i];
      const expected = probability * work;
      control.addAtLevel(to.level.present, +(taken === index) * work - expected, expected * (work - expected));
    }
    return taken;
  }
}
