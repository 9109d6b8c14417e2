/** Tests hypotheses against a run, and makes the confirmation run that decides those which it misses. */
import type { Estimate } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import { confidenceInterval, type Interval } from "../statistics/estimator.js";
import {
  confirmationLevel,
  confirmationTest,
  type RejectionSide,
  screeningTest,
} from "../statistics/hypothesis-test.js";
import { isShortForTimeScale, mayStarve } from "./initial-bias.js";
import { normalisedSampleSize, PILOT_SIZE } from "./plan.js";
import type { Splitting } from "./rare/splitting.js";
import type { Replicator } from "./replicator.js";
import type { Run } from "./run.js";

/** The hypothesis that the true value of a measure lies in an interval. */
export interface Hypothesis extends Interval {
  readonly measure: string;
}

/** The outcome of the confirmation test of a hypothesis that the first run missed. */
export interface TestOutcome {
  readonly decision: "rejected" | "undecided" | "not-rejected";
  readonly confirmation?: Estimate;
}

/** The confirmation run is this many times as long as the first. */
const CONFIRMATION_FACTOR = 4;

/**
 * Tests the hypotheses against `run`. If it misses any, one longer run with new random numbers decides them all.
 * Only those that it missed have an outcome. `tests` is the number of tests that share the rate of false alarms.
 */
export async function testHypotheses(
  hypotheses: readonly Hypothesis[],
  { model, horizon, run }: { model: Model; horizon: Horizon; run: Run },
  replicator: Replicator,
  tests: number,
  splitting?: Splitting,
): Promise<Map<Hypothesis, TestOutcome>> {
  const outcomes = new Map<Hypothesis, TestOutcome>();
  let second: Run | undefined;
  for (const hypothesis of hypotheses) {
    const side = sideMissed(hypothesis, run);
    if (!side) continue;
    second ??= await confirmationRun(run, replicator);
    if (splitting && run.rare && !second.rare && run.restsOnSplitting(hypothesis.measure)) {
      second = second.withRare(await splitting.repeat(run.rare, second.size, CONFIRMATION_FACTOR));
    }
    const estimator = second.estimator(hypothesis.measure);
    if (!estimator) {
      outcomes.set(hypothesis, { decision: "undecided" });
      continue;
    }
    const decision = confirmationTest(estimator, hypothesis, side, tests);
    outcomes.set(hypothesis, {
      decision: decision === "rejected" && isTooShort(second, model, horizon) ? "undecided" : decision,
      confirmation: { estimate: estimator.value, ...confidenceInterval(estimator, confirmationLevel(tests)) },
    });
  }
  return outcomes;
}

/** For an interrupted study, which makes no confirmation run: the hypotheses that `run` misses stay undecided. */
export function screenHypotheses(hypotheses: readonly Hypothesis[], run: Run): Map<Hypothesis, TestOutcome> {
  const missed = hypotheses.filter((hypothesis) => sideMissed(hypothesis, run));
  return new Map(missed.map((hypothesis) => [hypothesis, { decision: "undecided" }]));
}

function sideMissed(hypothesis: Hypothesis, run: Run): RejectionSide | undefined {
  const estimator = run.estimator(hypothesis.measure);
  return estimator && screeningTest(estimator, hypothesis);
}

function confirmationRun(run: Run, replicator: Replicator): Promise<Run> {
  const { replications, length, warmup } = run.size;
  const longer = CONFIRMATION_FACTOR * length;
  // The warm-up is at least a tenth: a shorter one set by the user would bias this run too, and reject a true value.
  const tenth = Number.isInteger(length) ? Math.ceil(longer / 10) : longer / 10;
  const longerWarmup = run.isSteady ? Math.max(CONFIRMATION_FACTOR * warmup, tenth) : 0;
  const effort = (CONFIRMATION_FACTOR * run.effort) / replications;
  return replicator.run("confirmation", "confirming", { replications, length: longer, warmup: longerWarmup }, effort);
}

/** Whether the run may still be biased by its empty start, which a tight interval does not rule out. */
function isTooShort(run: Run, model: Model, horizon: Horizon): boolean {
  return (
    run.isSteady &&
    (normalisedSampleSize(run) < PILOT_SIZE || run.drifts || isShortForTimeScale(run, horizon) || mayStarve(run, model))
  );
}
