/** What can be solved under a custom discipline, whose order of service only the simulator knows. */
import type { Measure, Quantity } from "../../scenario/measures/measure.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model } from "../../scenario/model/model.js";
import { ORDER_FREE } from "./solution.js";

export const ORDER_UNKNOWN = "it depends on the order of service, which only the custom discipline knows";

export interface OrderView {
  /** The model to solve: under `fifo` where the order is custom. */
  readonly model: Model;
  hasLaw(quantity: Quantity): boolean;
  hasMeasure(measure: Measure): boolean;
}

export function orderView(model: Model): OrderView {
  if (!("queue" in model) || model.queue.discipline !== "custom")
    return { model, hasLaw: () => true, hasMeasure: () => true };
  const { queue } = model;
  // Which class goes first decides which work is done and which sources fall silent.
  const classesDiffer = hasAny(model, "timeByClass") || (hasAny(model, "per-class") && hasAny(model, "finite"));
  const orderChangesCounts =
    classesDiffer ||
    hasAny(model, "timeByCustomer", "timeByColumn", "batchTimeout", "patience", "workloadLimit", "activationWork");
  const observed = model.kind === "event" && model.observe !== undefined;
  const hasLaw = (quantity: Quantity): boolean =>
    !orderChangesCounts && ORDER_FREE.has(quantity.name) && quantity.class === undefined;
  const hasMeasure = (measure: Measure): boolean => {
    if (orderChangesCounts || measure.type === "derived") return false;
    if (measure.type === "scalar")
      return (
        measure.scalar.name === "loss" || (measure.scalar.within === undefined && measure.scalar.class === undefined)
      );
    const byLittle = measure.type === "mean" && !observed && ["wait", "delay"].includes(measure.quantity.key);
    return byLittle || hasLaw(measure.quantity);
  };
  return { model: { ...model, queue: { ...queue, discipline: "fifo" } } as Model, hasLaw, hasMeasure };
}
