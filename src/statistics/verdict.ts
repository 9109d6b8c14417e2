/** When an estimate contradicts a claim that the true value lies in a range. */
import { criticalValue, type Estimator, halfWidth, interval, type Range } from "./estimator.js";

/** A claim outside the interval at this level starts a confirmation run. */
const SUSPICION = 0.99;
/** The chance, over all the measures of a run, that a confirmation run excludes a true claim. */
const FALSE_ALARM = 0.001;
/** The largest half-width, relative to the value, at which agreement means something. */
const TIGHT = 0.1;
const GROSS_MISS = 3;

/** Where the estimate lies, seen from the claim. */
export type Side = "above" | "below";

export function suspect(estimator: Estimator, claim: Range): Side | undefined {
  return excludes(estimator, claim, SUSPICION);
}

export function decidingLevel(measures: number): number {
  return 1 - FALSE_ALARM / measures;
}

/**
 * What a confirmation run says of a claim that the first run missed on `side`. A wide interval rests on few events,
 * and is skewed; it convicts only by a gross miss.
 */
export function confirm(
  estimator: Estimator,
  claim: Range,
  side: Side,
  measures: number,
): "contradicted" | "doubtful" | "cleared" {
  const level = decidingLevel(measures);
  if (excludes(estimator, claim, level) !== side) return "cleared";
  const { low, high } = interval(estimator, level);
  const [smaller, larger] = side === "above" ? [claim.high, low] : [high, claim.low];
  const gross = larger >= 0 ? larger > GROSS_MISS * smaller : smaller < GROSS_MISS * larger;
  return gross || isTight(interval(estimator, 0.95), estimator.value) ? "contradicted" : "doubtful";
}

export function isTight(range: Range, value: number): boolean {
  return halfWidth(range) <= TIGHT * Math.abs(value);
}

/** Whether the interval rests on enough events to be taken at its word. */
export function isWellFounded(estimator: Estimator, confidence: number): boolean {
  return !estimator.sparse && !isOpen(estimator, confidence);
}

export function isOpen(estimator: Estimator, confidence: number): boolean {
  return estimator.isOpenAbove?.(criticalValue(confidence, estimator.leaveOneOut.length)) ?? false;
}

function excludes(estimator: Estimator, claim: Range, confidence: number): Side | undefined {
  const { low, high } = interval(estimator, confidence);
  const open = isOpen(estimator, confidence);
  // A figure that can be negative is derived, and may fall as well as rise with an input that has no upper end.
  if (open && estimator.domain.low < 0) return undefined;
  if (low > claim.high) return "above";
  return high < claim.low && !open ? "below" : undefined;
}
