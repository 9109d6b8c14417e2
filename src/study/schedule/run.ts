/** The estimates of a model with a schedule, as a whole and in each interval. `docs/verdicts.md` gives the reasons. */
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model, Schedule } from "../../scenario/model/model.js";
import { subjectOf } from "../../scenario/model/network.js";
import { durationOf, scheduleOf, spanOfSchedule } from "../../scenario/model/schedule.js";
import { talliesOfInterval } from "../../simulation/schedule/packing.js";
import type { IntervalTallies, Tallies } from "../../simulation/tallies.js";
import type { Estimator } from "../../statistics/estimator.js";
import {
  probabilityEstimator,
  type RatioSample,
  ratioEstimator,
  type SampleSize,
} from "../../statistics/estimators.js";
import { Run, TIME_SHARES } from "../run.js";
import type { RunSize } from "../run-sample.js";
import type { Tails, Unseen } from "../tails/heavy-tails.js";
import { allowingForClosures } from "./closures.js";
import { lengthOfPass, mayTip, scheduledValues } from "./passes.js";
import { onceEachPeriod, PeriodTrend } from "./periods.js";

const RATES = ["throughput", "batchRate"];
/** The others are taken from customers or batches. */
const OVER_TIME = ["system", "queue", "serving", "orbit", "work", ...RATES, ...TIME_SHARES];

export class ScheduleRun extends Run {
  readonly model: Model;
  readonly schedule: Schedule;
  /** The passes or periods that were measured, in all replications together. */
  readonly passes: number;
  private latest: IntervalRun | undefined;

  constructor(model: Model, measures: readonly Measure[], tails: Tails, size: RunSize, tallies: readonly Tallies[]) {
    const pass = lengthOfPass(model) as number;
    const periods = Math.round((size.warmup + size.length) / pass);
    const thinned = tallies.map(({ trend, weightedTrend, ...rest }) => ({
      ...rest,
      trend: onceEachPeriod(trend, periods),
      weightedTrend: weightedTrend && onceEachPeriod(weightedTrend, periods),
    }));
    super(measures, tails, size, thinned);
    this.model = model;
    this.schedule = scheduleOf(model) as Schedule;
    const each = Math.max(1, size.length / pass);
    this.passes = Math.max(1, Math.round(tallies.reduce((sum, { stoppedAt = 1 }) => sum + stoppedAt * each, 0)));
  }

  /** Only the latest is kept, since there may be 100,000. */
  inInterval(interval: number): IntervalRun {
    if (this.latest?.interval !== interval) this.latest = new IntervalRun(this, interval);
    return this.latest;
  }

  override get trend(): PeriodTrend {
    return new PeriodTrend(this, spanOfSchedule(this.schedule));
  }

  protected override get parameters(): Record<string, number> {
    return scheduledValues(this.model);
  }

  protected override estimate(measure: Measure): Estimator | undefined {
    return allowingForClosures(super.estimate(measure), measure, this, this.model);
  }

  protected override get time(): number {
    return this.passes * spanOfSchedule(this.schedule);
  }

  protected override sizeOfEvents(key?: string, station?: number): SampleSize {
    const size = super.sizeOfEvents(key, station);
    const effectiveSize = Math.min(size.effectiveSize, mayTip(this.model) ? this.passes : Infinity);
    return { ...size, effectiveSize, isSkewed: true };
  }

  protected override ratio(scalar: Scalar, ratios: readonly RatioSample[]): Estimator | undefined {
    if (scalar.fraction) return super.ratio(scalar, ratios);
    const size = this.sizeOfEvents(undefined, scalar.station);
    return ratioEstimator(ratios, size, RATES.includes(scalar.name) ? size.effectiveSize / this.time : 1);
  }
}

/** What the replications of a run saw in one interval. */
export class IntervalRun extends Run {
  readonly interval: number;
  private readonly whole: ScheduleRun;

  constructor(whole: ScheduleRun, interval: number) {
    const share = durationOf(whole.schedule, interval) / spanOfSchedule(whole.schedule);
    const tallies = whole.tallies.map(({ intervals, customers, effort, unfinished, trend }) => {
      const { quantities, scalars } = talliesOfInterval(intervals as IntervalTallies, interval);
      return { quantities, scalars, customers: share * customers, effort: share * effort, unfinished, trend };
    });
    super(whole.model.measures, whole.tails, whole.size, tallies);
    this.interval = interval;
    this.whole = whole;
  }

  /** The customers, or the time, that a measure rests on. */
  exposure(measure: Measure): number {
    if (measure.type === "derived" || !this.covers(measure)) return Number.NaN;
    if (measure.type !== "scalar") return this.observations(measure.quantity.key) ?? 0;
    const ratios = this.tallies.map(({ scalars }) => scalars[measure.scalar.key] as RatioSample);
    return ratios.reduce((sum, { denominator }) => sum + denominator, 0);
  }

  /** How many independent observations a measure rests on. */
  worth(measure: Measure): number {
    const { name, station } = subjectOf(measure) ?? { name: "system" };
    return Math.min(this.sizeOfCounts(station), OVER_TIME.includes(name) ? Infinity : this.exposure(measure));
  }

  override sampleSize(key?: string, station = this.quantities.get(key ?? "")?.station): SampleSize {
    const isOverTime = key === undefined || OVER_TIME.includes(this.quantities.get(key)?.name ?? "");
    const customers = isOverTime ? Infinity : (this.observations(key) ?? 0);
    return {
      effectiveSize: Math.max(1, Math.min(this.sizeOfCounts(station), customers)),
      perReplication: this.effort / this.tallies.length,
      isSkewed: true,
    };
  }

  protected override get parameters(): Record<string, number> {
    return scheduledValues(this.whole.model, this.interval);
  }

  protected override estimate(measure: Measure): Estimator | undefined {
    return allowingForClosures(super.estimate(measure), measure, this, this.whole.model, this.interval);
  }

  /** What carries over into an interval affects all its customers at once, so a rare event may fill a whole pass. */
  protected override sizeOfEvents(key?: string, station?: number): SampleSize {
    const size = this.sampleSize(key, station);
    return { ...size, effectiveSize: Math.min(size.effectiveSize, this.whole.passes) };
  }

  protected override ratio(scalar: Scalar, ratios: readonly RatioSample[]): Estimator | undefined {
    const { name, station, fraction } = scalar;
    const exposure = ratios.reduce((sum, { denominator }) => sum + denominator, 0);
    const { passes, model } = this.whole;
    const effectiveSize = Math.max(1, Math.min(passes, OVER_TIME.includes(name) ? Infinity : exposure));
    const size = { ...this.sampleSize(undefined, station), effectiveSize };
    if (fraction) return probabilityEstimator(ratios, size);
    if (!RATES.includes(name)) return ratioEstimator(ratios, size, 1);
    const atOnce = name === "throughput" && hasAny(model, "batch") ? this.mostPresent(station) : 1;
    return ratioEstimator(ratios, size, (atOnce * passes) / exposure);
  }

  protected override possibleChange(quantity: Quantity): number {
    return quantity.integerValued ? this.mostPresent(quantity.station) : super.possibleChange(quantity);
  }

  /** That of a shorter run of the whole schedule. Its length is rounded, so that intervals share the work. */
  override unseen(measure: Measure, factor: number): Unseen[] {
    const { key = "" } = "quantity" in measure ? measure.quantity : {};
    const share = (this.observations(key) ?? 0) / (this.whole.observations(key) ?? 0);
    return this.whole.unseen(measure, 2 ** Math.round(Math.log2(factor * (share || this.effort / this.whole.effort))));
  }

  /** An average over one interval varies no more than the count itself, so each pass is worth one observation at least. */
  private sizeOfCounts(station: number | undefined): number {
    const key = this.stationKeys.get(station ?? -1) ?? "system";
    const isBusy = this.samples(key).every(({ min, max }) => max > min);
    const size = isBusy ? this.ownSize(key) : 0;
    return Math.max(this.whole.passes, size < Infinity ? size : 0);
  }

  private mostPresent(station: number | undefined): number {
    return Math.max(1, this.largest(this.stationKeys.get(station ?? -1) ?? "system"));
  }
}
