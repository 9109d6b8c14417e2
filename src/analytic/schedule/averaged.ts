/** The model without a schedule that has the same loads as a scheduled one. No other figure carries over from it. */

import { distribution } from "../../distributions/index.js";
import { lazyBy } from "../../numerics/lazy.js";
import { total } from "../../numerics/pmf/index.js";
import { evaluate, type Formula } from "../../scenario/expression/formula.js";
import { classCount, isByClass, ofClass, streamOf } from "../../scenario/model/classes.js";
import type { ByClass, EventModel, NetworkModel, Route, Step, Timing } from "../../scenario/model/model.js";
import type { QueueAndServer } from "../../scenario/model/network.js";
import { typical } from "../../scenario/model/random-times.js";
import { durationOf, intervalCount, valueIn } from "../../scenario/model/schedule.js";
import type { ScheduledModel } from "./scheduled.js";

/** What the servers can do is averaged over time, and work and routes are averaged over the arrivals from outside. */
export function averaged(model: ScheduledModel): EventModel | NetworkModel {
  const { schedule, ...plain } = model;
  const averages = new Averages(model);
  if (plain.kind === "event") return { ...plain, ...averages.queue(plain) };
  const steps = (given: readonly Step[], classIndex?: number): Step[] =>
    given.map((step) => {
      if (step.type === "route") return { ...step, route: averages.route(step.route, classIndex) };
      if (step.type === "parallel") return { ...step, branches: step.branches.map((own) => steps(own, classIndex)) };
      const chances = step.scheduled?.probability;
      const probability = (chances && averages.overArrivals((i) => chances[i], classIndex)) || step.probability;
      return { ...step, steps: steps(step.steps, classIndex), probability, scheduled: undefined };
    });
  const stations = plain.stations.map((station) => ({
    ...station,
    ...averages.queue(station),
    calls: station.calls && steps(station.calls),
    next: averages.route(station.next),
  }));
  return { ...plain, stations, paths: plain.paths.map(steps) };
}

/** The mean number of arrival instants in each interval, up to a factor, of one class or of all. */
export function arrivalWeights(model: ScheduledModel, classIndex?: number): Float64Array {
  const { arrivals, schedule } = model;
  const weights = new Float64Array(intervalCount(schedule));
  if (arrivals.process === "trace") {
    let interval = 0;
    for (const ticks of arrivals.times) {
      while (arrivals.start + ticks / arrivals.ticksPerUnit >= schedule.bounds[interval + 1]) interval++;
      if (interval < weights.length) weights[interval]++;
    }
    return weights;
  }
  const classes = classIndex === undefined ? Array.from({ length: classCount(model) }, (_, i) => i) : [classIndex];
  const processes = classes.map((index) => streamOf(model, index)?.arrivals);
  return weights.map((_, i) => {
    const rates = processes.map((own) => (own?.process === "poisson" ? whenEmpty(valueIn(own, "rate", i)) : 1));
    return total(rates) * durationOf(schedule, i);
  });
}

function whenEmpty(formula: Formula): number {
  return evaluate(formula, () => 0);
}

class Averages {
  private readonly durations: Float64Array;
  /** A class without arrivals of its own is weighted like all customers. */
  private readonly arrivals: (classIndex?: number) => Float64Array = lazyBy((classIndex?: number) => {
    const own = arrivalWeights(this.model, classIndex);
    return total(own) > 0 ? own : classIndex === undefined ? this.durations : this.arrivals();
  });

  constructor(private readonly model: ScheduledModel) {
    const { schedule } = model;
    this.durations = new Float64Array(intervalCount(schedule)).map((_, i) => durationOf(schedule, i));
  }

  overArrivals(value: (interval: number) => number, classIndex?: number): number {
    return weighted(this.arrivals(classIndex), value);
  }

  /** The count stays the largest, and the speed makes up for that. */
  queue({ queue, server }: QueueAndServer): QueueAndServer {
    const joinIn = (i: number, index: number): Formula => ofClass(valueIn(queue, "join", i) ?? 1, index);
    const join = !queue.scheduled?.join
      ? queue.join
      : this.byClass(queue.scheduled.join, (index) =>
          this.durations.every((_, i) => typeof joinIn(i, index) === "number")
            ? this.overArrivals((i) => joinIn(i, index) as number, index)
            : ofClass(queue.join ?? 1, index),
        );
    const times = server.scheduled?.time;
    const time = !times
      ? server.time
      : this.byClass([...times, ...(queue.scheduled?.join ?? [])], (index): Timing => {
          const meanOf = lazyBy((own: Timing) => {
            const work = typical(own, server.batch?.max);
            return work ? distribution(work).mean : Number.NaN;
          });
          const admitted = this.arrivals(index).map((weight, i) => weight * whenEmpty(joinIn(i, index)));
          const mean = weighted(admitted, (i) => meanOf(ofClass(times[i], index)));
          if (mean > 0 && mean < Infinity) return { dist: "exponential", mean };
          return ofClass(times.find((own) => meanOf(ofClass(own, index)) === mean) ?? server.time, index);
        });
    const { count: counts, speed: speeds } = server.scheduled ?? {};
    const isPlain = speeds?.every((speed) => typeof speed === "number");
    const factor = weighted(
      this.durations,
      (i) => (counts ? counts[i] / server.count : 1) * (isPlain ? (speeds?.[i] as number) : 1),
    );
    const given = isPlain ? 1 : server.speed;
    const speed: Formula = typeof given === "number" ? factor * given : { operator: "*", operands: [factor, given] };
    return {
      queue: { ...queue, join, scheduled: undefined },
      server: { ...server, time, speed, scheduled: undefined },
    };
  }

  /** A way that is open only while nobody arrives is still taken by somebody, so that route is averaged over time. */
  route(route: Route, classIndex?: number): Route {
    if (route.type === "class") return { ...route, routes: route.routes.map((own, index) => this.route(own, index)) };
    if (route.type !== "chance" || !route.scheduled) return route;
    const probabilities = route.stations.map((_, way) =>
      this.overArrivals((i) => valueIn(route, "probabilities", i)[way], classIndex),
    );
    const exit = this.overArrivals((i) => valueIn(route, "exit", i), classIndex);
    const keepsWays = probabilities.every((chance) => chance > 0) && (exit > 0 || route.exit === 0);
    return { ...route, ...(keepsWays && { probabilities, exit }), scheduled: undefined };
  }

  /** One value for each class if these values or the arrivals differ by class. */
  private byClass<Value>(values: readonly unknown[], of: (classIndex: number) => Value): Value | ByClass<Value> {
    if (this.model.arrivals.process !== "per-class" && !values.some(isByClass)) return of(0);
    return { dist: "by-class", byClass: Array.from({ length: classCount(this.model) }, (_, index) => of(index)) };
  }
}

function weighted(weights: Float64Array, value: (interval: number) => number): number {
  return total(weights.map((weight, i) => weight && weight * value(i))) / total(weights);
}
