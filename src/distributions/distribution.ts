import type { Complex } from "../numerics/complex.js";
import type { WorkLimit } from "../numerics/work-limit.js";

/** A stream of random bits. */
export interface Random {
  /** Uniform on the signed 32-bit integers. */
  int32(): number;
  /** Puts the next `count` such integers in `words`. */
  fill(words: Int32Array, count: number): void;
  /** Uniform on [0, 1), with 53 bits. */
  double(): number;
}

/** Fills the whole block with independent draws. It keeps no state but its generator's. */
export type Sampler = (block: Float64Array) => void;

/** An exponential phase of a phase-type distribution. */
export interface ExponentialPhase {
  /** The probability of starting in this phase. */
  readonly start: number;
  /** The rate of leaving it: `exit` plus the rates of `moves`. */
  readonly rate: number;
  /** The rate at which the time ends in this phase. */
  readonly exit: number;
  /** The other phases that may follow, earlier ones included, each with its rate. */
  readonly moves: readonly (readonly [phase: number, rate: number])[];
}

/** A phase-type distribution (Neuts 1981), as the rows of its sub-generator. Every phase can be reached. */
export type PhaseType = readonly ExponentialPhase[];

/** The Laplace transforms of a time X, with the divided differences that queueing formulas need. */
export interface Transform {
  /** E[exp(-sX)]. */
  readonly value: Complex;
  /** (1 - value) / s: the transform of P(X > t). */
  readonly tail: Complex;
  /** (E[X] - tail) / s: the transform of E[max(0, X - t)]. */
  readonly excess: Complex;
}

/** The distribution of a non-negative random variable, `shift` included. */
export interface Distribution {
  readonly mean: number;
  readonly variance: number;
  /** The ends of the support; `max` may be Infinity. */
  readonly min: number;
  readonly max: number;
  /** Whether every value is an integer. */
  readonly integerValued: boolean;
  /** E[X^order], for an integer order from 0. Like `mean` and `variance`, it is Infinity from `tailIndex` on. */
  moment(order: number): number;
  /** P(X > x), with full relative accuracy far into the tail. */
  tail(x: number): number;
  /** P(X = x). */
  mass(x: number): number;
  /**
   * P(X = 0), P(X = 1), ... until the mass beyond is at most `cutOff`. Only if `integerValued`.
   * Throws `Unsolved` if that takes more than the work limit. Omit `limit` only for a pmf known to be short.
   */
  pmf(cutOff: number, limit?: WorkLimit): Float64Array;
  /** The Laplace-Stieltjes transform E[exp(-sX)], for Re s > -`decay`. The pgf at z is this at s = -log z. */
  transform(s: Complex): Complex;
  /** The supremum of the t with finite E[exp(tX)]: Infinity for bounded and Poisson laws, 0 for heavy tails. */
  readonly decay: number;
  /** The supremum of the k with finite E[X^k]: the shape of a Pareto law, and Infinity for all lighter tails. */
  readonly tailIndex: number;
  /** The supremum of the k with finite E[X^-k; X > 0], which is itself not among them: 1 for the exponential. */
  readonly indexAtZero: number;
  /** The phase-type form, if the distribution has one. */
  phaseType(): PhaseType | undefined;
  sampler(random: Random): Sampler;
  /** A sampler of X + `shift`, for the families that can add the shift at no cost. */
  shiftedSampler?(random: Random, shift: number): Sampler;
}
