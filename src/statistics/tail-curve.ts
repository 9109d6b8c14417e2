/** The empirical tail P(X > x) of a quantity, pooled from the histograms of the replications. */
import { type Interval, standardError } from "./estimator.js";
import { type Pooled, poolRatio } from "./pooling.js";

/** One replication's occupied bins, ascending. A bin holds (`lows[i]`, `highs[i]`], or one value if they are equal. */
export interface Histogram {
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  readonly weights: Float64Array;
}

/** The pooled tail of a quantity at the upper edge of one bin. */
export interface TailPoint {
  readonly low: number;
  readonly high: number;
  /** P(X > `high`). */
  readonly tail: number;
  readonly error: number;
  /** Some replication saw nothing above. */
  readonly someNeverAbove: boolean;
  /** Some replication saw nothing at or below. */
  readonly someAlwaysAbove: boolean;
}

/** The tail at every occupied bin, ascending, each with its jackknife error. */
export function tailCurve(histograms: readonly Histogram[]): TailPoint[] {
  const totals = histograms.map(({ weights }) => weights.reduce((sum, weight) => sum + weight, 0));
  const total = totals.reduce((sum, weight) => sum + weight, 0);
  const cursors = histograms.map(({ highs }) => highs.length - 1);
  const above = histograms.map(() => 0);
  const leaveOneOut = histograms.map(() => 0);
  const curve: TailPoint[] = [];
  // Summing from the largest value down keeps small tails accurate, as 1 - P(X <= x) would not.
  for (let aboveAll = 0, high = nextEdge(histograms, cursors); high > -Infinity; high = nextEdge(histograms, cursors)) {
    for (let i = 0; i < above.length; i++) leaveOneOut[i] = (aboveAll - above[i]) / (total - totals[i]);
    const tail = aboveAll / total;
    const someNeverAbove = above.includes(0);
    let someAlwaysAbove = false;
    let low = high;
    for (let i = 0; i < histograms.length; i++) {
      const { lows, highs, weights } = histograms[i];
      const bin = cursors[i];
      if (bin < 0) someAlwaysAbove = true;
      else if (highs[bin] === high) {
        low = Math.min(low, lows[bin]);
        above[i] += weights[bin];
        aboveAll += weights[bin];
        cursors[i]--;
      }
    }
    curve.push({ low, high, tail, error: standardError(leaveOneOut), someNeverAbove, someAlwaysAbove });
  }
  return curve.reverse();
}

/** A quantile's interval rests on the tails that lie within this many standard errors of its level. */
const NEAR = 8;

/**
 * The `curve` of these histograms, with `adjust` applied to each tail near `target` of which every replication saw both
 * sides.
 */
export function adjustedNear(
  target: number,
  curve: readonly TailPoint[],
  histograms: readonly Histogram[],
  adjust: (tail: Pooled) => Pooled,
): TailPoint[] {
  const sums = histograms.map(({ weights }) => ({ numerator: 0, denominator: weights.reduce((a, b) => a + b, 0) }));
  const cursors = histograms.map(({ highs }) => highs.length - 1);
  const adjusted = curve.toReversed().map((point) => {
    const { high, tail, error, someNeverAbove, someAlwaysAbove } = point;
    if (someNeverAbove || someAlwaysAbove || Math.abs(tail - target) > NEAR * error) return point;
    for (const [i, { highs, weights }] of histograms.entries())
      for (; highs[cursors[i]] > high; cursors[i]--) sums[i].numerator += weights[cursors[i]];
    const { value, leaveOneOut } = adjust(poolRatio(sums) as Pooled);
    return { ...point, tail: value, error: standardError(leaveOneOut) };
  });
  return adjusted.reverse();
}

/** The interval of a tail, of `t` standard errors, widened by t²/N where some replication saw only one side. */
export function tailRange(
  { tail, error, someNeverAbove, someAlwaysAbove }: TailPoint,
  t: number,
  effectiveSize: number,
): Interval {
  const unseen = (t * t) / effectiveSize;
  return {
    low: Math.max(0, tail - t * error - (someAlwaysAbove ? unseen : 0)),
    high: Math.min(1, tail + t * error + (someNeverAbove ? unseen : 0)),
  };
}

function nextEdge(histograms: readonly Histogram[], cursors: readonly number[]): number {
  let edge = -Infinity;
  for (let i = 0; i < cursors.length; i++) if (cursors[i] >= 0) edge = Math.max(edge, histograms[i].highs[cursors[i]]);
  return edge;
}
