/** From what a method finds for first come, first served to what holds under the model's own order of service. */
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { ONE, product, rounded } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";

type Table<T> = Readonly<Record<string, (() => T) | false | undefined>>;

/** By the names of quantities and scalars. `work` and `workFound` are in units of work. */
export interface Findings {
  readonly laws?: Table<Law>;
  readonly means?: Table<number | Value>;
  readonly variances?: Table<number>;
  readonly scalars?: Table<number | Value>;
  /** The relative error of the plain numbers. */
  readonly accuracy?: number;
  /** The share of arrivals that are served; all by default. */
  readonly admitted?: () => Value;
}

/** Service times are independent of the order, so it changes nothing but who waits how long. */
export function solutionOf(model: EventModel, cost: number, findings: Findings): Solution {
  const { laws = {}, means = {}, variances = {}, scalars = {}, accuracy = 1e-11, admitted = () => ONE } = findings;
  const { discipline } = model.queue;
  const inOrder = discipline === "fifo" || model.queue.capacity === 0;
  const isPersonal = ({ name }: Quantity): boolean => name === "wait" || name === "delay";
  const lookUp = <T>(table: Table<T>, name: string): T | undefined => (table[name] || undefined)?.();
  const valued = (found: number | Value | undefined): Value | undefined =>
    typeof found === "number" ? rounded(found, accuracy) : found;
  const law = (quantity: Quantity): Law | undefined =>
    quantity.phase || (isPersonal(quantity) && !inOrder) ? undefined : lookUp(laws, quantity.name);
  return {
    cost,
    law,
    moment(quantity, which) {
      if (quantity.phase || (quantity.class !== undefined && discipline === "priority")) return undefined;
      if (which === "mean") return valued(lookUp(means, quantity.name)) ?? lookUp(laws, quantity.name)?.mean();
      return isPersonal(quantity) && !inOrder ? undefined : valued(lookUp(variances, quantity.name));
    },
    scalar({ name, within }) {
      if (within === undefined) return valued(lookUp(scalars, name));
      const wait = inOrder ? lookUp(laws, "wait") : undefined;
      return wait && product(admitted(), wait.cdf(within));
    },
  };
}
