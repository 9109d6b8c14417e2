import type { Model } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import { targetOf } from "../../simulation/splitting/target.js";
import { relativeHalfWidth } from "../../statistics/estimator.js";
import type { Run } from "../run.js";

/** Warns if splitting for `run.rare` fell short, or suggests it where it would help. `constants`: see `precisionWarnings`. */
export function rareWarnings(model: Model, run: Run, constants: ReadonlySet<string>): string[] {
  const { rare, confidence, precision, length } = model.run;
  if (rare === undefined) return suggestion(model, run, constants);
  if (!run.rare || constants.has(rare)) return [];
  const { estimator } = run.rare;
  if (!estimator) {
    return [
      `Splitting never reached the event of ${rare}, so its figure comes from the ordinary simulation. ` +
        "If the event can happen at all, raise run.budget.",
    ];
  }
  if (estimator.caveat) return [`For ${rare}, ${estimator.caveat}. Raise run.budget.`];
  const reached = relativeHalfWidth(estimator, confidence);
  if (reached <= precision || length !== undefined) return [];
  const percent = toDigits(100 * reached, 2);
  return [`Splitting stopped at the budget, with ${rare} at a precision of ${percent}%. Raise run.budget for more.`];
}

function suggestion(model: Model, run: Run, constants: ReadonlySet<string>): string[] {
  const unseen = model.measures.find(
    (measure) =>
      measure.named &&
      !constants.has(measure.name) &&
      typeof targetOf(model, measure) !== "string" &&
      run.estimator(measure.name)?.sparse,
  );
  if (!unseen) return [];
  return [
    `Too few events were seen for ${unseen.name}. Estimate it by splitting, with run: { rare: "${unseen.name}" }.`,
  ];
}
