/** What one replication hands back: plain numbers, which `statistics/` pools. */

/** The values that a quantity took, weighted by customer (1 each) or by time. */
export interface QuantityTally {
  readonly weight: number;
  /** Of the values themselves, not of their bins; 0 where `weight` is. */
  readonly mean: number;
  /** The weighted sum of squared deviations from `mean`. */
  readonly squares: number;
  readonly min: number;
  readonly max: number;
  /**
   * The occupied bins, ascending; empty unless a quantile or the distribution was asked for. A bin holds the values in
   * (`lows[i]`, `highs[i]`], or the one value `lows[i]` = `highs[i]`. Every replication uses the same edges.
   */
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  readonly weights: Float64Array;
  /** The exact weight on each side of every threshold that a `P(...)` measure names. */
  readonly probes: readonly Probe[];
  /**
   * The quantiles that were asked for, computed from the values themselves. Only a replay without randomness has them.
   */
  readonly quantiles?: readonly { readonly level: number; readonly value: number }[];
  /** Entry k is the weighted sum of the k-th powers of the values, up to the highest moment that was asked for. */
  readonly powers?: Float64Array;
}

/** Pairs (x, y) of values a lag apart. `xx`, `yy` and `xy` sum the products of their deviations from the means. */
export interface PairTally {
  readonly count: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

export interface Probe {
  readonly threshold: number;
  readonly below: number;
  readonly at: number;
  readonly above: number;
}

export type ScalarTally =
  | { readonly type: "ratio"; readonly numerator: number; readonly denominator: number }
  | {
      readonly type: "covariance";
      readonly count: number;
      readonly sumX: number;
      readonly sumY: number;
      readonly sumXY: number;
    };

/** Attempts to enter the station `to`, per unit of time. `from` is -1 for a step of a path. */
export interface Flow {
  readonly kind: "path" | "next" | "call" | "overflow";
  readonly from: number;
  readonly to: number;
  readonly rate: number;
}

/**
 * The tallies of all intervals of a schedule, packed, since there may be 100,000. `talliesOfInterval` in
 * `schedule/packing.ts` reads those of one.
 */
export interface IntervalTallies {
  /** The numbers of interval i are those from `starts[i]` up to `starts[i + 1]`. */
  readonly quantities: Readonly<Record<string, { readonly numbers: Float64Array; readonly starts: Uint32Array }>>;
  /** A numerator and a denominator for each interval. */
  readonly scalars: Readonly<Record<string, Float64Array>>;
}

/** The draws that one control is kept on. */
export interface ControlOrigin {
  readonly source: "arrivals" | "service" | "routes";
  /** In a network: the station that serves, or that the routes lead to. */
  readonly station?: number;
  /** There: the delay that a unit of work adds for each customer present, roughly. It weighs the stations together. */
  readonly slope?: number;
}

/** How far the draws of the measured time lay from their declared means, by the level of congestion at each. */
export interface ControlTally extends ControlOrigin {
  /** The level of the first entry of the two arrays. */
  readonly lowest: number;
  /** The sums of the deviations, and of their declared variances. */
  readonly deviations: Float64Array;
  readonly variances: Float64Array;
  /** Over all levels: the sums of the squared deviations (0 for routes), and of their declared fourth moments. */
  readonly squares: number;
  readonly fourths: number;
}

export interface Tallies {
  /** By `Quantity.key`. */
  readonly quantities: Readonly<Record<string, QuantityTally>>;
  /** By `Scalar.key`. Those that only the solver gives, such as `capacity`, are absent. */
  readonly scalars: Readonly<Record<string, ScalarTally>>;
  /** For each autocorrelation, by `Measure.name`. */
  readonly pairs?: Readonly<Record<string, PairTally>>;
  readonly intervals?: IntervalTallies;
  /** The same sources in the same order in every replication. */
  readonly controls?: readonly ControlTally[];
  /** In a network: how many customers took each way during the time measured. */
  readonly flows?: readonly Flow[];
  /** Every arrival simulated, warm-up and follow-up included. */
  readonly customers: number;
  /** What counts against `run.budget`: the customers, or the visits, slots and steps taken one by one if those are more. */
  readonly effort: number;
  /** Measured customers, sessions or cycles that had not ended when the follow-up was cut off. */
  readonly unfinished: number;
  /** The number present once in each of `TREND_POINTS` equal parts of warm-up plus length; empty without a steady state. */
  readonly trend: Float64Array;
  /** Likewise for `Kernel.weightedPresent`. It shows the transient of a closed network, whose number present is constant. */
  readonly weightedTrend?: Float64Array;
  /** If the replication reached `maxEffort` before its end: the share of its warm-up and length that it had covered. */
  readonly stoppedAt?: number;
}

export const TREND_POINTS = 200;

export interface Replication {
  readonly seed: number;
  /** Keeps the streams of pilots, the main run and its confirmation apart. */
  readonly stage: string;
  readonly index: number;
  /** The least time before measuring starts. */
  readonly warmup: number;
  /** The time measured or, for `observe`, one pass of a schedule and single trees, the number of short runs. */
  readonly length: number;
  /** A steady-state replication ends early once its effort exceeds this. */
  readonly maxEffort?: number;
  /** By default the system starts empty. */
  readonly start?: CongestedStart;
}

/** The customers who are put into the system at time 0. */
export interface CongestedStart {
  /** So many are admitted. They come in groups of `group`, after each of which services may start. */
  readonly present: number;
  readonly group: number;
  /** So many more then make an attempt, and may be refused and join the orbit. */
  readonly attempts: number;
}

/** For a model that may have a second, congested mode. */
export interface Congestion {
  readonly start: CongestedStart;
  /** Roughly the time that the congestion takes to clear, if it does. */
  readonly drainTime: number;
  /** The start is only a remainder that full batches may leave behind for ever. See `batch-remainder.ts`. */
  readonly remainder?: true;
}

export interface Scale {
  /** The run length to try first, in which some hundreds of customers arrive. */
  readonly firstLength: number;
  /** A guess of `Tallies.effort` per unit of length. */
  readonly effortPerTime: number;
  /** The effort of the shortest possible replication, where that does not follow from `effortPerTime`. */
  readonly leastEffort?: number;
  /** Whether a length is a real time, rather than a number of slots, steps or short runs. */
  readonly continuous?: boolean;
  /** Of a schedule that repeats. The warm-up and the length are rounded up to whole periods. */
  readonly period?: number;
}

/** How a model is run; a function of the model alone. */
export type Horizon =
  /** One long path. `slowest` is the longest time scale among the model's parts: a service, a burst, a timer. */
  | ({ readonly type: "steady"; readonly slowest: number } & Scale)
  /** Many short independent runs with no warm-up: `observe`, one pass of a schedule, periodic sources, single trees. */
  | ({ readonly type: "repeated" } & Scale)
  /** A trace, played once per replication. */
  | { readonly type: "replay"; readonly random: boolean }
  | { readonly type: "none"; readonly reason: string };

/** How the message of an `Overflow` begins if the cause is a deadlock. */
export const DEADLOCK = "deadlock";

/** More customers were present at once than memory allows, or servers can never be freed: a queue grows without end. */
export class Overflow extends Error {
  override readonly name = "Overflow";
}
