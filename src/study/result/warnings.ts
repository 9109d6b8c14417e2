import type { IntervalResult, MeasureResult } from "../../result.js";
import type { Model } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import type { Horizon } from "../../simulation/tallies.js";
import { magnitudeOf, relativeHalfWidth } from "../../statistics/estimator.js";
import { precisionTargets, reachesPrecision } from "../plan.js";
import { rareWarnings } from "../rare/warnings.js";
import { MISSED_RARE_DRAWS, SAW_TOO_LITTLE } from "../reliability.js";
import type { Run } from "../run.js";

/**
 * Warns of the measures that fell short of the precision. `reliability.ts` has the warnings about their reliability.
 * `constants` are the measures of quantities that the solver found to take only one value.
 */
export function precisionWarnings(model: Model, horizon: Horizon, run: Run, constants: ReadonlySet<string>): string[] {
  if (horizon.type === "replay") return [];
  const imprecise = model.run.length === undefined ? shortOfPrecision(model, run, constants) : [];
  const warning = `The budget is too small for a precision of ${percent(model.run.precision)} on ${imprecise.join(", ")}. Raise run.budget.`;
  return [...(imprecise.length > 0 ? [warning] : []), ...rareWarnings(model, run, constants)];
}

/** One warning for all the intervals of a schedule that the run was too short for. */
export function intervalWarnings(model: Model, horizon: Horizon, intervals: readonly IntervalResult[]): string[] {
  const isShort = ({ reason = "" }: MeasureResult): boolean =>
    reason.includes(SAW_TOO_LITTLE) || reason.includes(MISSED_RARE_DRAWS);
  const short = intervals.filter(({ measures }) => Object.values(measures).some(isShort));
  if (short.length === 0) return [];
  const which = `${short.length} of the ${intervals.length} intervals, ${short.length > 1 ? "the first at" : "at"} ${short[0].label}`;
  const key = horizon.type === "replay" ? "run.replications" : "run.length";
  const remedy = key === "run.length" && model.run.length === undefined ? "Set a longer" : "Raise";
  return [`The run is too short for some estimates in ${which}. They are marked as unreliable. ${remedy} ${key}.`];
}

function shortOfPrecision(model: Model, run: Run, constants: ReadonlySet<string>): string[] {
  return precisionTargets(model, run)
    .filter((measure) => run.covers(measure) && !constants.has(measure.name) && !reachesPrecision(run, measure, model))
    .map(({ name }) => {
      const estimator = run.estimator(name);
      if (!estimator || magnitudeOf(estimator) === 0) return `${name} (never seen)`;
      const reached = relativeHalfWidth(estimator, model.run.confidence);
      const isAlike = percent(reached) === percent(model.run.precision);
      return `${name} (reached ${percent(reached, isAlike ? 4 : 2)})`;
    });
}

function percent(share: number, digits = 2): string {
  return `${toDigits(100 * share, digits)}%`;
}
