/** Ratios, means and variances pooled as ratios of sums, which weights each replication by its observations. */

export interface Pooled {
  readonly value: number;
  /** The same figure with each replication left out in turn, for the jackknife. */
  readonly leaveOneOut: readonly number[];
  /** The number of control variates that were fitted, each of which takes a degree of freedom. */
  readonly controls?: number;
}

/** One replication's observations of a quantity. `squares` sums the weighted squared deviations from `mean`. */
export interface SampleMoments {
  readonly weight: number;
  readonly mean: number;
  readonly squares: number;
}

/**
 * A function of the column totals of `rows`, one row a replication. Undefined unless it is finite with any one
 * replication left out.
 */
export function pool(rows: readonly (readonly number[])[], of: (totals: number[]) => number): Pooled | undefined {
  const totals = rows[0].map((_, column) => rows.reduce((sum, row) => sum + row[column], 0));
  const value = of(totals);
  const leaveOneOut = rows.length === 1 ? [value] : rows.map((row) => of(totals.map((total, i) => total - row[i])));
  return Number.isFinite(value) && leaveOneOut.every(Number.isFinite) ? { value, leaveOneOut } : undefined;
}

export function poolRatio(ratios: readonly { numerator: number; denominator: number }[]): Pooled | undefined {
  return pool(
    ratios.map(({ numerator, denominator }) => [numerator, denominator]),
    ([numerator, denominator]) => numerator / denominator,
  );
}

export function poolMean(samples: readonly SampleMoments[]): Pooled | undefined {
  const centre = centreOf(samples);
  return pool(sumsAbout(centre, samples), ([weight, sum]) => centre + sum / weight);
}

export function poolVariance(samples: readonly SampleMoments[]): Pooled | undefined {
  return pool(sumsAbout(centreOf(samples), samples), ([weight, sum, squares]) =>
    Math.max(0, squares / weight - (sum / weight) ** 2),
  );
}

export function poolCovariance(
  samples: readonly { count: number; sumX: number; sumY: number; sumXY: number }[],
): Pooled | undefined {
  return pool(
    samples.map(({ count, sumX, sumY, sumXY }) => [count, sumX, sumY, sumXY]),
    ([count, sumX, sumY, sumXY]) => sumXY / count - (sumX / count) * (sumY / count),
  );
}

/** Sums are taken about a value near the mean, to avoid cancellation in the variance. */
function centreOf(samples: readonly SampleMoments[]): number {
  return samples.find((sample) => sample.weight > 0)?.mean ?? 0;
}

function sumsAbout(centre: number, samples: readonly SampleMoments[]): number[][] {
  return samples.map(({ weight, mean, squares }) => [
    weight,
    weight * (mean - centre),
    squares + weight * (mean - centre) ** 2,
  ]);
}
