/** What a run says of one measure, in the form in which it is compared with the analytic side. */
import { variablesOf } from "../../scenario/expression/formula.js";
import type { Measure } from "../../scenario/measures/measure.js";
import { isNeverObserved } from "../../scenario/measures/work-selector.js";
import { type Doubt, doubtsAbout } from "../reliability.js";
import type { Run } from "../run.js";
import type { MeasureSides } from "./compare.js";

/** `run` is the run, or the reason why there is none. */
export function simulatedSide(
  measure: Measure,
  run: Run | string,
  doubts: readonly Doubt[],
): Pick<MeasureSides, "simulated" | "hasNoInterval" | "doubts"> {
  if (typeof run === "string") return { simulated: run, doubts: [] };
  const { name } = measure;
  return {
    simulated: run.estimator(name) ?? whyNoEstimate(measure, run),
    hasNoInterval: run.divergence(name) !== undefined,
    doubts: doubtsAbout(name, doubts, run).map(({ reason }) => reason),
  };
}

function whyNoEstimate(measure: Measure, run: Run): string {
  if ("quantity" in measure && isNeverObserved(measure.quantity))
    return "this amount of work has probability 0, so no run observes it; work>x and work<=x can be simulated";
  const inputs =
    measure.type === "derived" ? variablesOf(measure.formula).flatMap((name) => run.measure(name) ?? []) : [];
  const uncovered = inputs.find((input) => !run.covers(input));
  if (uncovered) return whyNoEstimate(uncovered, run);
  if (!run.covers(measure)) return "this measure is only solved, never simulated";
  if (measure.type === "autocorrelation")
    return "the simulation has too few pairs of values, or the values do not vary";
  return measure.type === "derived"
    ? "its expression has no finite value in the simulation"
    : "the simulation has too few observations to estimate it";
}
