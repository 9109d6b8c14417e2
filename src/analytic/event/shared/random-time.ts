/**
 * A gap or service time as a mixture of atoms and of shifted continuous laws. For each of these pieces, the Laplace
 * transform and the Poisson counts have numerically stable forms.
 */
import { aboveMinimum, type ContinuousDistribution, minimumOf } from "../../../distributions/continuous/index.js";
import { type Distribution, type DistributionSpec, distribution } from "../../../distributions/index.js";
import { type ContinuousSpec, isContinuousFamily } from "../../../distributions/spec.js";
import { closedSum } from "../../../distributions/sum.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Law } from "../../solver.js";
import { serviceLaw } from "./real-laws.js";

/** An unbounded integer-valued law is listed until this much mass is left. */
export const LIST_CUT = 1e-40;
/** The absolute error that this can cause in a probability that is computed from the list. */
export const LIST_FLOOR = 1e-33;
/** Likewise for the terms that are dropped just before they underflow. */
export const UNDERFLOW_FLOOR = 1e-270;
/** Below this coefficient of variation a law counts as narrow. */
const NARROW = 0.3;
/** The most values that are listed, since each becomes an object. */
const MAX_VALUES = 5e6;

/**
 * The continuous part of a piece: what a draw of this family exceeds its least value by. Its law is `lawOf` it, which
 * for a Pareto law differs from `distribution` of it.
 */
export type Core = Exclude<ContinuousSpec, { dist: "exponential" }>;

const laws = new WeakMap<Core, ContinuousDistribution>();

/** It is kept with the core, since it holds a table. */
export function lawOf(core: Core): ContinuousDistribution {
  if (!laws.has(core)) laws.set(core, aboveMinimum(core));
  return laws.get(core) as ContinuousDistribution;
}

/** With probability `weight`, the time is `shift` plus a draw of `core`. Without a core it is an atom. */
export interface Piece {
  readonly weight: number;
  readonly shift: number;
  readonly core?: Core;
}

export type Pieces = readonly Piece[];

export class RandomTime {
  readonly mean: number;
  readonly variance: number;
  readonly pieces: () => Pieces;
  /** The law before it is divided by the speed. */
  readonly work: Distribution;
  readonly atoms = lazy((): Pieces => this.pieces().filter(({ core }) => !core));

  /** The time that work of the law `spec` takes at `speed`. */
  constructor(
    private readonly spec: DistributionSpec,
    readonly speed = 1,
  ) {
    this.work = distribution(spec);
    this.mean = this.work.mean / speed;
    this.variance = this.work.variance / speed ** 2;
    this.pieces = lazy(() => piecesOf(spec, 1 / speed).filter(({ weight }) => weight > 0));
  }

  readonly moment = lazyBy((order: number): number => this.work.moment(order) / this.speed ** order);

  /** The rate at which the tail falls; 0 for a heavy tail. */
  get decay(): number {
    return this.work.decay * this.speed;
  }

  get isDiscrete(): boolean {
    return this.work.integerValued || this.pieces().every(({ core }) => !core);
  }

  /** The absolute error that listing the pieces leaves in a probability. */
  get floor(): number {
    return this.atoms().some(({ weight }) => weight < LIST_FLOOR) ? LIST_FLOOR : UNDERFLOW_FLOOR;
  }

  /** The mass that may be dropped where a full pmf is listed. A heavy tail is too long for a smaller one. */
  get cutOff(): number {
    return this.decay > 0 ? LIST_CUT : 1e-18;
  }

  /** The shortest time around whose multiples sums of such times cluster, which makes their density ripple. */
  get ripplePeriod(): number | undefined {
    const means = this.pieces().flatMap(({ shift, core }) => {
      const { mean, variance } = core ? lawOf(core) : { mean: 0, variance: 0 };
      return Math.sqrt(variance) < NARROW * (shift + mean) ? [shift + mean] : [];
    });
    return means.length > 0 ? means.reduce((a, b) => Math.min(a, b)) : undefined;
  }

  law(): Law {
    return serviceLaw(this.spec, this.speed);
  }
}

/** The core that was last made of each spec, so that all mixtures with that part share its table. */
const cores = new WeakMap<ContinuousSpec, { scale: number; core: Core }>();

function piecesOf(spec: DistributionSpec, scale: number): Piece[] {
  const shift = (spec.shift ?? 0) * scale;
  if (isContinuousFamily(spec)) {
    if (cores.get(spec)?.scale !== scale) cores.set(spec, { scale, core: coreOf(spec, scale) });
    return [{ weight: 1, shift: shift + minimumOf(spec) * scale, core: cores.get(spec)?.core }];
  }
  const moved = (pieces: Piece[], share: number): Piece[] =>
    pieces.map((piece) => ({ ...piece, weight: share * piece.weight, shift: shift + piece.shift }));
  switch (spec.dist) {
    case "constant":
      return [{ weight: 1, shift: shift + spec.value * scale }];
    case "pmf":
      return Array.from(spec.values, (value, i) => ({ weight: spec.probabilities[i], shift: shift + value * scale }));
    case "mixture":
      return spec.of.flatMap((part, i) => moved(piecesOf(part, scale), spec.weights[i]));
    case "sum": {
      const closed = spec.terms === 1 ? { ...spec.of, shift: 0 } : closedSum(spec.of, spec.terms);
      if (closed) return moved(piecesOf({ ...closed, shift: (spec.of.shift ?? 0) * spec.terms }, scale), 1);
    }
  }
  const listed = distribution({ ...spec, shift: 0 });
  if (!listed.integerValued) throw new Unsolved("the sum of these real-valued times has no closed form");
  if (listed.tail(MAX_VALUES) > LIST_CUT) throw new Unsolved("a time has too many values to list");
  return Array.from(listed.pmf(LIST_CUT), (weight, value) => ({ weight, shift: shift + value * scale }));
}

function coreOf(spec: ContinuousSpec, scale: number): Core {
  switch (spec.dist) {
    case "exponential":
      return { dist: "gamma", shape: 1, mean: spec.mean * scale };
    case "gamma":
    case "weibull":
      return { dist: spec.dist, shape: spec.shape, mean: spec.mean * scale };
    case "lognormal":
      return { dist: "lognormal", mean: spec.mean * scale, cv: spec.cv };
    case "pareto":
      return { dist: "pareto", shape: spec.shape, min: spec.min * scale, max: spec.max && spec.max * scale };
    case "uniform":
      return { dist: "uniform", min: 0, max: (spec.max - spec.min) * scale };
    case "triangular":
      return { dist: "triangular", min: 0, mode: (spec.mode - spec.min) * scale, max: (spec.max - spec.min) * scale };
    case "normal":
      return { dist: "normal", mu: spec.mu * scale, sigma: spec.sigma * scale };
    case "phase-type": {
      const phases = spec.phases.map(({ start, rate, exit, moves }) => ({
        start,
        rate: rate / scale,
        exit: exit / scale,
        moves: moves.map(([to, each]) => [to, each / scale] as const),
      }));
      return { dist: "phase-type", phases };
    }
  }
}
