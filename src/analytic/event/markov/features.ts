/** What the Markovian solvers ask of a model. */
import { distribution } from "../../../distributions/index.js";
import type { Formula } from "../../../scenario/expression/formula.js";
import type { EventModel, Timing } from "../../../scenario/model/model.js";

/** The rate of an exponential law, however it is written. */
export function exponentialRate(timing: Timing): number | undefined {
  if (timing.dist === "varying") return undefined;
  const law = distribution(timing);
  const plausible = Math.abs(law.variance / law.mean ** 2 - 1) < 1e-9;
  return plausible && law.phaseType()?.length === 1 ? 1 / law.mean : undefined;
}

/** The rate of Poisson arrivals, which may use `system`. */
export function poissonRate({ arrivals }: EventModel): Formula | undefined {
  if (arrivals.process === "poisson") return arrivals.rate;
  return arrivals.process === "renewal" ? exponentialRate(arrivals.interarrival) : undefined;
}

/** Whether every admitted customer starts at once. */
export function nobodyWaits({ arrivals, group, queue, server }: EventModel): boolean {
  if (server.clock !== undefined || server.activation || server.batch) return false;
  const most = arrivals.process === "finite" && !group ? arrivals.sources : Infinity;
  return queue.discipline === "sharing" || queue.capacity === 0 || most <= server.count;
}

/** The speed at which each customer is served, if it never changes. */
export function steadySpeed({ queue, server }: EventModel): number | undefined {
  return typeof server.speed === "number" && queue.discipline !== "sharing" ? server.speed : undefined;
}

/** How many services can be in progress. */
export function places({ queue, server }: EventModel): number {
  return queue.discipline === "sharing" ? Infinity : server.count;
}

/** The rate at which a waiting customer gives up: 0 without patience, and undefined unless it is exponential. */
export function impatience(model: EventModel): number | undefined {
  return model.queue.patience && !nobodyWaits(model) ? exponentialRate(model.queue.patience) : 0;
}
