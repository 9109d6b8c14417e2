import { stability } from "../../../src/analytic/stability.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { horizon, replicate } from "../../../src/simulation/index.js";
import { split, splittingPilot } from "../../../src/simulation/splitting/index.js";
import { targetOf } from "../../../src/simulation/splitting/target.js";
import { standardError } from "../../../src/statistics/estimator.js";
import { splitEstimator } from "../../../src/study/rare/estimator.js";
import { Run } from "../../../src/study/run.js";
import { HeavyTails } from "../../../src/study/tails/heavy-tails.js";

/** A relative error that is always allowed for, since a figure may come out the same in every replication. */
const ERROR_FLOOR = 1 / 600;
const REPLICATIONS = Array.from({ length: 16 }, (_, index) => index);

/**
 * By how many standard errors splitting and the unsplit kernel differ, on a tail of about 3% or on `loss`. Undefined
 * where the scenario has no such figure.
 */
export function discrepancy(scenario: object, name: string, effort: number): number | undefined {
  const read = (measure: string) => checkScenario({ ...scenario, measures: [measure], distributions: [] });
  const first = read(name === "loss" ? name : `${name}.p97`);
  const scale = horizon(first);
  if (scale.type !== "steady" || !stability(first).stable) return undefined;
  const length = Math.ceil(effort / scale.effortPerTime / 2);
  const warmup = Math.ceil(length / 4);
  const plainly = (model, stage) => {
    const tallies = REPLICATIONS.map((index) => replicate(model, { seed: 1, stage, index, warmup, length }));
    const { name: measure } = model.measures.find(({ named }) => named);
    return new Run(
      model.measures,
      new HeavyTails(model, null),
      { replications: 16, length, warmup },
      tallies,
    ).estimator(measure);
  };
  const quantile = name === "loss" ? 0 : plainly(first, "quantile")?.value;
  if (quantile === undefined) return undefined;
  const model = read(name === "loss" ? name : `P(${name}>=${quantile.toPrecision(3)})`);
  const target = targetOf(
    model,
    model.measures.find(({ named }) => named),
  );
  const plain = plainly(model, "plain");
  if (typeof target === "string" || !plain || plain.sparse) return undefined;

  const { plan } = splittingPilot(model, target, { seed: 1, stage: "pilot", index: 0, warmup, effort: 4 * effort });
  const tallies = REPLICATIONS.map((index) =>
    split(model, target, plan, { seed: 1, stage: "split", index, warmup, effort }),
  );
  const estimate = splitEstimator(tallies);
  if (!estimate) return Infinity;
  const error = Math.hypot(
    standardError(plain.leaveOneOut),
    standardError(estimate.leaveOneOut),
    plain.value * ERROR_FLOOR,
  );
  return (estimate.value - plain.value) / error;
}
