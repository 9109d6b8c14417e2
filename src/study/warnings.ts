import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import { confidenceInterval, halfWidth } from "../statistics/estimator.js";
import { isShortForTimeScale, LEAST_TIME_SCALES, mayStarve } from "./initial-bias.js";
import { normalisedSampleSize, precisionTargets, reachesPrecision, TRUSTED_SIZE } from "./plan.js";
import { rareWarnings } from "./rare/warnings.js";
import type { Run } from "./run.js";

/**
 * What a user should know before trusting the figures of `run`.
 * `constants` are the measures of quantities that the solver found to take only one value.
 */
export function runWarnings(model: Model, horizon: Horizon, run: Run, constants: ReadonlySet<string>): string[] {
  if (horizon.type === "replay") return [];
  const fixed = model.run.length !== undefined;
  const remedy = `Raise ${fixed ? "run.length" : "run.budget"}.`;
  const warnings: string[] = [];

  // A planned run only estimates the length that gives the trusted size, and is accepted if it reaches half of that.
  const budgetBound = run.effort > model.run.budget / 2;
  if (normalisedSampleSize(run) < (fixed || budgetBound ? TRUSTED_SIZE : TRUSTED_SIZE / 2)) {
    const size = Number(normalisedSampleSize(run).toPrecision(2)).toLocaleString("en");
    warnings.push(
      `The run is short: its effective sample size is about ${size}, and reliable intervals need ` +
        `${TRUSTED_SIZE.toLocaleString("en")}. ${remedy}`,
    );
  }
  if (horizon.type === "steady" && isShortForTimeScale(run, horizon)) {
    const [slowest, needed] = [1, LEAST_TIME_SCALES].map((spans) => Number((spans * horizon.slowest).toPrecision(2)));
    warnings.push(
      `The model's longest time scale (such as a service, a burst or a timer) is about ${slowest}, so a run shorter ` +
        `than ${needed} may be biased by starting empty, even if its intervals are narrow. ${remedy}`,
    );
  }
  if (run.drifts) {
    const advice = model.run.warmup === undefined ? remedy : "Raise run.warmup.";
    warnings.push(`The system was still filling after the warm-up, so the estimates are too low. ${advice}`);
  }
  if (mayStarve(run, model)) {
    warnings.push(
      "In some replications the queue never emptied. Under this discipline its oldest customers may then wait " +
        "for longer than any run, and they are not counted in wait and delay.",
    );
  }
  const unfinished = run.tallies.reduce((sum, tallies) => sum + tallies.unfinished, 0);
  if (unfinished > 0) {
    warnings.push(
      `${unfinished} of the customers, sessions or cycles measured had not ended when the run did. ` +
        `They tend to be the longest, so the estimates of times are too low. ${remedy}`,
    );
  }
  const imprecise = fixed ? [] : shortOfPrecision(model, run, constants);
  if (imprecise.length > 0) {
    warnings.push(
      `The budget is too small for a precision of ${percent(model.run.precision)} on ${imprecise.join(", ")}. ${remedy}`,
    );
  }
  return [...warnings, ...rareWarnings(model, run, constants)];
}

function shortOfPrecision(model: Model, run: Run, constants: ReadonlySet<string>): string[] {
  return precisionTargets(model)
    .filter((measure) => run.covers(measure) && !constants.has(measure.name) && !reachesPrecision(run, measure, model))
    .map(({ name }) => {
      const estimator = run.estimator(name);
      if (!estimator || estimator.value === 0) return `${name} (never seen)`;
      const reached = halfWidth(confidenceInterval(estimator, model.run.confidence)) / Math.abs(estimator.value);
      return `${name} (reached ${percent(reached)})`;
    });
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}
