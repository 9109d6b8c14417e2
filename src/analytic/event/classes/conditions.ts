/** Properties of a model under which one figure follows from another. */
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { nobodyWaits } from "../shared/inputs.js";
import { offeredRate } from "../shared/rates.js";

/** Whether a customer's wait, and whether it lasts to the end, is independent of its own work once its class is given. */
export function waitIgnoresOwnWork(model: EventModel): boolean {
  const { discipline, workLimit } = model.queue;
  if (nobodyWaits(model)) return true;
  // Under the D-policy a customer with much work switches the server on sooner.
  if (hasAny(model, "activationWork")) return false;
  // Under a workload limit the work keeps later arrivals out, which matters wherever they can change the wait.
  const laterArrivalsMatter = discipline !== "fifo" || hasAny(model, "activation", "speedBySystem");
  return SIZE_BLIND.includes(discipline) && !(workLimit !== undefined && laterArrivalsMatter);
}

/**
 * Whether the queue is symmetric (Kelly 1979, section 3.3). Each customer present is then of a class with that class's
 * share of the load, and a customer's mean delay is proportional to its work.
 */
export function isSymmetric(model: EventModel): boolean {
  if (model.observe || !nobodyWaits(model) || !offeredRate(model)) return false;
  return !hasAny(model, "groups", "retries", "workloadLimit", "balkingByClass", "weights", "unequalSpeeds", "failures");
}
