/** The models that splitting can be used on, and the reason that the user is given for any other. */
import { type Accepting, type Feature, unaccepted } from "../../scenario/model/features.js";
import type { Model } from "../../scenario/model/model.js";

const SLOTTED_SPLITTING: Accepting = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "reservation"],
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    ["capacity", "servers", "availability"],
    ["batch", "batchTimeout", "startProbability", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
};

const EVENT_SPLITTING: Accepting = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "sharing"],
    ["renewal", "poisson", "modulated", "finite", "classes", "groups", "rateBySystem", "gapByCustomer"],
    ["capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "speedBySystem", "clock", "collisions"],
    ["batch", "batchTimeout", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
};

const NO_STEADY_STATE = "it needs a steady state, which observe does not ask for";

/** Why some features are not accepted. Where a model has several of them, the first reason here is given. */
const REASONS: readonly (readonly [Feature, string])[] = [
  ["custom", "the state of a discipline of your own cannot be copied"],
  ["trace", "a trace fixes the arrivals, so the copies of a run could not differ in them"],
  ["atTime", NO_STEADY_STATE],
  ["atCustomer", NO_STEADY_STATE],
  ["periodic", "periodic arrivals are fixed by their phases, which are drawn once at the start"],
  ["timeByCustomer", "the distribution of the service time differs from customer to customer"],
];

/** Why splitting cannot be used on `model`, or undefined if it can. */
export function obstacleIn(model: Model): string | undefined {
  if (model.kind !== "slotted" && model.kind !== "event") return "it works on slotted and event queues only";
  const features = unaccepted(model.kind === "slotted" ? SLOTTED_SPLITTING : EVENT_SPLITTING, model);
  if (features.length === 0) return undefined;
  const [, reason] = REASONS.find(([feature]) => features.includes(feature)) ?? [];
  return reason ?? `it does not handle ${features.join(", ")}`;
}
