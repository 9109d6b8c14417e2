/** When an estimate contradicts a claim that the true value lies in a range. */
import { confidenceInterval, criticalValue, type Estimator, halfWidth, type Interval } from "./estimator.js";

/** A claim outside the interval at this level starts a confirmation run. */
const SCREENING_LEVEL = 0.99;
/** The chance, over all the measures of a run, that a confirmation run excludes a true claim. */
const FALSE_ALARM = 0.001;
/** The largest half-width, relative to the value, at which agreement means something. */
const TIGHT = 0.1;
const GROSS_MISS = 3;

/** Where the estimate lies, seen from the claim. */
export type RejectionSide = "above" | "below";

export function screeningTest(estimator: Estimator, hypothesis: Interval): RejectionSide | undefined {
  return excludes(estimator, hypothesis, SCREENING_LEVEL);
}

export function confirmationLevel(tests: number): number {
  return 1 - FALSE_ALARM / tests;
}

/**
 * What a confirmation run says of a claim that the first run missed on `side`. A wide interval rests on few events,
 * and is skewed; it convicts only by a gross miss.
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
  return gross || isTight(confidenceInterval(estimator, 0.95), estimator.value) ? "rejected" : "undecided";
}

export function isTight(range: Interval, value: number): boolean {
  return halfWidth(range) <= TIGHT * Math.abs(value);
}

/** Whether the interval rests on enough events to be taken at its word. */
export function isReliable(estimator: Estimator, confidence: number): boolean {
  return !estimator.sparse && !hasNoUpperEnd(estimator, confidence);
}

export function hasNoUpperEnd(estimator: Estimator, confidence: number): boolean {
  return estimator.isOpenAbove?.(criticalValue(confidence, estimator.leaveOneOut.length)) ?? false;
}

function excludes(estimator: Estimator, hypothesis: Interval, confidence: number): RejectionSide | undefined {
  const { low, high } = confidenceInterval(estimator, confidence);
  const open = hasNoUpperEnd(estimator, confidence);
  // A figure that can be negative is derived, and may fall as well as rise with an input that has no upper end.
  if (open && estimator.domain.low < 0) return undefined;
  if (low > hypothesis.high) return "above";
  return high < hypothesis.low && !open ? "below" : undefined;
}
