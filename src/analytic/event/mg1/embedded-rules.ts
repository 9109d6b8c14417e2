/**
 * The models with a Markov chain embedded at the ends of services: one server, with rates that depend only on counts.
 */

import { lazyBy } from "../../../numerics/lazy.js";
import { common } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { tailSums, truncated } from "../shared/counts.js";
import { constantPoissonRate, exponentialRate, groupOf } from "../shared/inputs.js";
import { RandomTime } from "../shared/random-time.js";
import { bySystem, offeredRate } from "../shared/rates.js";
import type { EmbeddedRules } from "./embedded-chain.js";

/** For a model that `finiteCapacity` accepts. Undefined if its features do not combine into such a chain. */
export function embeddedRules(model: EventModel): EmbeddedRules | undefined {
  const { arrivals, queue, server } = model;
  const { batch, activation } = server;
  const capacity = queue.capacity ?? Infinity;
  if ((batch?.timeout ?? 0) > 0 || (batch && activation)) return undefined;
  if (model.group)
    return capacity < Infinity && !hasAny(model, "balking", "batch", "activation")
      ? groupRules(model, capacity)
      : undefined;
  const threshold = batch && batch.timeout === undefined ? batch.threshold : 1;
  const startsAt = (left: number): number => (left === 0 ? (activation?.n ?? threshold) : threshold);
  const attempts = offeredRate(model);
  if (!attempts || startsAt(0) > Math.max(1, capacity)) return undefined;
  if (arrivals.process === "finite" && !exponentialRate(arrivals.idle)) return undefined;
  // The chain asks for the same rates many times, and a formula is slow to evaluate.
  const rate = arrivals.process === "poisson" ? lazyBy(bySystem(arrivals.rate)) : attempts;
  const offered = (waiting: number, serving: number): number => rate(waiting + serving, serving);
  const join = bySystem(common(queue.join ?? 1));
  const joining = (waiting: number, serving: number): number =>
    serving > 0 && waiting >= capacity ? 0 : join(waiting + serving);
  return {
    maxBatch: batch?.max ?? 1,
    startsAt,
    offered,
    refused: (waiting, serving) => offered(waiting, serving) * (1 - joining(waiting, serving)),
    admitted: (waiting, serving) => offered(waiting, serving) * joining(waiting, serving),
    switchesOff: activation !== undefined,
    constantRate: hasAny(model, "balking") ? undefined : constantPoissonRate(model),
  };
}

function groupRules(model: EventModel, capacity: number): EmbeddedRules | undefined {
  const rate = constantPoissonRate(model);
  // A member with no work would be gone before the next of its group arrives.
  if (!rate || servicesOf(model)(1).work.mass(0) > 0) return undefined;
  const { sizes, factorial } = groupOf(model);
  const size = sizes() as Float64Array;
  const { over } = tailSums(truncated(size));
  const { masses, beyond } = truncated(size, capacity + 1);
  return {
    maxBatch: 1,
    startsAt: () => 1,
    offered: () => rate * factorial[0],
    refused: (waiting, serving) => rate * (over[capacity + 1 - waiting - serving] ?? 0),
    admitted: (waiting, serving) => (waiting + serving > capacity ? 0 : rate),
    group: beyond > 0 ? Float64Array.from([...masses, beyond]) : masses,
    switchesOff: false,
    constantRate: rate,
  };
}

/** The time in service of a batch of each size. The speed must be constant. */
export function servicesOf({ server: { time, speed } }: EventModel): (size: number) => RandomTime {
  return lazyBy(
    (n: number) => new RandomTime(specAt(common(time), { n }), speed as number),
    (n) => (time.dist === "varying" ? n : 1),
  );
}
