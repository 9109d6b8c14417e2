/** The models that have a Markov chain at the ends of services: one server, fed at rates that depend on counts alone. */

import { lazyBy } from "../../../numerics/lazy.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { listed, reaching } from "../shared/counts.js";
import { Duration } from "../shared/duration.js";
import { bySystem, finiteRate } from "../shared/flows.js";
import { groupOf, steadyPoissonRate } from "../shared/inputs.js";
import type { Rules } from "./epochs.js";

/** For a model that `finiteRoom` accepts. Undefined if its features do not combine into such a chain. */
export function rulesOf(model: EventModel): Rules | undefined {
  const { queue, server } = model;
  const { batch, activation } = server;
  const capacity = queue.capacity ?? Infinity;
  if ((batch?.timeout ?? 0) > 0 || (batch && activation)) return undefined;
  if (model.group)
    return capacity < Infinity && !hasAny(model, "balking", "batch", "activation")
      ? groupRules(model, capacity)
      : undefined;
  const threshold = batch && batch.timeout === undefined ? batch.threshold : 1;
  const wakesAt = (left: number): number => (left === 0 ? (activation?.n ?? threshold) : threshold);
  const offered = offeredRate(model);
  if (!offered || wakesAt(0) > Math.max(1, capacity)) return undefined;
  const join = bySystem(queue.join ?? 1);
  const staying = (waiting: number, serving: number): number =>
    serving > 0 && waiting >= capacity ? 0 : join(waiting + serving);
  return {
    most: batch?.max ?? 1,
    wakesAt,
    offered,
    refused: (waiting, serving) => offered(waiting, serving) * (1 - staying(waiting, serving)),
    stirring: (waiting) => offered(waiting, 0) * staying(waiting, 0),
    sleeps: activation !== undefined,
    steadyRate: hasAny(model, "balking") ? undefined : steadyPoissonRate(model),
  };
}

function offeredRate(model: EventModel): Rules["offered"] | undefined {
  const { arrivals } = model;
  const steady = steadyPoissonRate(model);
  if (steady) return () => steady;
  if (arrivals.process === "poisson") {
    const rate = lazyBy(bySystem(arrivals.rate));
    return (waiting, serving) => rate(waiting + serving);
  }
  if (arrivals.process !== "finite") return undefined;
  if (!new Duration(arrivals.idle).isExponential) return undefined;
  const rate = finiteRate(arrivals);
  return (waiting, serving) => rate(waiting + serving, serving);
}

function groupRules(model: EventModel, capacity: number): Rules | undefined {
  const rate = steadyPoissonRate(model);
  // A member with no work would be gone before the next of its group arrives.
  if (!rate || servicesOf(model)(1).work.mass(0) > 0) return undefined;
  const { sizes, factorial } = groupOf(model);
  const size = sizes() as Float64Array;
  const { over } = reaching(listed(size, Infinity));
  const { masses, beyond } = listed(size, capacity + 1);
  return {
    most: 1,
    wakesAt: () => 1,
    offered: () => rate * factorial[0],
    refused: (waiting, serving) => rate * (over[capacity + 1 - waiting - serving] ?? 0),
    stirring: () => rate,
    group: beyond > 0 ? Float64Array.from([...masses, beyond]) : masses,
    sleeps: false,
    steadyRate: rate,
  };
}

/** The time in service of a batch of each size. The speed must be constant. */
export function servicesOf({ server: { time, speed } }: EventModel): (size: number) => Duration {
  return lazyBy(
    (n: number) => new Duration(specAt(time, { n }), speed as number),
    (n) => (time.dist === "varying" ? n : 1),
  );
}
