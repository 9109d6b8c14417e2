/** What `slotq fit` finds. Times are in the scenario's `unit`. */
import type { Estimate } from "./result.js";
import type { TraceSummary } from "./scenario/model/log-rows.js";

export interface TraceStatistics {
  customers: number;
  /** From the first arrival to the last. */
  duration: number;
  rate: number;
  /** Present if the trace gives counts by interval. `gaps` and the short `windows` then come from times drawn at random. */
  counted?: true;
  gaps: {
    /** The variance over the squared mean: 1 for Poisson arrivals. */
    scv: number;
    /** The correlation of consecutive gaps: 0 for renewal arrivals. */
    correlation: number;
    longest: number;
    /** The share of the gaps that are 0. */
    ties: number;
  };
  /** Arrivals counted in windows of several lengths. `dispersion` is variance over mean: 1 for Poisson arrivals. */
  windows: { length: number; dispersion: number; peakRate: number }[];
}

/** A change of the arrival rate that is too large to be chance. */
export interface RatePattern {
  /** With what it repeats; `null` for a change over the length of the trace. */
  period: "day" | "week" | null;
  /** The length of its intervals, as a scenario writes it: `30min`. */
  step: string;
  lowestRate: number;
  highestRate: number;
}

/** The arrivals of a trace in intervals of one length, of which the first and the last may be only partly covered. */
export interface TrafficOverTime {
  /** The clock time at which the first interval begins, in seconds since 1970 or since midnight; `null` without a clock. */
  start: number | null;
  step: number;
  counts: number[];
  /** For each fit with a schedule, by its name: the counts that it expects. */
  expected: Record<string, number[]>;
}

/** P(x > value) at a few ascending values. */
export interface SampledTail {
  values: number[];
  probabilities: number[];
}

/** A measure of a fit, beside the same measure of the replay. */
export interface FitMeasure extends Estimate {
  /** The estimate over the replay's; `null` if that is 0. */
  ratio: number | null;
  /** What 90% of the fit's runs give if they are as long as the trace; `null` if the trace is too long to need it. */
  range: { low: number; high: number } | null;
}

export interface Fit {
  name: string;
  /** The fitted process, in the form of a scenario's `arrivals`. */
  arrivals: Record<string, unknown>;
  /** The `schedule` that `arrivals` needs, if it needs one. */
  schedule?: Record<string, unknown>;
  /** `unclear` is far from the replay, but no further than chance could put so short a trace. */
  verdict: "good" | "unclear" | "bad";
  /** Those of `judgedBy` that the fit has a value for. */
  measures: Record<string, FitMeasure>;
  /** Of the quantity in the first of `judgedBy`. */
  tail: SampledTail | null;
  /** The mean delay in the long run or over a schedule; `null` with a `reason` if there is none. */
  delay: Estimate | null;
  reason?: string;
  /** This mean delay divided by that of the replayed trace. */
  ratio: number | null;
  /** Present if the figures come from a simulation that was too short. */
  warnings?: string[];
}

/** The distributions that were fitted to service times or patience from the columns of a trace. */
export interface ServiceFit {
  /** Where the best one stands in the scenario: `server.time`, `server.time.gold` for a class, or `queue.patience`. */
  key: string;
  mean: number;
  cv: number;
  tail: SampledTail;
  /** The simplest first. `distance` is the largest difference between its distribution function and the trace's. */
  candidates: { name: string; time: unknown; distance: number; tail: SampledTail }[];
  best: string;
}

export interface FitResult {
  format: number;
  version: string;
  /** `null` for `arrivals.times`. */
  file: string | null;
  /** What was read from the file. */
  trace?: TraceSummary;
  traffic: TraceStatistics;
  overTime: TrafficOverTime;
  patterns: RatePattern[];
  /** Whether the service time is a placeholder, because the user gave none. */
  placeholder: boolean;
  /** Whether service times computed from the trace's columns were replaced by a fitted distribution. */
  fittedService: boolean;
  /** Empty where only the mean and the variance are fitted. */
  services: ServiceFit[];
  /** The measures by which the fits are judged: a mean, a quantile of the same quantity, and any shares that are lost. */
  judgedBy: string[];
  replay: {
    load: number | null;
    delay: Estimate | null;
    measures: Record<string, Estimate>;
    tail: SampledTail | null;
    /**
     * The first of `judgedBy` if the trace's arrivals meet the fitted service times. Present only if no fit is good and
     * this is far from the replay too.
     */
    withFittedService?: Estimate;
    /** It replays the trace, with every key that says how to read the file. `null` for `arrivals.times`. */
    scenario: Record<string, unknown> | null;
  };
  /** The simplest first, and those with a schedule last. */
  fits: Fit[];
  /** The name of the fit in `scenario`. */
  best: string;
  /** Whether its verdict is `good`. */
  good: boolean;
  /** A fit within this factor of the replay is good, however long the trace. */
  tolerance: number;
  scenario: Record<string, unknown>;
  warnings: string[];
}
