/** `run.length` is often taken for the span of time that the figures are about. That is what `schedule` is for. */
import type { Model } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";

/** A clause that tells how to ask for the first `run.length` of a steady-state model, if it could have a schedule. */
export function finiteSpanAdvice(model: Model): string | undefined {
  const { length, warmup, rare } = model.run;
  const mayHaveOne = model.kind === "network" || (model.kind === "event" && !model.observe);
  if (length === undefined || !mayHaveOne || scheduleOf(model)) return undefined;
  const written = String((model.scenario.run as { length?: unknown }).length);
  const span = /^[\w.]+$/.test(written) ? written : length;
  const keys = ["length", ...(warmup === undefined ? [] : ["warmup"]), ...(rare === undefined ? [] : ["rare"])];
  return (
    `for the figures of a finite span from an empty start, remove ${keys.map((key) => `run.${key}`).join(" and ")}, ` +
    `and add "schedule: { step: ${span}, length: ${span} }", in which a shorter step shows the course over time`
  );
}
