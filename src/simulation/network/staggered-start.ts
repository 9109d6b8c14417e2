/**
 * Closed customers who start together, and then spend a nearly fixed time side by side at some station, keep meeting each
 * other for far longer than any warm-up. In a long run of such a network they therefore start at random times.
 */
import { memoised } from "../../scenario/memoised.js";
import { hasAny } from "../../scenario/model/features.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import { arrivingClasses, workOf } from "../../scenario/model/random-times.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { FiniteSource, startingSpan } from "../event/arrivals/finite.js";
import type { ReplicationContext } from "../event/context.js";
import type { EventKernel } from "../event/kernel.js";
import { demandOf } from "./demand.js";

/** All have started within this share of the warm-up. */
const SHARE_OF_WARMUP = 0.5;

export const staysInStep = memoised(
  (model: NetworkModel): boolean =>
    hasAny(model, "finite") &&
    !isOneQueue(model) &&
    demandOf(model).stations.some(
      ({ model: own, replicas }) =>
        replicas * own.server.count > 1 &&
        arrivingClasses(own).some(({ index }) => {
          const work = workOf(own, index);
          return work && startingSpan(work) > 0;
        }),
    ),
);

/** Puts off the first arrival of each finite source of a new `kernel`. */
export function staggered(kernel: EventKernel, context: ReplicationContext<NetworkModel>, warmup: number): EventKernel {
  const { events, streams } = kernel;
  const closed = new Set<unknown>(streams.filter(({ source }) => source instanceof FiniteSource));
  const random = context.streams.random("staggered start");
  for (const { handle, handler } of events.pending()) {
    if (!closed.has(handler)) continue;
    // The mean of two draws evens out the phases of any cycle that is much shorter than their range.
    const share = (SHARE_OF_WARMUP * (random.double() + random.double())) / 2;
    events.reschedule(handle, events.timeOf(handle) + share * warmup * context.ticks);
  }
  return kernel;
}
