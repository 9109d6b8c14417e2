/** Tests hypotheses against a run, and makes the confirmation run that decides those which it misses. */

import { lazyBy } from "../numerics/lazy.js";
import type { Estimate, RunSummary } from "../result.js";
import { confidenceInterval, type Estimator, halfWidth, type Interval } from "../statistics/estimator.js";
import {
  confirmationLevel,
  confirmationTest,
  type RejectionSide,
  screeningTest,
} from "../statistics/hypothesis-test.js";
import { LEAST_TIME_SCALES } from "./growth.js";
import { normalisedSampleSize, PILOT_SIZE } from "./plan.js";
import type { Splitting } from "./rare/splitting.js";
import { doubtsAbout, doubtsOf, intervalDoubts, type JudgedRun } from "./reliability.js";
import type { Replicator } from "./replicator.js";
import type { Run } from "./run.js";
import { IntervalRun, ScheduleRun } from "./schedule/run.js";

/** The hypothesis that the true value of a measure lies in an interval. */
export interface Hypothesis extends Interval {
  readonly measure: string;
  /** The interval of a schedule that it is about. Without one, it is about the whole. */
  readonly interval?: number;
}

/** The outcome of the confirmation test of a hypothesis that the first run missed. */
export interface TestOutcome {
  readonly decision: "rejected" | "undecided" | "not-rejected";
  readonly confirmation?: Estimate;
  /** Whether the longer run gave the wider interval. It then met rare events that the first run had missed. */
  readonly tooNarrow?: boolean;
}

/** The outcome for each hypothesis that the first run missed, and the size of the confirmation run if one was made. */
export interface Tested {
  readonly outcomes: ReadonlyMap<Hypothesis, TestOutcome>;
  readonly confirmation?: RunSummary["confirmation"];
}

/** The confirmation run is this many times as long as the first. */
const CONFIRMATION_FACTOR = 4;

/**
 * Tests the hypotheses against `run`. If it misses any, one longer run with new random numbers decides them all.
 * Only those that it missed have an outcome. `tests` is the number of tests that share the rate of false alarms.
 */
export async function testHypotheses(
  hypotheses: readonly Hypothesis[],
  first: JudgedRun,
  replicator: Replicator,
  tests: number,
  splitting?: Splitting,
): Promise<Tested> {
  if (isBeyondConfirmation(first)) return screenHypotheses(hypotheses, first.run);
  const outcomes = new Map<Hypothesis, TestOutcome>();
  let second: Run | undefined;
  // Short independent runs have no bias from their start, so for them any sample size will do.
  const doubtsOfWhole = lazyBy((run: Run) => doubtsOf({ ...first, run }, run.isSteady ? PILOT_SIZE : 0));
  for (const hypothesis of hypotheses) {
    const side = sideMissed(hypothesis, first.run, hypotheses.length);
    if (!side) continue;
    const run = partOf(first.run, hypothesis);
    if (run.divergence(hypothesis.measure) || run.undersampled(hypothesis.measure, CONFIRMATION_FACTOR).length > 0) {
      outcomes.set(hypothesis, { decision: "undecided" });
      continue;
    }
    second ??= await confirmationRun(first.run, replicator);
    if (splitting && run.rare && !second.rare && run.restsOnSplitting(hypothesis.measure)) {
      second = second.withRare(await splitting.repeat(run.rare, second.size, CONFIRMATION_FACTOR));
    }
    const part = partOf(second, hypothesis);
    const estimator = part.estimator(hypothesis.measure);
    if (!estimator) {
      outcomes.set(hypothesis, { decision: "undecided" });
      continue;
    }
    const doubts = [...doubtsOfWhole(second), ...(part instanceof IntervalRun ? intervalDoubts(part) : [])];
    const decision = confirmationTest(estimator, hypothesis, side, tests);
    const isDoubted = doubtsAbout(hypothesis.measure, doubts, part).length > 0;
    const tooNarrow =
      decision !== "rejected" && widthOf(estimator) > widthOf(run.estimator(hypothesis.measure) as Estimator);
    outcomes.set(hypothesis, {
      decision: isDoubted || tooNarrow ? "undecided" : decision,
      tooNarrow,
      confirmation: { estimate: estimator.value, ...confidenceInterval(estimator, confirmationLevel(tests)) },
    });
  }
  if (!second) return { outcomes };
  const { length, warmup } = second.size;
  return { outcomes, confirmation: { length, warmup, confidence: confirmationLevel(tests) } };
}

/** Where no confirmation run is made, the hypotheses that `run` misses stay undecided. */
export function screenHypotheses(hypotheses: readonly Hypothesis[], run: Run): Tested {
  const missed = hypotheses.filter((hypothesis) => sideMissed(hypothesis, run, hypotheses.length));
  return { outcomes: new Map(missed.map((hypothesis) => [hypothesis, { decision: "undecided" }])) };
}

function partOf(run: Run, { interval }: Hypothesis): Run {
  return interval !== undefined && run instanceof ScheduleRun ? run.inInterval(interval) : run;
}

function widthOf(estimator: Estimator): number {
  return halfWidth(confidenceInterval(estimator, 0.95));
}

function sideMissed(hypothesis: Hypothesis, run: Run, tests: number): RejectionSide | undefined {
  const estimator = partOf(run, hypothesis).estimator(hypothesis.measure);
  return estimator && screeningTest(estimator, hypothesis, tests);
}

function confirmationRun(run: Run, replicator: Replicator): Promise<Run> {
  const { replications, length, warmup } = run.size;
  const longer = CONFIRMATION_FACTOR * length;
  // The warm-up is at least a tenth: a shorter one set by the user would bias this run too, and reject a true value.
  const tenth = Number.isInteger(length) ? Math.ceil(longer / 10) : longer / 10;
  const longerWarmup = run.isSteady ? Math.max(CONFIRMATION_FACTOR * warmup, tenth) : 0;
  const effort = (CONFIRMATION_FACTOR * run.effort) / replications;
  return replicator.aside("confirmation", "confirming", { replications, length: longer, warmup: longerWarmup }, effort);
}

/** Whether even the longer run would be unreliable, so that making it could decide nothing. */
function isBeyondConfirmation({ horizon, run, secondMode }: JudgedRun): boolean {
  if (horizon.type !== "steady") return false;
  const time = CONFIRMATION_FACTOR * (run.size.length + run.size.warmup);
  const isShort =
    2 * CONFIRMATION_FACTOR * normalisedSampleSize(run) < PILOT_SIZE || time < LEAST_TIME_SCALES * horizon.slowest;
  return isShort || secondMode !== undefined || run.stoppedAt !== undefined;
}
