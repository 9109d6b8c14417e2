import type { Estimate } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import { interval, type Range } from "../statistics/estimator.js";
import { confirm, decidingLevel, type Side, suspect } from "../statistics/verdict.js";
import { isBrief, mayStarve } from "./memory.js";
import { depth, PILOT_SIZE } from "./plan.js";
import type { Splitting } from "./rare/splitting.js";
import type { Replicator } from "./replicator.js";
import type { Run } from "./run.js";

/** That the true value of a measure lies in a range. */
export interface Claim extends Range {
  readonly measure: string;
}

/** What became of a claim that the first run missed. */
export interface Ruling {
  readonly outcome: "contradicted" | "doubtful" | "cleared";
  readonly confirmation?: Estimate;
}

const CONFIRMATION_FACTOR = 4;

/** Tests the claims against `run`. If it misses any, one longer run on fresh streams decides them all. */
export async function tryClaims(
  claims: readonly Claim[],
  { model, horizon, run }: { model: Model; horizon: Horizon; run: Run },
  replicator: Replicator,
  measures: number,
  splitting?: Splitting,
): Promise<Map<Claim, Ruling>> {
  const rulings = new Map<Claim, Ruling>();
  let second: Run | undefined;
  for (const claim of claims) {
    const side = sideMissed(claim, run);
    if (!side) continue;
    second ??= await confirmationRun(run, replicator);
    if (splitting && run.rare && !second.rare && run.restsOnSplitting(claim.measure)) {
      second = second.withRare(await splitting.repeat(run.rare, second.size, CONFIRMATION_FACTOR));
    }
    const estimator = second.estimator(claim.measure);
    if (!estimator) {
      rulings.set(claim, { outcome: "doubtful" });
      continue;
    }
    const outcome = confirm(estimator, claim, side, measures);
    rulings.set(claim, {
      outcome: outcome === "contradicted" && isTooShort(second, model, horizon) ? "doubtful" : outcome,
      confirmation: { estimate: estimator.value, ...interval(estimator, decidingLevel(measures)) },
    });
  }
  return rulings;
}

/** The claims that `run` misses, where there is no time for a second run. */
export function openDoubts(claims: readonly Claim[], run: Run): Map<Claim, Ruling> {
  const missed = claims.filter((claim) => sideMissed(claim, run));
  return new Map(missed.map((claim) => [claim, { outcome: "doubtful" }]));
}

function sideMissed(claim: Claim, run: Run): Side | undefined {
  const estimator = run.estimator(claim.measure);
  return estimator && suspect(estimator, claim);
}

function confirmationRun(run: Run, replicator: Replicator): Promise<Run> {
  const { replications, length, warmup } = run.size;
  const longer = CONFIRMATION_FACTOR * length;
  // A warm-up that the user cut short would bias this run too, and convict a true value.
  const tenth = Number.isInteger(length) ? Math.ceil(longer / 10) : longer / 10;
  const settling = run.isSteady ? Math.max(CONFIRMATION_FACTOR * warmup, tenth) : 0;
  const effort = (CONFIRMATION_FACTOR * run.effort) / replications;
  return replicator.run("confirmation", "confirming", { replications, length: longer, warmup: settling }, effort);
}

/** A run that has not forgotten its empty start is biased, however tight its interval. */
function isTooShort(run: Run, model: Model, horizon: Horizon): boolean {
  return run.isSteady && (depth(run) < PILOT_SIZE || run.drifts || isBrief(run, horizon) || mayStarve(run, model));
}
