import type { Model } from "../../scenario/model/model.js";
import { targetOf } from "../../simulation/splitting/target.js";
import { confidenceInterval, halfWidth } from "../../statistics/estimator.js";
import type { Run } from "../run.js";

/** What became of `run.rare`, or where it would help. `constants` are the measures whose exact law is one value. */
export function rareWarnings(model: Model, run: Run, constants: ReadonlySet<string>): string[] {
  const { rare, confidence, precision, length } = model.run;
  if (rare === undefined) return suggestion(model, run, constants);
  if (!run.rare || constants.has(rare)) return [];
  const { estimator } = run.rare;
  if (!estimator) {
    return [
      `Splitting never met ${rare}, so its figure is the plain run's. If it can happen at all, raise run.budget.`,
    ];
  }
  if (estimator.caveat) return [`For ${rare}, ${estimator.caveat}. Raise run.budget.`];
  const reached = halfWidth(confidenceInterval(estimator, confidence)) / estimator.value;
  if (reached <= precision || length !== undefined) return [];
  const percent = Number((100 * reached).toPrecision(2));
  return [`Splitting stopped at the budget, with ${rare} known to ${percent}%. Raise run.budget for more precision.`];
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
