/** Turns a figure under a scenario's `expect` into a hypothesis. */
import type { Expectation } from "../../scenario/model/model.js";
import { criticalValue } from "../../statistics/estimator.js";
import { confirmationLevel } from "../../statistics/hypothesis-test.js";
import type { Hypothesis } from "../confirmation.js";

/** A figure is taken to be rounded at its last digit, within these relative limits: 26 does not stand for 25.5. */
const MOST_ROUNDING = 0.005;
const LEAST_ROUNDING = 1e-6;
/** The number of replications assumed for an interval that the user gives. */
const REPLICATIONS = 32;

/**
 * An expected interval is taken to have the run's confidence, so even a correct one sometimes misses the true value.
 * It is widened to the level at which `count` such intervals all hold it in 999 cases of 1,000.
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
