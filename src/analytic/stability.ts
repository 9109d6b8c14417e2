/** Whether a model has a steady state. Asked before every run, so it loads no solver. */

import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { contentionStability } from "./contention/stability.js";
import { eventStability } from "./event/stability.js";
import { slottedStability } from "./slotted/stability.js";
import type { Stability } from "./solver.js";
import { traceStability } from "./trace.js";

type Rule<Kind> = (model: Extract<Model, { kind: Kind }>) => Stability;

/** A kind without a rule has no load, and always a steady state. */
// biome-ignore format: one rule a line
const RULES: { readonly [Kind in Model["kind"]]?: Rule<Kind> } = {
  slotted: slottedStability,
  contention: contentionStability,
  event: eventStability,
};

export function stability(model: Model): Stability {
  const trace = traceOf(model);
  if (trace) return traceStability(model, trace);
  const rule = RULES[model.kind] as Rule<Model["kind"]> | undefined;
  return rule?.(model) ?? { load: null, stable: true };
}
