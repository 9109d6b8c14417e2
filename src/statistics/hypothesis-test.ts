/**
 * The two-stage test of the hypothesis that a true value lies in an interval: a screening test on the main run and,
 * if that fails, a confirmation test on an independent, longer run. `docs/verdicts.md` gives the reasons.
 */
import {
  confidenceInterval,
  criticalValueOf,
  type Estimator,
  halfWidth,
  type Interval,
  magnitudeOf,
} from "./estimator.js";

/**
 * The nominal chance, over all the hypotheses of a run, that a true one starts a confirmation run. It is half of the
 * 1 in 50 that is promised, since skewed estimates miss more often than their far-out intervals say.
 */
const FALSE_SUSPICION = 0.01;
/** The chance, over all the measures of a run, that a confirmation run rejects a true hypothesis. */
const FALSE_ALARM = 0.001;
/** The largest half-width, relative to the value, at which agreement means something. */
export const TIGHT = 0.1;
/** An interval that is not tight rejects a hypothesis only if it misses it by more than this factor. */
const GROSS_MISS = 3;

/** Whether the estimate lies above or below the hypothesis. */
export type RejectionSide = "above" | "below";

/** The side on which the estimate misses one of `tests` hypotheses; undefined if the two are compatible. */
export function screeningTest(estimator: Estimator, hypothesis: Interval, tests: number): RejectionSide | undefined {
  return excludes(estimator, hypothesis, 1 - FALSE_SUSPICION / tests);
}

/** The confidence level of each of `tests` confirmation tests, by Bonferroni's correction. */
export function confirmationLevel(tests: number): number {
  return 1 - FALSE_ALARM / tests;
}

/**
 * Tests, on a confirmation run, a hypothesis that the first run missed on `side`. A wide interval is based on few
 * events and has a skewed error, so it rejects only if it misses by far.
 */
export function confirmationTest(
  estimator: Estimator,
  hypothesis: Interval,
  side: RejectionSide,
  tests: number,
): "rejected" | "undecided" | "not-rejected" {
  const level = confirmationLevel(tests);
  if (excludes(estimator, hypothesis, level) !== side) return "not-rejected";
  const { low, high } = confidenceInterval(estimator, level);
  const [smaller, larger] = side === "above" ? [hypothesis.high, low] : [high, hypothesis.low];
  const gross = larger >= 0 ? larger > GROSS_MISS * smaller : smaller < GROSS_MISS * larger;
  return gross || isTight(confidenceInterval(estimator, 0.95), magnitudeOf(estimator)) ? "rejected" : "undecided";
}

export function isTight(range: Interval, value: number): boolean {
  return halfWidth(range) <= TIGHT * Math.abs(value);
}

export function hasNoUpperEnd(estimator: Estimator, confidence: number): boolean {
  return estimator.isOpenAbove?.(criticalValueOf(estimator, confidence)) ?? false;
}

function excludes(estimator: Estimator, hypothesis: Interval, confidence: number): RejectionSide | undefined {
  const { low, high } = confidenceInterval(estimator, confidence);
  const open = hasNoUpperEnd(estimator, confidence);
  // A figure that can be negative is derived, and may fall as well as rise with an input that has no upper end.
  if (open && estimator.domain.low < 0) return undefined;
  if (low > hypothesis.high) return "above";
  return high < hypothesis.low && !open ? "below" : undefined;
}
