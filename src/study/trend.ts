/** The number present over the course of a run, which shows whether the effect of the empty start has ended. */
import { drifts, keepsRising, mserCut } from "../statistics/warmup.js";
import type { RunSample } from "./run-sample.js";

export class Trend {
  /** For each replication, the number present at evenly spaced times from the start. */
  protected readonly series: readonly Float64Array[];
  /** Likewise with a different weight for each station. It is empty except in a network. */
  protected readonly weighted: readonly Float64Array[];
  /** The warm-up and the length together. */
  protected readonly duration: number;
  protected readonly stoppedAt: number | undefined;
  private readonly warmupShare: number;

  constructor({ tallies, size, stoppedAt }: RunSample) {
    this.series = tallies.map(({ trend }) => trend);
    this.weighted = tallies.flatMap(({ weightedTrend }) => weightedTrend ?? []);
    this.duration = size.warmup + size.length;
    this.stoppedAt = stoppedAt;
    this.warmupShare = size.warmup / this.duration;
  }

  /** The mean number present at each of the `times`. */
  get levels(): number[] {
    return averaged(this.series);
  }

  get times(): number[] {
    const points = this.series[0].length;
    return Array.from({ length: points }, (_, point) => ((point + 0.5) * this.duration) / points);
  }

  /** A time scale that only the run shows, besides those of the model's parts. */
  get relaxation(): number {
    return 0;
  }

  /** The share of the duration that MSER-5 discards. */
  get transient(): number {
    return Math.max(mserCut(this.levels), this.weighted.length > 0 ? mserCut(averaged(this.weighted)) : 0);
  }

  /** Whether the system was still filling after the warm-up. */
  get drifts(): boolean {
    return drifts(this.series, this.warmupShare);
  }

  /** Whether customers were still shifting among the stations of a network after the warm-up. */
  get shifts(): boolean {
    return drifts(this.weighted, this.warmupShare);
  }

  /** Whether the number present grew throughout, as in a system without a steady state. */
  get keepsFilling(): boolean {
    return keepsRising(this.series.map((own) => own.subarray(0, this.pointsReached)));
  }

  /** The points that every replication reached before the budget ended it. */
  protected get pointsReached(): number {
    return (this.stoppedAt ?? 1) * this.series[0].length;
  }
}

function averaged(series: readonly Float64Array[]): number[] {
  return Array.from(series[0], (_, point) => series.reduce((sum, own) => sum + own[point], 0) / series.length);
}
