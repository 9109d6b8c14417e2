/** Chooses the rows and the form of a result's CSV. */
import type { FindResult, Parameters, Result, SweepResult } from "../result.js";
import {
  disagreementWarnings,
  distributionsCsv,
  distributionsWarnings,
  intervalsCsv,
  intervalsWarnings,
  pointsCsv,
  pointsWarnings,
} from "./csv.js";
import { bestPlans } from "./plan.js";

const FORMS = {
  points: [pointsCsv, pointsWarnings],
  intervals: [intervalsCsv, intervalsWarnings],
  distributions: [distributionsCsv, distributionsWarnings],
} as const;

/** A single result does not list the values of its `parameters` itself. The warnings say what the cells cannot show. */
export function csvOf(
  result: Result | SweepResult | FindResult,
  form: keyof typeof FORMS | "auto",
  parameters: Parameters,
): { lines: Iterable<string>; warnings: string[] } {
  const all = "points" in result ? result.points : [{ ...result, variant: null, parameters }];
  const isPlan = "goal" in result && result.goal.each && (form === "auto" || form === "intervals");
  const points = isPlan ? bestPlans(result, form === "auto") : all;
  const options = { many: "points" in result, winners: "best" in result ? new Set([result.best].flat()) : undefined };
  const [lines, warnings] = FORMS[form === "auto" ? ("intervals" in result || isPlan ? "intervals" : "points") : form];
  return { lines: lines(points, options), warnings: [...disagreementWarnings(all), ...warnings(points, options)] };
}
