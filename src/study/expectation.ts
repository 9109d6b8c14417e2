import type { Expectation } from "../scenario/model/model.js";
import { criticalValue } from "../statistics/estimator.js";
import { confirmationLevel } from "../statistics/hypothesis-test.js";
import type { Hypothesis } from "./confirmation.js";

/** A figure may be rounded to its last digit, but a round number such as 26 does not stand for 25.5. */
const MOST_ROUNDING = 0.005;
const LEAST_ROUNDING = 1e-6;
/** The replications assumed behind an interval from elsewhere. */
const REPLICATIONS = 32;

/**
 * Where a figure from elsewhere puts the true value. An interval is taken to have the run's confidence, and so
 * misses now and then; it is widened to the level at which `count` of them all hold in 999 runs of 1,000.
 */
export function expectedHypothesis(expectation: Expectation, confidence: number, count: number): Hypothesis {
  const { measure, estimate, low, high } = expectation;
  if (low === high) {
    const size = Math.abs(estimate);
    const rounding = Math.max(LEAST_ROUNDING * size, Math.min(MOST_ROUNDING * size, lastDigit(estimate) / 2));
    return { measure, low: estimate - rounding, high: estimate + rounding };
  }
  const stretch = Math.max(
    1,
    criticalValue(confirmationLevel(count), REPLICATIONS) / criticalValue(confidence, REPLICATIONS),
  );
  return { measure, low: estimate - stretch * (estimate - low), high: estimate + stretch * (high - estimate) };
}

/** 0.01 for 17.45; at most 1. */
function lastDigit(value: number): number {
  const [digits, exponent] = Math.abs(value).toExponential().split("e");
  return Math.min(1, 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0)));
}
