/** The number present at the starts of the periods of a schedule that repeats, and how long it is remembered. */
import { sampleCorrelation } from "simple-statistics";
import type { RunSample } from "../run-sample.js";
import { Trend } from "../trend.js";

/** A correlation counts if it exceeds this many standard errors. */
const ERRORS = 3;
const WARMUP_RELAXATIONS = 4;
/** In fewer periods, the empty start itself looks like growth. */
const PERIODS_FOR_GROWTH = 8;

export class PeriodTrend extends Trend {
  private readonly period: number;

  constructor(run: RunSample, period: number) {
    super(run);
    this.period = period;
  }

  override get times(): number[] {
    return super.times.map((time) => this.period * Math.floor(time / this.period));
  }

  /** The swing within a period inflates the effective sample size, which so hides a queue that builds up over many. */
  override get relaxation(): number {
    const points = this.series[0].length;
    if (points === 0 || this.stoppedAt !== undefined) return 0;
    const series = [this.series, this.weighted].filter((own) => own.length > 0);
    return (this.duration / points) * Math.max(...series.map(relaxationOf));
  }

  /** The points are too few for MSER-5. */
  override get transient(): number {
    return Math.min(0.5, (WARMUP_RELAXATIONS * this.relaxation) / this.duration);
  }

  override get keepsFilling(): boolean {
    return this.pointsReached >= PERIODS_FOR_GROWTH && super.keepsFilling;
  }
}

/** A trend has many points in each of a few periods, all with the value at its start. This keeps one of each. */
export function onceEachPeriod(trend: Float64Array, periods: number): Float64Array {
  const length = Math.min(periods, Math.floor(trend.length / 2));
  return Float64Array.from({ length }, (_, i) => trend[Math.floor(((i + 0.5) * trend.length) / length)]);
}

/**
 * The number of points over which the correlation of the series falls by a factor of e, as judged from neighbouring
 * points. It is 0 if they are not correlated. The first point is the empty start, and is left out.
 */
function relaxationOf(series: readonly Float64Array[]): number {
  const before = series.flatMap((own) => [...own.subarray(1, -1)]);
  const after = series.flatMap((own) => [...own.subarray(2)]);
  const correlation = before.length < 2 ? 0 : sampleCorrelation(before, after);
  if (!(correlation > ERRORS / Math.sqrt(before.length))) return 0;
  return Math.min(series[0].length, -1 / Math.log(Math.min(correlation, 1 - 1e-9)));
}
