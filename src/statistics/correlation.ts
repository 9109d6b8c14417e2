/** The estimator of a correlation, from the pairs of all replications together. */
import { type Estimator, type Margin, standardError } from "./estimator.js";
import { ROUNDING, skewCorrection } from "./estimators.js";
import { pool } from "./pooling.js";

/** The pairs (x, y) of one replication. `xx`, `yy` and `xy` sum the products of their deviations from the means. */
export interface PairSample {
  readonly count: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

/** No interval is narrow beside a value of 0, so the precision of a smaller correlation is taken relative to this. */
const LEAST_MAGNITUDE = 0.1;
/** Like a variance, a correlation rests on the rare large values, and is skewed even if a run does not show it. */
const LEAST_SKEW = 1.5;

/** Pearson's coefficient. Undefined if the values do not vary, but for rounding. */
export function correlationEstimator(samples: readonly PairSample[]): Estimator | undefined {
  const centre = samples.find(({ count }) => count > 0)?.meanX ?? 0;
  const rows = samples.map(({ count, meanX, meanY, xx, yy, xy }) => {
    const [x, y] = [meanX - centre, meanY - centre];
    return [count, count * x, count * y, xx + count * x * x, yy + count * y * y, xy + count * x * y];
  });
  const varies = (squares: number, count: number): boolean => squares > count * (ROUNDING * centre) ** 2;
  const pooled = pool(rows, ([count, x, y, xx, yy, xy]) => {
    const [ofX, ofY] = [xx - (x * x) / count, yy - (y * y) / count];
    if (!varies(ofX, count) || !varies(ofY, count)) return Number.NaN;
    return Math.max(-1, Math.min(1, (xy - (x * y) / count) / Math.sqrt(ofX) / Math.sqrt(ofY)));
  });
  if (!pooled) return undefined;
  const margin = (t: number): Margin => {
    const moved = standardError(pooled.leaveOneOut) * skewCorrection(LEAST_SKEW, t, samples.length);
    return { below: moved, above: moved };
  };
  const isSparse = !samples.every(({ xx, count }) => varies(xx, count));
  return {
    ...pooled,
    margin,
    domain: { low: -1, high: 1 },
    leastMagnitude: LEAST_MAGNITUDE,
    sparse: false,
    ...(isSparse && { caveat: "some replications saw no pairs of values that vary" }),
  };
}
