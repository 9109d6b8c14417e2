/** The approximations of Gao, Wittevrongel and Bruneel, listed beside the exact values. */

import { lazy } from "../../../numerics/lazy.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import { accepts } from "../../../scenario/model/features.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { stabilityAt } from "../../shared/load.js";
import { firstWhere, scaleOf } from "../../shared/reading.js";
import type { Approximator, Law } from "../../solver.js";
import { byDominantPole, type PoleAsymptote } from "../poles.js";
import { singleServerPole } from "../single-server/approximations.js";
import { slottedLoad } from "../stability.js";
import { fifoSolution, multiserver } from "./index.js";

const SYSTEM: Quantity = { key: "system", name: "system", integerValued: true };
const TAILED = new Set(["system", "queue", "wait", "delay"]);
/** Where the tail of the content is this small, only its dominant pole is left. */
const FAR_TAIL = 1e-14;
const SAME_RATIO = 1e-5;
/** The work limit of the overflow rule: about a second, since it gives only a rough figure. */
const RULE_OF_THUMB_WORK = 5e8;

/**
 * Equations (18) and (22), for a constant time. The pole and its residue are read from the far tail of the exact
 * content, so no roots are needed and any number of source states will do.
 */
export const multiserverPole: Approximator<SlottedModel> = {
  accepts: multiserver.accepts,
  approximate(model, exact, limit) {
    const { count: servers, time } = model.server;
    if (time.dist !== "constant" || accepts(singleServerPole, model) || !fifoSolution(model, limit)) return undefined;
    const slots = time.value + (time.shift ?? 0);
    const content = lazy(() => {
      const law = exact.law(SYSTEM);
      return law && asymptote(law.unrefined?.() ?? law);
    });
    return byDominantPole(({ key: name }) => {
      const found = TAILED.has(name) ? content() : undefined;
      if (!found || name === "system") return found;
      const { weight, pole } = found;
      if (name === "queue") return { pole, weight: weight * pole ** -servers };
      if (model.queue.discipline !== "fifo") return undefined;
      const perSlot = pole ** (servers / slots);
      const ofDelay = (weight * pole * (perSlot - 1)) / (slottedRate(model.arrivals) * perSlot * (pole - 1));
      return { pole: perSlot, weight: name === "delay" ? ofDelay : ofDelay * pole ** -servers };
    });
  },
};

/** Undefined if several poles are equally near, as when all batches are even, or if the law is bounded. */
function asymptote(law: Law): PoleAsymptote | undefined {
  const far = firstWhere((x) => law.tail(x).value <= FAR_TAIL, true, scaleOf(law));
  const [first, second, third] = [0, 1, 2].map((more) => law.tail(far + more).value);
  const pole = first / second;
  const isGeometric = pole > 1 && Math.abs(Math.log(second / third) / Math.log(pole) - 1) <= SAME_RATIO;
  return isGeometric ? { pole, weight: first * pole ** far } : undefined;
}

/** The rule of thumb that the loss at a capacity of N is the probability that an unlimited system holds more than N. */
export const overflowAsLoss: Approximator<SlottedModel> = {
  accepts: [...multiserver.accepts, "capacity"],
  approximate(model) {
    const { capacity, ...queue } = model.queue;
    if (!capacity || !stabilityAt(slottedLoad(model)).stable) return undefined;
    const unlimited = fifoSolution({ ...model, queue }, new WorkLimit(RULE_OF_THUMB_WORK))?.law?.(SYSTEM);
    if (!unlimited) return undefined;
    return (measure) => {
      if (measure.type !== "scalar" || measure.scalar.key !== "loss") return [];
      const { value, error } = unlimited.tail(capacity + model.server.count);
      return error < 1e-3 * value ? [{ value, kind: "approximation", method: "overflow of an unlimited buffer" }] : [];
    };
  },
};
