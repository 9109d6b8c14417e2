/**
 * Service and interarrival times whose distribution depends on variables: `n`, `customer` or the columns of a trace.
 */
import type { DistributionSpec } from "../../distributions/spec.js";
import { Fault, ScenarioError } from "../error.js";
import { memoised } from "../memoised.js";
import type { Timing, VaryingDistribution } from "./model.js";
import { specOf, type Variables } from "./template.js";

/** The distribution that `timing` has for these values of its variables. Throws `ScenarioError` if it has none. */
export function specAt(timing: Timing, variables: Variables): DistributionSpec {
  if (timing.dist !== "varying") return timing;
  try {
    return specOf(timing.template, variables);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const key = [timing.key, ...error.field].join(".");
    throw new ScenarioError([{ key, cause: error.message + atVariables(timing, variables), remedy: error.remedy }]);
  }
}

/** Whether `timing` depends on the columns of a trace. */
export function usesColumns(timing: Timing): boolean {
  return timing.dist === "varying" && timing.variables.some((name) => name !== "n" && name !== "customer");
}

/** For a message: " (at n = 3)", or nothing if `timing` does not vary. */
export function atVariables(timing: Timing, variables: Variables): string {
  if (timing.dist !== "varying") return "";
  return ` (at ${timing.variables.map((name) => `${name} = ${variables[name]}`).join(", ")})`;
}

const lawsBySize = memoised((_: VaryingDistribution): DistributionSpec[] => []);

/** The same object each time, so that what is computed from it can be remembered. */
export function lawOfBatch(time: Timing, n: number): DistributionSpec {
  if (time.dist !== "varying") return time;
  const laws = lawsBySize(time);
  laws[n] ??= specAt(time, { n });
  return laws[n];
}
