/** Where the customers of a path go, interval by interval. A *stop* is a station, a class and a place in the path. */
import { lazyBy } from "../../../numerics/lazy.js";
import { classCount } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel, Step, ToStep } from "../../../scenario/model/model.js";
import { nestedSteps } from "../../../scenario/model/network.js";
import { intervalCount, valueIn } from "../../../scenario/model/schedule.js";
import { type Choice, Routing } from "../../network/traffic/routing.js";
import { addWeight, type Weights } from "../../network/traffic/weights.js";
import type { ScheduledModel } from "../scheduled.js";

/** The stop of a customer who has yet to start its path, and of one who is done. */
export const OUTSIDE = -1;

export class Ways {
  /** The steps in the order in which they are met. */
  private readonly steps: readonly Step[];
  private readonly nodes: number;
  private readonly routing: Routing;

  /** The path has only routes, and steps that are taken with a probability. */
  constructor(
    private readonly model: NetworkModel & ScheduledModel,
    private readonly arrivalClass: number,
  ) {
    this.steps = nestedSteps(model.paths[arrivalClass]);
    this.nodes = model.stations.length * classCount(model);
    this.routing = new Routing(model);
  }

  stationOf(stop: number): number {
    return this.routing.stationOf(stop % this.nodes);
  }

  classOf(stop: number): number {
    return this.routing.classOf(stop % this.nodes);
  }

  /** For each stop that can follow this one, the probability that it does in each interval. */
  readonly after = lazyBy((stop: number): Map<number, (interval: number) => number> => {
    const length = hasAny(this.model, "scheduledRoute") ? intervalCount(this.model.schedule) : 1;
    const chances = new Map<number, Float64Array>();
    for (let interval = 0; interval < length; interval++)
      for (const [next, chance] of this.nextStops(stop, interval)) {
        const own = chances.get(next) ?? new Float64Array(length);
        own[interval] = chance;
        chances.set(next, own);
      }
    return new Map([...chances].map(([next, own]) => [next, (interval: number) => own[interval % length]]));
  });

  private nextStops(stop: number, interval: number): Weights {
    const { model, steps, nodes } = this;
    const routing = new Routing(model, interval);
    const stops: Weights = new Map();
    const follow = (place: number, { nodes: entered, done }: Choice): void => {
      for (const [node, chance] of entered) addWeight(stops, place * nodes + node, chance);
      for (const [classIndex, chance] of done) take(place + 1, classIndex, chance);
    };
    const take = (place: number, classIndex: number, weight: number): void => {
      const step: Step | undefined = steps[place];
      if (!step) addWeight(stops, OUTSIDE, weight);
      else if (step.type === "route") {
        const choice = { nodes: new Map(), done: new Map() };
        routing.choose(step.route, classIndex, weight, choice);
        follow(place, choice);
      } else {
        const chance = valueIn(step as ToStep, "probability", interval) ?? 1;
        if (chance > 0) take(place + 1, classIndex, weight * chance);
        if (chance < 1) take(place + nestedSteps([step]).length, classIndex, weight * (1 - chance));
      }
    };
    if (stop === OUTSIDE) take(0, this.arrivalClass, 1);
    else follow(Math.floor(stop / nodes), routing.after(stop % nodes));
    return stops;
  }
}
