/** The simulated and the exact distribution of a quantity, tabulated at the same values. */
import type { LawAnswer } from "../../analytic/solver.js";
import type { DistributionResult } from "../../result.js";
import { roundStep } from "../../round-step.js";
import type { Quantity } from "../../scenario/measures/measure.js";
import { toDigits } from "../../scenario/to-digits.js";
import { criticalValue } from "../../statistics/estimator.js";
import { type TailPoint, tailRange } from "../../statistics/tail-curve.js";
import type { Run } from "../run.js";

const MOST_INTEGER_VALUES = 20000;
const GRID_POINTS = 200;
const BELOW_ALL: TailPoint = { low: -1, high: -1, tail: 1, error: 0, someNeverAbove: false, someAlwaysAbove: true };

export function distributionResult(
  quantity: Quantity,
  law: LawAnswer | undefined,
  run: Run | undefined,
  confidence: number,
): DistributionResult {
  const curve = run?.curve(quantity.key) ?? [];
  const table = law?.table;
  const values = table ? [...table.values] : gridFor(quantity, curve);
  const simulated = run && curve.length > 0 ? simulatedTails(values, quantity, run, confidence) : undefined;
  const approximations = table ? law.approximations : [];
  return {
    values,
    simulation: simulated?.tails.map((tail, i, tails) => Math.max(0, (i === 0 ? 1 : tails[i - 1]) - tail)) ?? null,
    analytic: table ? [...table.probabilities] : null,
    tail: {
      simulation: simulated?.tails ?? null,
      low: simulated?.lows ?? null,
      high: simulated?.highs ?? null,
      analytic: table ? [...table.tails] : null,
      approximations: approximations.map(({ kind, method, tails }) => ({ kind, method, tail: [...tails] })),
    },
    ...(law?.reason !== undefined && { reason: law.reason }),
  };
}

/** Round values from 0 to the greatest one seen. */
function gridFor(quantity: Quantity, curve: readonly TailPoint[]): number[] {
  if (curve.length === 0) return [];
  const greatest = curve[curve.length - 1].high;
  if (greatest === 0) return [0];
  const step = quantity.integerValued && greatest <= MOST_INTEGER_VALUES ? 1 : roundStep(greatest / GRID_POINTS);
  return Array.from({ length: Math.ceil(greatest / step) + 1 }, (_, i) => toDigits(i * step, 12));
}

/**
 * For a value inside a bin of the histogram, the tail is that at the bin's upper edge, which is exact if the bin's
 * mass is an atom at that value. The interval covers the tails at both edges.
 */
function simulatedTails(
  values: readonly number[],
  { key }: Quantity,
  run: Run,
  confidence: number,
): { tails: number[]; lows: number[]; highs: number[] } {
  const curve = run.curve(key);
  const t = criticalValue(confidence, run.size.replications);
  const { effectiveSize } = run.sampleSize(key);
  const result = { tails: [] as number[], lows: [] as number[], highs: [] as number[] };
  let passed = 0;
  for (const value of values) {
    while (passed < curve.length && curve[passed].high <= value) passed++;
    const before = curve[passed - 1] ?? BELOW_ALL;
    const after = passed < curve.length && curve[passed].low < value ? curve[passed] : before;
    result.tails.push(after.tail);
    result.lows.push(tailRange(after, t, effectiveSize).low);
    result.highs.push(tailRange(before, t, effectiveSize).high);
  }
  return result;
}
