/**
 * Closed customers who start together, and then spend a nearly fixed time side by side, keep meeting each other for far
 * longer than any warm-up. In a long run they therefore start at random times.
 */
import type { DistributionSpec } from "../../distributions/spec.js";
import { memoised } from "../../scenario/memoised.js";
import { streamsOf } from "../../scenario/model/classes.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { arrivingClasses, workOf } from "../../scenario/model/random-times.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { FiniteSource, startingSpan } from "../event/arrivals/finite.js";
import type { KernelContext } from "../event/context.js";
import type { EventKernel } from "../event/kernel.js";
import { demandOf } from "./demand.js";

/** All have started within this share of the warm-up. */
const SHARE_OF_WARMUP = 0.5;

/** Puts off the first arrival of each finite source of a new kernel, if the model needs that. */
export function staggerStart({ events, streams }: EventKernel, context: KernelContext, warmup: number): void {
  if (warmup === 0 || !staysInStep(context.model)) return;
  const closed = new Set<unknown>(streams.filter(({ source }) => source instanceof FiniteSource));
  const random = context.streams.random("staggered start");
  for (const { handle, handler } of events.pending()) {
    if (!closed.has(handler)) continue;
    // The mean of two draws evens out the phases of any cycle that is much shorter than their range.
    const share = (SHARE_OF_WARMUP * (random.double() + random.double())) / 2;
    events.reschedule(handle, events.timeOf(handle) + share * warmup * context.ticks);
  }
}

/** Without a schedule, sources whose own idle time is regular start at random phases anyway. */
const staysInStep = memoised((model: EventModel | NetworkModel): boolean => {
  const rests = streamsOf(model).flatMap(({ arrivals }) => (arrivals.process === "finite" ? arrivals.idle : []));
  if (rests.length === 0) return false;
  const times = [...(model.schedule ? rests : []), ...(model.kind === "network" ? timesSideBySide(model) : [])];
  return times.some((time) => startingSpan(time) > 0);
});

/** The service times at the stations that serve several customers at once. */
function timesSideBySide(model: NetworkModel): DistributionSpec[] {
  if (isOneQueue(model)) return [];
  return demandOf(model)
    .stations.filter(({ model: own, replicas }) => replicas * own.server.count > 1)
    .flatMap(({ model: own }) => arrivingClasses(own).flatMap(({ index }) => workOf(own, index) ?? []));
}
