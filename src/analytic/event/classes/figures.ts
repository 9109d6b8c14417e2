/** Asks a solution for a figure by its name, for one class or for all customers. */
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { rounded } from "../../shared/values.js";
import type { Solution, Value } from "../../solver.js";
import { servedRates } from "../conservation.js";

const COUNTS = ["system", "queue", "serving", "orbit", "found"];

function keyOf(model: EventModel, name: string, index: number | undefined): string {
  return index === undefined ? name : `${name}[${model.classes?.names[index]}]`;
}

export function quantityOf(model: EventModel, name: string, index?: number): Quantity {
  return { key: keyOf(model, name, index), name, class: index, integerValued: COUNTS.includes(name) };
}

export function momentOf(solution: Solution, quantity: Quantity, which: "mean" | "variance"): Value | undefined {
  return solution.moment?.(quantity, which) ?? solution.law?.(quantity)?.[which]();
}

/** Most solvers leave the throughput of a queue that loses nobody to the conservation of customers. */
export function throughputOf(model: EventModel, solution: Solution, index?: number): Value | undefined {
  const rates = servedRates(model);
  const rate = index === undefined ? rates.reduce((sum, one) => sum + one) : rates[index];
  const scalar: Scalar = { key: keyOf(model, "throughput", index), name: "throughput", class: index, fraction: false };
  return Number.isNaN(rate) ? solution.scalar?.(scalar) : rounded(rate);
}
