/**
 * The figures of a tree as functions of x, the mean of a Poisson number of senders in one of its slots. A mini-slot of
 * that slot holds a Poisson count of mean x / q, so with its newcomers the next slot has the mean x / q + ν. That map
 * leads every x into a short interval, on which the functions are found by collocation. Under gated access ν is 0.
 */

import { LagrangeBasis } from "../../../numerics/lagrange-basis.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { addScaled, dot, fromRows, identity } from "../../../numerics/matrix.js";
import { plus } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

export type OfSenders = (x: number) => number;

/** `node` counts a mini-slot if it holds two requests or more, and `retry` if it holds a rival of a tagged request. */
type Step = "node" | "retry";

/** The degree that resolves these entire functions to rounding, on an interval of length 0. */
const LEAST_DEGREE = 14;

export class Splitting {
  readonly basis: LagrangeBasis;
  /** The map x / q + ν leads the interval from 0 to here into itself. */
  readonly end: number;
  /** The factors that give a function's value for a slot with only the newcomers, and with one more sender. */
  readonly withNone: Float64Array;
  readonly withOne: Float64Array;

  constructor(
    readonly branches: number,
    /** ν: the mean number that join each slot of a tree after its root. */
    readonly newcomers: number,
    private readonly limit: WorkLimit,
  ) {
    this.end = (newcomers * branches) / (branches - 1) + 1;
    this.basis = new LagrangeBasis(0, this.end, LEAST_DEGREE + Math.ceil(this.end));
    this.withNone = this.basis.at(newcomers);
    this.withOne = plus(this.withNone, this.basis.slopeAt(newcomers));
  }

  next(x: number): number {
    return x / this.branches + this.newcomers;
  }

  /** The mean of f in the slot that one mini-slot leads to, taken as 0 if it leads to none. */
  after(step: Step, f: OfSenders): OfSenders {
    const values = this.basis.points.map(f);
    const [none, one] = [dot(this.withNone, values), step === "node" ? dot(this.withOne, values) : 0];
    return (x) => f(this.next(x)) - Math.exp(-x / this.branches) * (none + (one * x) / this.branches);
  }

  /** `after` at the points of the basis, as factors of the values there. */
  rowsOf(step: Step): Float64Array[] {
    return Array.from(this.basis.points, (x) => {
      const mean = x / this.branches;
      const factors = plus(this.basis.at(this.next(x)), this.withNone, -Math.exp(-mean));
      return step === "node" ? plus(factors, this.withOne, -mean * Math.exp(-mean)) : factors;
    });
  }

  /** The f that is `own` plus f after each of the q mini-slots (`node`), or after that of a tagged request (`retry`). */
  solve(step: Step, own: OfSenders): OfSenders {
    const { points } = this.basis;
    const copies = step === "node" ? this.branches : 1;
    const system = identity(points.length);
    addScaled(system.data, fromRows(this.rowsOf(step)).data, -copies);
    const { data } = solveLinear(system, { rows: points.length, columns: 1, data: points.map(own) }, this.limit);
    const f: OfSenders = lazyBy((x: number) =>
      x <= this.end ? dot(this.basis.at(x), data) : own(x) + copies * later(x),
    );
    const later = this.after(step, (x) => (x <= this.end ? dot(this.basis.at(x), data) : f(x)));
    return f;
  }
}

/** The means of a quantity and of its square. */
export type TwoMoments = readonly [OfSenders, OfSenders];

export interface TreeMoments {
  /** The slots of the tree that follow from the slot. */
  readonly subtree: TwoMoments;
  /** Depth-first: the slots that one more request, sent in it, still needs. */
  readonly remaining: TwoMoments;
  /** The sums of `remaining` over all newcomers who join the subtree. */
  readonly ofNewcomers: TwoMoments;
}

export function treeMoments(splitting: Splitting): TreeMoments {
  const { branches: q, newcomers } = splitting;
  const isNode = splitting.after("node", () => 1);
  const slots = splitting.solve("node", (x) => q * isNode(x));
  const ownSquare = splitting.after("node", (x) => 1 + 2 * slots(x));
  const pairs = (x: number): number => ((q - 1) / q) * slots(x) ** 2;
  const slotsSquared = splitting.solve("node", (x) => q * ownSquare(x) + pairs(x));

  // A retry waits for the subtrees of 0 to q - 1 mini-slots, each number as likely, and then takes a slot itself.
  const before = (x: number): number => ((q - 1) / (2 * q)) * slots(x);
  const beforeSquared = (x: number): number =>
    ((q - 1) / (2 * q)) * (slotsSquared(x) - pairs(x)) + ((q - 2) / (3 * q)) * pairs(x);
  const collides = (x: number): number => -Math.expm1(-x / q);
  const remaining = splitting.solve("retry", (x) => collides(x) * (1 + before(x)));
  const afterRetry = splitting.after("retry", remaining);
  const remainingSquared = splitting.solve(
    "retry",
    (x) => collides(x) * (1 + 2 * before(x) + beforeSquared(x)) + 2 * (1 + before(x)) * afterRetry(x),
  );

  const overNewcomers = (f: OfSenders): OfSenders => {
    const inNode = splitting.after("node", f);
    return splitting.solve("node", (x) => q * newcomers * inNode(x));
  };
  return {
    subtree: [slots, slotsSquared],
    remaining: [remaining, remainingSquared],
    ofNewcomers: [overNewcomers(remaining), overNewcomers(remainingSquared)],
  };
}
