/**
 * Chooses the length and the warm-up of a run from pilot runs. The choice depends on the scenario and the seed alone.
 * `docs/verdicts.md` gives the reasons for each rule.
 */

import { stability } from "../analytic/stability.js";
import type { Progress } from "../result.js";
import { ScenarioError } from "../scenario/error.js";
import type { Measure } from "../scenario/measures/measure.js";
import type { Model } from "../scenario/model/model.js";
import { subjectOf } from "../scenario/model/network.js";
import { toDigits } from "../scenario/to-digits.js";
import type { Horizon } from "../simulation/tallies.js";
import {
  confidenceInterval,
  halfWidth,
  magnitudeOf,
  relativeHalfWidth,
  relativeSamplingError,
} from "../statistics/estimator.js";
import { TIGHT } from "../statistics/hypothesis-test.js";
import { requireAffordable } from "./budget.js";
import { LEAST_TIME_SCALES, showsGrowth } from "./growth.js";
import type { Replicator } from "./replicator.js";
import type { Run } from "./run.js";
import type { RunSize } from "./run-sample.js";
import { inWholePasses, lengthOfPass } from "./schedule/passes.js";
import { ScheduleRun } from "./schedule/run.js";
import {
  LEAST_PERIODS,
  replicationsOf,
  shortfallOfCustomers,
  shortfallOfPasses,
  shortfallsOfIntervals,
} from "./schedule/size.js";

const REPLICATIONS = 32;
/** The effective sample sizes that a pilot and a main run aim at, over 32 replications together. */
export const PILOT_SIZE = 1000;
const TRUSTED_SIZE = 5000;
/** Single passes of a schedule have no bias from their start, and need less. */
const TRUSTED_SIZE_OF_PASSES = 2000;
/** The figures of a class need this many of its customers, which is about ten a replication. */
export const LEAST_CUSTOMERS = 300;
/** A replication should hold this many times the lag of an autocorrelation in values. */
const LEAST_LAGS = 4;
/** A run that can only be replaced is this many times as long as it is estimated to need, and as the one before. */
const SAFETY_FACTOR = 1.5;
/**
 * Where replications can be added, a run starts at `first` times what the precision is estimated to need. It then grows
 * to `further` times the new estimate, up to `most` replications.
 */
const ADDING = { first: 0.9, further: 1.1, most: 160 };
/** Controls gain far more in a long run than in a pilot, so the pilot's estimate of the length is divided by this. */
const FURTHER_GAIN = 8;
/** A main run is at least this many times the horizon's `firstLength`, the length of the first pilot. */
const LEAST_FIRST_LENGTHS = 10;
const WARMUP_SHARE = 0.1;
const PILOT_SHARE_OF_BUDGET = 0.25;
/** A run is lengthened for a station that no measure names only if it then costs no more than this share of the budget. */
const UNNAMED_SHARE_OF_BUDGET = 0.1;
/** A replication is ended once it has cost this many times its part of the budget, plus a small constant. */
const OVERRUN = { factor: 1.4, effort: 1e3 };
/** A schedule whose shortest run costs this much has no pilot, which would cost as much again. */
const EFFORT_WITHOUT_PILOT = 1e6;
/** Up to this length, slot numbers are exact in a double, also in the longer confirmation run. */
const LONGEST = 1e15;

type OpenHorizon = Extract<Horizon, { type: "steady" | "repeated" }>;

/** The measures for which `run.precision` is sought. No length would help one that has no valid interval. */
export function precisionTargets(model: Model, run: Run): Measure[] {
  return model.measures.filter(
    ({ name, named }) => (named || name === "delay.mean") && name !== model.run.rare && !run.divergence(name),
  );
}

/** The effective sample size of at most 32 of the replications. More of them would not reduce the initial bias. */
export function normalisedSampleSize(run: Run): number {
  return run.effectiveSize / (run.isSteady ? Math.max(1, run.size.replications / REPLICATIONS) : 1);
}

/** The effective sample size that a main run aims at. */
export function trustedSize(run: Run): number {
  return run instanceof ScheduleRun && !run.isSteady ? TRUSTED_SIZE_OF_PASSES : TRUSTED_SIZE;
}

/** How many times as long the run must be for the figures of a station to be reliable. It is at most 1 if they are. */
export function shortfallAt(run: Run, station: number): number {
  const { served, effectiveSize } = run.atStation(station);
  return Math.max(
    LEAST_CUSTOMERS / served,
    (PILOT_SIZE * run.effectiveSize) / normalisedSampleSize(run) / effectiveSize,
  );
}

export function reachesPrecision(run: Run, { name }: Measure, model: Model): boolean {
  const estimator = run.estimator(name);
  if (!estimator) return false;
  return halfWidth(confidenceInterval(estimator, model.run.confidence)) <= model.run.precision * magnitudeOf(estimator);
}

/** Simulates until the precision or the budget is reached, and gives the run to report. */
export async function plannedRun(
  model: Model,
  horizon: Exclude<Horizon, { type: "none" }>,
  replicator: Replicator,
): Promise<Run> {
  if (horizon.type !== "replay") return new RunPlanner(model, horizon, replicator).carryOut();
  const replications = horizon.random ? replicationsOf(model, REPLICATIONS) : 1;
  if (horizon.random && replications < 2) {
    const cause = "must be at least 2, since something in this replay is random";
    throw new ScenarioError([{ key: "run.replications", cause, remedy: "Leave it out for 32." }]);
  }
  return replicator.run("main", "simulating", { replications, length: 0, warmup: 0 }, Infinity);
}

class RunPlanner {
  private readonly model: Model;
  private readonly horizon: OpenHorizon;
  private readonly replicator: Replicator;
  private readonly replications: number;
  /** With a schedule, every length is a whole number of passes of this length. */
  private readonly pass: number | undefined;
  /** Per replication and unit of time, warm-up included: a guess until a run has measured it. */
  private effortPerTime: number;
  /** The time that MSER-5 discarded from the latest run. */
  private cut = 0;

  constructor(model: Model, horizon: OpenHorizon, replicator: Replicator) {
    this.model = model;
    this.horizon = horizon;
    this.replicator = replicator;
    this.pass = lengthOfPass(model);
    const least = horizon.period ? (1 + LEAST_PERIODS) * horizon.period : 1;
    this.replications = replicationsOf(model, REPLICATIONS, model.run.length ? 0 : least * horizon.effortPerTime);
    this.effortPerTime = horizon.effortPerTime;
  }

  async carryOut(): Promise<Run> {
    const { length } = this.model.run;
    if (length !== undefined) return this.run("main", length);
    requireAffordable(this.model, this.horizon, this.sizeFor(this.rounded(0)));
    if (this.skipsPilot) return this.mainRun(this.rounded(this.shortest));
    const pilot = await this.pilot();
    const atLeast = pilot.stoppedAt === undefined ? pilot.size.length : 0;
    if (atLeast > 0 && this.affordable < atLeast) return pilot;
    if (showsGrowth(this.model, this.horizon, pilot)) return pilot;
    return this.mainRun(Math.max(atLeast, this.shortest, this.lengthAfter(pilot, FURTHER_GAIN)));
  }

  private get skipsPilot(): boolean {
    const effort = this.replications * this.effortPerTime * (this.pass ?? 0);
    return effort >= EFFORT_WITHOUT_PILOT && !stability(this.model).watchesGrowth;
  }

  private async mainRun(length: number): Promise<Run> {
    let stage = "main";
    let run = await this.run(stage, length);
    // A pilot estimates the variance only roughly, so the run may fall short.
    for (let attempt = 2; ; ) {
      const replications = this.replicationsAfter(run);
      if (this.needsLongerRun(run, replications)) {
        stage = `main-${attempt++}`;
        run = await this.run(stage, this.lengthAfter(run));
      } else if (replications > run.size.replications && replications <= ADDING.most) {
        const added = replications - run.size.replications;
        run = await this.replicator.extend(stage, replications, this.maxEffort("simulating", added));
      } else return run;
    }
  }

  /** The replications of a schedule may hold 100,000 intervals each, so their number is fixed too. */
  private get canAddReplications(): boolean {
    return this.model.run.replications === undefined && this.pass === undefined;
  }

  /** How many replications of the run's length would reach the precision, as far as the budget allows. */
  private replicationsAfter(run: Run): number {
    const { replications } = run.size;
    const shortfall = this.shortfallOfPrecision(run) || this.shortfallOfVerdicts(run);
    if (!this.canAddReplications || shortfall <= 1 || run.stoppedAt !== undefined) return replications;
    const affordable = replications * (1 + (this.model.run.budget - this.replicator.effort) / run.effort);
    return Math.min(Math.ceil(ADDING.further * shortfall * replications), Math.floor(affordable));
  }

  /** How many times as much the run must simulate for the measures that lack the precision. */
  private shortfallOfPrecision(run: Run): number {
    return precisionTargets(this.model, run)
      .filter((measure) => !reachesPrecision(run, measure, this.model))
      .reduce((most, measure) => Math.max(most, this.shortfallOf(run, measure)), 0);
  }

  /**
   * Controls narrow a mean more than a quantile, so a run that is precise enough may leave a default measure just too
   * vague for a verdict. If a little more would mend that, this is how many times as much; else it is 0.
   */
  private shortfallOfVerdicts(run: Run): number {
    if (this.model.run.precision >= TIGHT || run.size.replications >= 2 * this.replications) return 0;
    const isNearly = ({ name }: Measure): boolean => {
      const estimator = run.estimator(name);
      if (!estimator || estimator.sparse) return false;
      const width = relativeHalfWidth(estimator, this.model.run.confidence);
      return width > TIGHT && width < SAFETY_FACTOR * TIGHT;
    };
    return this.isControlled(run) && this.model.measures.some(isNearly) ? SAFETY_FACTOR : 0;
  }

  private isControlled(run: Run): boolean {
    return precisionTargets(this.model, run).some(({ name }) => run.estimator(name)?.gain !== undefined);
  }

  private async pilot(): Promise<Run> {
    const share = PILOT_SHARE_OF_BUDGET * this.model.run.budget;
    let length = this.rounded(Math.min(this.horizon.firstLength, this.lengthFor(share)));
    for (let round = 1; ; round++) {
      const run = await this.run(`pilot-${round}`, length, "pilot");
      const enough = normalisedSampleSize(run) >= PILOT_SIZE && !this.isStillFilling(run);
      const longest = Math.min(LONGEST, this.lengthFor(share - this.replicator.effort));
      if (enough || run.stoppedAt !== undefined || 2 * length > longest) return run;
      length *= 4 * normalisedSampleSize(run) < PILOT_SIZE && 4 * length <= longest ? 4 : 2;
    }
  }

  /** Replications that all rise alike from the empty state have a small variance, and so look like a large sample. */
  private isStillFilling(run: Run): boolean {
    return this.model.run.warmup === undefined && (run.trend.drifts || run.trend.shifts);
  }

  /** `replications` is the number with which the run could reach the precision instead. */
  private needsLongerRun(run: Run, replications: number): boolean {
    const short = normalisedSampleSize(run) < trustedSize(run) / 2 || this.isStillFilling(run);
    const imprecise = this.canAddReplications ? replications > ADDING.most : this.shortfallOfPrecision(run) > 1;
    const undersampled = precisionTargets(this.model, run).some((measure) => this.lengthForTails(run, measure) > 0);
    // More replications do not make up for short ones.
    if (short) return this.lengthAfter(run) >= SAFETY_FACTOR * run.size.length;
    const isWanted = imprecise || undersampled || this.lengthForStations(run, 1) + this.lengthForSchedule(run, 1) > 0;
    return isWanted && this.lengthAfter(run) >= SAFETY_FACTOR * this.lengthWorth(run);
  }

  /** The length at which the usual number of replications would simulate as much as the run. */
  private lengthWorth({ size }: Run): number {
    return (size.length * size.replications) / this.replications;
  }

  /** If the run has controls, the length that its precision seems to need is divided by `furtherGain`. */
  private lengthAfter(run: Run, furtherGain = 1): number {
    const { length } = run.size;
    const targets = precisionTargets(this.model, run);
    const factor = this.canAddReplications ? ADDING.first / (this.isControlled(run) ? furtherGain : 1) : SAFETY_FACTOR;
    const forPrecision = (measure: Measure): number => factor * this.shortfallOf(run, measure) * this.lengthWorth(run);
    const wanted = targets.reduce(
      (longest, measure) => Math.max(longest, forPrecision(measure), SAFETY_FACTOR * this.lengthForTails(run, measure)),
      Math.max((length * trustedSize(run)) / normalisedSampleSize(run), this.isStillFilling(run) ? 2 * length : 0),
    );
    const forStations = SAFETY_FACTOR * this.lengthForStations(run, 1 / SAFETY_FACTOR);
    const forSchedule = this.lengthForSchedule(run, 2);
    return this.rounded(Math.min(Math.max(wanted, forStations, forSchedule), this.affordable));
  }

  /**
   * The length that gives `margin` times what a schedule needs; 0 if the run has that. The intervals count only as far
   * as they are cheap.
   */
  private lengthForSchedule(run: Run, margin: number): number {
    if (!(run instanceof ScheduleRun)) return 0;
    const { length, warmup } = run.size;
    const cheap = this.lengthFor(UNNAMED_SHARE_OF_BUDGET * this.model.run.budget) / length;
    const factor = [
      shortfallOfPasses(run),
      margin * shortfallOfCustomers(run, LEAST_CUSTOMERS),
      (margin * LEAST_TIME_SCALES * run.trend.relaxation) / (length + warmup),
      ...shortfallsOfIntervals(run, precisionTargets(this.model, run))
        .filter((shortfall) => shortfall <= cheap)
        .map((shortfall) => Math.min(cheap, margin * shortfall)),
    ].reduce((most, one) => Math.max(most, one));
    return factor > 1 ? Math.max(factor, SAFETY_FACTOR) * length : 0;
  }

  /** The length at which each station whose shortfall exceeds `least` is reliable, as far as that can be afforded. */
  private lengthForStations(run: Run, least: number): number {
    const named = new Set(precisionTargets(this.model, run).map((measure) => subjectOf(measure)?.station));
    const cheap = this.lengthFor(UNNAMED_SHARE_OF_BUDGET * this.model.run.budget);
    return run.stations.reduce((longest, station) => {
      const shortfall = shortfallAt(run, station);
      const length = shortfall * run.size.length;
      return shortfall > least && length <= (named.has(station) ? this.affordable : cheap)
        ? Math.max(longest, length)
        : longest;
    }, 0);
  }

  /**
   * How many times as much the run must simulate for one measure. It is 0 if the run gives no hint, as for an event that
   * it never saw. A part of the half-width that does not shrink smoothly counts only up to the safety factor.
   */
  private shortfallOf(run: Run, { name }: Measure): number {
    const estimator = run.estimator(name);
    if (!estimator) return 0;
    const { confidence, precision } = this.model.run;
    const whole = relativeHalfWidth(estimator, confidence);
    const sampling = relativeSamplingError(estimator, confidence);
    const shortfall = Math.max(sampling ** 2, Math.min(whole ** 2, SAFETY_FACTOR * sampling ** 2)) / precision ** 2;
    return Number.isFinite(shortfall) ? shortfall : 0;
  }

  /**
   * The length at which a run draws enough of the heavy tails and of a rare class, and spans the lag of an
   * autocorrelation. It is 0 if `run` does, or if the budget is too small.
   */
  private lengthForTails(run: Run, measure: Measure): number {
    const customers = "quantity" in measure ? run.customersOf(measure.quantity) : Infinity;
    const lags = measure.type === "autocorrelation" && run.isSteady ? run.lagsSpanned(measure) || Infinity : Infinity;
    const isShort = (factor: number): boolean => factor * customers < LEAST_CUSTOMERS || factor * lags < LEAST_LAGS;
    let factor = 1;
    for (; run.undersampled(measure.name, factor).length > 0 || isShort(factor); factor *= 2)
      if (factor * run.size.length > this.affordable) return 0;
    return factor > 1 ? factor * run.size.length : 0;
  }

  /**
   * If cycles have nearly fixed length, the replications stay in phase. The measurement window then cuts the same part
   * of a cycle off each. Their variance does not show this bias, so a run must span enough cycles to make it negligible.
   */
  private get shortest(): number {
    if (this.horizon.type !== "steady") return 0;
    const { firstLength, period = 0, slowest } = this.horizon;
    // A schedule's first length is a whole period, which may be far longer than any cycle.
    const cycles =
      LEAST_FIRST_LENGTHS * (firstLength > period ? firstLength : Math.min(period, LEAST_TIME_SCALES * slowest));
    return this.rounded(Math.min(Math.max(cycles, LEAST_PERIODS * period), this.affordable));
  }

  private get affordable(): number {
    return Math.min(LONGEST, this.lengthFor(this.model.run.budget - this.replicator.effort));
  }

  private lengthFor(effort: number): number {
    const time = effort / this.replications / this.effortPerTime;
    const length = Math.min(time - this.warmupFor(0), time - this.warmupFor(time / (1 + WARMUP_SHARE)));
    return this.pass ? this.pass * Math.floor(length / this.pass) : length;
  }

  private warmupFor(length: number): number {
    if (this.horizon.type === "repeated") return 0;
    return this.model.run.warmup ?? Math.max(WARMUP_SHARE * length, this.cut, this.pass ?? 0);
  }

  /** Rounds to three significant digits, and up to an integer in discrete time or to whole passes of a schedule. */
  private rounded(time: number): number {
    const { continuous, firstLength, effortPerTime } = this.horizon;
    const { pass } = this;
    const least = Math.min(firstLength / 1000, 1 / effortPerTime);
    if (continuous && !pass) return toDigits(Math.max(time, least), 3);
    const step = pass ?? 1;
    return step * Math.ceil(toDigits(Math.max(time / step, 1), 3));
  }

  private sizeFor(length: number): RunSize {
    const chosen = this.model.run.warmup === undefined && this.horizon.type === "steady";
    const warmup = chosen ? this.rounded(this.warmupFor(length)) : this.warmupFor(length);
    return inWholePasses(this.model, { replications: this.replications, length, warmup });
  }

  /** The effort per unit of time is only a guess, so each replication is also told the most that it may spend. */
  private maxEffort(label: Progress["stage"], replications = this.replications): { maxEffort: number } | undefined {
    const { budget, length } = this.model.run;
    if (length !== undefined) return undefined;
    const left = (label === "pilot" ? PILOT_SHARE_OF_BUDGET : 1) * budget - this.replicator.effort;
    return {
      maxEffort:
        (OVERRUN.factor * Math.max(left, (PILOT_SHARE_OF_BUDGET / 2) * budget)) / replications + OVERRUN.effort,
    };
  }

  /** `stage` names the random streams, and `label` is what progress reports show. */
  private async run(stage: string, length: number, label: Progress["stage"] = "simulating"): Promise<Run> {
    const size = this.sizeFor(length);
    const effort = this.effortPerTime * (size.warmup + size.length);
    const run = await this.replicator.run(stage, label, size, effort, this.maxEffort(label));
    // A point that is compared with a baseline may have been run at another size.
    const time = run.size.warmup + run.size.length;
    const covered = run.tallies.reduce((sum, { stoppedAt = 1 }) => sum + stoppedAt * time, 0);
    this.effortPerTime = Math.max(1, run.effort) / Math.max(covered, Number.MIN_VALUE);
    this.cut = run.stoppedAt === undefined ? run.trend.transient * time : 0;
    return run;
  }
}
