/** What slotq hands to its users, as JSON. Nothing in it depends on the clock or the machine. */

import type { TraceSummary } from "./scenario/model/log-rows.js";

/** The version of the result format. */
export const FORMAT = 1;

export type Verdict = "agrees" | "disagrees" | "inconclusive" | "unchecked";

export interface Estimate {
  estimate: number;
  low: number;
  high: number;
  /**
   * Present if the interval cannot be trusted: the run is too short, is still filling, may be trapped in one mode, or
   * has missed the rare large draws that the measure depends on, or the measure has no valid interval. Its `reason` says
   * which.
   */
  reliable?: false;
}

export interface AnalyticValue {
  value: number;
  kind: "exact" | "approximation" | "upper-bound" | "lower-bound";
  method: string;
  /** A bound on the absolute numerical error of an exact value. */
  error?: number;
  /** For a dominant-pole approximation: the pole of the generating function, which lies above 1. */
  pole?: number;
  /** For the other kinds: (value - estimate) / estimate, against the simulation. */
  deviation?: number;
}

export interface MeasureResult {
  simulation: Estimate | null;
  /** The exact value or, without one, the best of `approximations`. */
  analytic: AnalyticValue | null;
  approximations: AnalyticValue[];
  /** Present if control variates narrowed the estimate: how many, and the variance of the plain estimate over its own. */
  controls?: { count: number; gain: number };
  /** Present if the measure has no meaning in an interval of a schedule, or the simulation saw nothing to measure there. */
  meaningless?: true;
  /** Present if the measure is known to be infinite. Both sides are then `null`, and `reason` says why. */
  infinite?: true;
  /** Why a side is `null`, the value is not exact, or the verdict is what it is. */
  reason?: string;
  /**
   * The estimate of the confirmation run, which is made if the first run's interval excludes an analytic or expected
   * value. Its interval is at the level of the confirmation test, not at `run.confidence`.
   */
  confirmation?: Estimate;
  /** The scenario's `expect` for this measure, with its own verdict. It counts towards `verdict`. */
  expected?: Estimate & { verdict: Verdict };
  verdict: Verdict;
}

/** A distribution at ascending `values`. The probability at index i is P(values[i - 1] < x <= values[i]). */
export interface DistributionResult {
  values: number[];
  simulation: number[] | null;
  analytic: number[] | null;
  /** P(x > value). */
  tail: {
    simulation: number[] | null;
    low: number[] | null;
    high: number[] | null;
    analytic: number[] | null;
    approximations: { kind: AnalyticValue["kind"]; method: string; tail: (number | null)[] }[];
  };
  reason?: string;
}

/** How the measure that `run.rare` names was estimated. */
export interface SplittingSummary {
  measure: string;
  /** The number of splitting levels. Each is reached half as often as the one below. */
  levels: number;
  /** What the replications cost, as `run.budget` counts it. */
  steps: number;
  /** How many independent, equal excursions to the rare event the estimate is worth. */
  excursions: number;
}

export interface RunSummary {
  seed: number;
  /** The level of the intervals. Results of the first release lack it. */
  confidence?: number;
  replications: number;
  length: number;
  warmup: number;
  /** Every arrival simulated, pilots, warm-up and confirmation included. */
  customers: number;
  /** The mean number present over the replications, at evenly spaced times from the start. */
  trend?: { times: number[]; system: number[] };
  splitting?: SplittingSummary;
  /** In a network: every visit simulated, or every other event if those are more. It counts against `run.budget`. */
  visits?: number;
  /** The confirmation run, if there was one. `confidence` is the level of its intervals. */
  confirmation?: { length: number; warmup: number; confidence: number };
  /** Present if runs from a congested start did not meet those from an empty one: a measure's level after each. With `grows`, the congestion was still growing. With `remainder`, it was a few customers whom full batches always left behind. */
  modes?: { measure: string; empty: number; congested: number; grows?: true; remainder?: true };
  /** A trace with nothing random in it: the figures are exact for this one replay. */
  exactReplay?: true;
}

/** `unit` is as written: `ms`, `/s` or `%`. A value divided by `size`, followed by `unit`, reads as it was written. */
export type ParameterUnits = Record<string, { unit: string; size: number }>;

export interface StationSummary {
  name: string;
  replicas: number;
  /** Of each replica, and the most in any interval of a schedule; `null` if they are unlimited. */
  servers: number | null;
  /** From the traffic equations; `null` where it is infinite or has no meaning. */
  load: number | null;
  /** Present if a customer may keep its server after its service: for its calls, until the next station has room, or both. */
  holds?: "calls" | "blocking" | "both";
  /** With `holds`, where the scenario alone decides it: the mean time of the service itself. */
  service?: number;
}

/** Attempts to enter the station `to` along one way. */
export interface FlowSummary {
  kind: "path" | "next" | "call" | "overflow";
  /** `null` for a step of a path. */
  from: string | null;
  to: string;
  /** Per unit of time; `null` if it is not known. */
  rate: number | null;
}

export interface Bottleneck {
  /** The station with the highest utilisation or, if not every utilisation is known, the highest load. */
  station: string;
  by: "utilisation" | "load";
  /** The station that holds up its servers, if they are mostly held, or work a smaller share of the time than that one's. */
  heldBy?: string;
}

/** The figures of each station are under `measures`. */
export interface NetworkSummary {
  stations: StationSummary[];
  /** `null` if no station has a limited number of servers and customers to serve, or the figures do not decide. */
  bottleneck: Bottleneck | null;
  flows: FlowSummary[];
  /** Offered flows are those if nobody failed or overflowed, each attempt were made once and nothing were cancelled. */
  flowKind: "simulated" | "exact" | "offered";
  /** Why a customer may have several visits at once: parallel branches, or attempts that go on unseen by their caller. */
  overlaps: ("parallel" | "unseen")[];
}

/** One interval of a schedule. A measure that has no meaning in it is `null` on both sides. */
export interface IntervalResult {
  label: string;
  from: number;
  to: number;
  /** The value of each scheduled name. */
  parameters: Record<string, number>;
  measures: Record<string, MeasureResult>;
  /** In a search with `each: interval`, if the interval has arrivals: one for each of `subjectTo`. */
  targets?: TargetResult[];
}

export interface Result {
  format: number;
  version: string;
  scenario: Record<string, unknown>;
  /** For each parameter, and each key that a point sets, that was written with a unit. */
  parameterUnits?: ParameterUnits;
  load: number | null;
  stable: boolean;
  /** `null` where nothing was simulated. */
  run: RunSummary | null;
  measures: Record<string, MeasureResult>;
  /** Combinations of measures whose noise cancels, so that they show an error of one slot at any load. */
  checks: Record<string, MeasureResult>;
  distributions: Record<string, DistributionResult>;
  /** Only for a trace that was read from a file. */
  trace?: TraceSummary;
  /** Only for a network. */
  network?: NetworkSummary;
  /** Only with a schedule, whose figures as a whole are in `measures`. */
  intervals?: IntervalResult[];
  /** `agrees` as soon as one measure does and none disagrees. `complete` says whether those that matter do. */
  verdict: Verdict;
  /**
   * Whether `delay.mean` and every named measure `agrees`; in a model with neither, whether `verdict` does.
   * Results of the first release lack this and `named`.
   */
  complete?: boolean;
  /** The measures that the scenario asks for, in `measures`, `derived`, `expect`, `run.rare`, `plot` or `find`. */
  named?: string[];
  warnings: string[];
  interrupted?: true;
  /** Present if the time limit ended the run. The figures then depend on how far it got, and `complete` is false. */
  cutShort?: true;
}

export interface Progress {
  stage: "solving" | "pilot" | "simulating" | "confirming" | "splitting" | "points";
  /** How much of this stage is finished, out of `total`. */
  done: number;
  total: number;
  /** What a search for a plan is doing. It cannot know how many runs it needs, so `total` counts those begun so far. */
  activity?: string;
  /**
   * For one scenario, the figures that are ready: exact values and, if the simulation has ended before the solver,
   * its estimates. Its verdicts are not final. It is the same object for as long as it does not change.
   */
  result?: Result;
  /** In a sweep or a search: the same for each point that is under way. */
  points?: Point[];
}

/** The value of every parameter, and of each dotted key that a variant, sweep or search sets. Numbers are in `unit`. */
export type Parameters = Record<string, unknown>;

/** A measure at a point, minus that at its baseline. Without a simulation, the interval is the numerical error. */
export interface Difference extends Estimate {
  /** The difference of the exact values, if both points have one. */
  exact?: number;
  /**
   * Whether the difference is shown not to be 0: by the exact values or, without them, by an interval that is wider than
   * this one, since it allows for the number of comparisons.
   */
  real: boolean;
}

/**
 * One setting of a sweep or a search, with a `scenario` that runs it alone.
 * A point that is unstable or has an `error` has no measures. Large sweeps leave `distributions` empty, and
 * `intervals` out.
 */
export interface Point extends Result {
  parameters: Parameters;
  variant: string | null;
  /** Why there are no measures: the system is unstable, or as `error` says. */
  reason?: string;
  /** The scenario is not valid at this point, or slotq failed on it. */
  error?: "bad-input" | "fault";
  /** Present if the scenario's `baseline` makes this a point that others are compared with. */
  baseline?: true;
  /** With `baseline`, at the other points: by measure, for those that both points have a figure for. */
  differences?: Record<string, Difference>;
  /** In a search: whether the point meets every target; `null` where the figures do not decide. */
  feasible?: boolean | null;
  /** In a search: the point was solved but not simulated, since two feasible ones have a better objective. */
  skipped?: true;
  /** In a search: what is minimised or maximised. */
  objective?: Reading;
  /** In a search: one for each of `subjectTo`. */
  targets?: TargetResult[];
}

/** The checked `plot` of a scenario, under the names that `parameters` and `measures` use in the points. */
export interface Plot {
  /** A key of the points' `parameters` or `measures`, or "variant". */
  x: string;
  y: string[];
  /** Whether the y axis is logarithmic. */
  log: boolean;
  /** The words to show in place of `x` and of the names in `y`. */
  labels?: Record<string, string>;
}

export interface SweepResult {
  format: number;
  version: string;
  /** The input with its overrides, and variants in place. It runs the whole sweep again. */
  scenario: Record<string, unknown>;
  /** For each key, the unit of the first point that has one. Absent if the points differ in their `unit`. */
  parameterUnits?: ParameterUnits;
  /** Variant by variant; within one, the last key of `sweep` changes fastest. */
  points: Point[];
  /** The keys of `parameters` that `sweep` runs through. */
  swept: string[];
  plot?: Plot;
  verdict: Verdict;
  /** Whether every point that is not unstable is `complete`. In a search, whether every best point is. */
  complete?: boolean;
  warnings: string[];
  /** Then `points` has only those that were finished. */
  interrupted?: true;
  /** Present if the time limit ended the run. The points that were under way have it too, and the rest are left out. */
  cutShort?: true;
}

/** An objective or a margin of a search, with an interval around it. An end that is `null` is unbounded. */
export interface Reading {
  value: number | null;
  low: number | null;
  high: number | null;
  source: "exact" | "simulation" | "bound" | "none";
}

export interface TargetResult {
  /** As written: "answeredWithin(20s) >= 0.8". */
  target: string;
  /** The values of its two sides. */
  left: number | null;
  right: number | null;
  /** By how much the target is met; negative if it is missed. */
  margin: Reading;
  met: boolean | null;
  /** In a search with `each: interval`: the label of the interval that these figures are from, where the margin is least. */
  interval?: string;
}

/** How the search went at one point of the sweep, or the only search without a sweep. */
export interface Search {
  parameters: Parameters;
  variant: string | null;
  /** "grid" tried every point. With the others the optimum may be local. `null` if it was not finished. */
  method: "grid" | "bisection" | "pattern search" | "repair and trim" | null;
  /** Indices into `points`. */
  best: number | null;
  runnerUp: number | null;
  /** Of the points that are not feasible but would beat the best, the nearest to being feasible. */
  nearMiss: number | null;
  /** Only with `each: interval`. `points` then has few of the plans that were tried. */
  plan?: PlanSummary;
}

export interface PlanSummary {
  /** How many plans were solved or simulated. */
  tried: number;
  /** What decided whether a step improves a plan. Absent if the search ended before it tried any. */
  decidedBy?: "exact" | "simulation";
  /** Index into `points`: the plan that takes each interval as a steady state of its own, with its true figures. */
  steadyState: number | null;
  /** Indices into `intervals`: where the figures do not decide whether the best plan could go one step further. */
  undecided: number[];
}

export interface FindResult extends SweepResult {
  /** With a sweep or variants: a list, in the order of `searches`. */
  best: Point | null | (Point | null)[];
  /** `vary` names keys of `parameters`. */
  goal: { direction: "minimise" | "maximise"; objective: string; vary: string[]; each?: "interval" };
  searches: Search[];
}
