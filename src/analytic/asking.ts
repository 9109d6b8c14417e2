/** The order in which measures are asked of the solvers, and the work that each kind may take. */
import type { Measure } from "../scenario/measures/measure.js";
import type { SolverSelection } from "./selection.js";
import type { Answer } from "./solver.js";

/** The work limit, about three seconds, for the quantiles and distributions that the scenario did not ask for. */
export const UNASKED_WORK = 3e9;
/** The work limit for the variances that tell whether a quantity is constant. If it is, they are cheap. */
export const CONSTANCY_WORK = 5e8;

/** Means and scalars are cheap and come first. Last, at 0, come the unnamed measures that need a distribution. */
export function urgency({ type, named }: Measure): number {
  return type === "mean" || type === "scalar" ? 2 : Number(named);
}

/** Adds the remedy, where it was the smaller work limit that left a figure or a table out. */
export function unasked<T extends Pick<Answer, "reason" | "overWorkLimit">>(
  found: T | undefined,
  key: string,
): T | undefined {
  if (!found?.overWorkLimit) return found;
  return { ...found, reason: `${found.reason}; name it in \`${key}\` to give it the full work limit` };
}

export function isConstant(measure: Measure, selection: SolverSelection): boolean {
  if (measure.type !== "mean" && measure.type !== "variance" && measure.type !== "moment") return false;
  const mean = selection.moment(measure.quantity, "mean");
  if (!mean) return false;
  if (mean.value === 0) return true;
  if (!measure.quantity.integerValued && selection.alwaysVaries) return false;
  // A constant integer has an integer mean. This test spares the variance, which may need the distribution.
  if (measure.quantity.integerValued && Math.abs(mean.value - Math.round(mean.value)) > mean.error + 1e-9) return false;
  const variance = selection.moment(measure.quantity, "variance");
  return variance !== undefined && variance.value <= variance.error + (1e-12 * mean.value) ** 2;
}
