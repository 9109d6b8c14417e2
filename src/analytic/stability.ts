/** Whether a model has a steady state. Every run asks this first, so this file loads no solver. */

import { memoised } from "../scenario/memoised.js";
import { accepts, unaccepted } from "../scenario/model/features.js";
import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { contentionStability } from "./contention/stability.js";
import { eventStability } from "./event/stability.js";
import { networkStability } from "./network/stability/index.js";
import { isScheduled } from "./schedule/scheduled.js";
import { scheduleStability } from "./schedule/stability.js";
import { slottedStability } from "./slotted/stability.js";
import type { Stability, StabilityRule } from "./solver.js";
import { traceStability } from "./trace.js";

const RULES: { readonly [Kind in Model["kind"]]: StabilityRule<Extract<Model, { kind: Kind }>> } = {
  slotted: slottedStability,
  contention: contentionStability,
  event: eventStability,
  network: networkStability,
  // A finite Markov chain has no load, and always a long-run distribution.
  chain: { accepts: ["atTime"], judge: () => ({ load: null, stable: true }) },
};

/** A model that no rule accepts may be run, with a warning and without a load. */
export const stability = memoised(judge);

function judge(model: Model): Stability {
  const plain: StabilityRule<Model> = traceOf(model) ? traceStability : RULES[model.kind];
  const rule: StabilityRule<Model> = isScheduled(model) ? scheduleStability(plain) : plain;
  if (accepts(rule, model)) return rule.judge(model);
  const features = unaccepted(rule, model).join(", ");
  return { load: null, stable: true, reason: `a steady state is not certain, since no rule accounts for ${features}` };
}
