/** What can be solved under a custom discipline, whose order of service only the simulator knows. */
import type { Measure, Quantity } from "../../scenario/measures/measure.js";
import { isByClass } from "../../scenario/model/classes.js";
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
  const { queue, server } = model;
  const timesByCustomer = server.time.dist === "varying" && server.time.variables.some((name) => name !== "n");
  const orderChangesCounts =
    timesByCustomer ||
    isByClass(server.time) ||
    server.batch?.timeout !== undefined ||
    "patience" in queue ||
    "workLimit" in queue;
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
