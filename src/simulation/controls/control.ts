/**
 * The sums behind the control variates. Each draw adds its deviation from its declared mean, under a level of congestion
 * that was known before the path used the draw. Any weighting of those levels then has a mean of exactly 0 (Henderson and
 * Glynn 2002). `study/controls/` chooses the weights.
 */

import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import { REAL_ZERO } from "../real-zero.js";
import type { ControlOrigin, ControlTally } from "../tallies.js";

/**
 * For each control and level, the sum of the deviations and then that of their variances. A thread runs one replication at
 * a time, so all share this array: V8 reaches a constant array several times as fast as one in a field.
 */
export const CELLS = new Float64Array(500_000);
/** The controls whose sums are in `CELLS`. All other cells are 0. */
let holders: readonly Control[] = [];

/** A draw x deviates by (x - `mean`) × `scale`. `variance` and `fourth` are the central moments of that deviation. */
export class DrawMoments {
  readonly mean: number = REAL_ZERO;
  readonly scale: number = REAL_ZERO;
  readonly variance: number = REAL_ZERO;
  readonly fourth: number = REAL_ZERO;

  constructor(mean: number, scale: number, variance: number, fourth: number) {
    this.mean = mean;
    this.scale = scale;
    this.variance = variance;
    this.fourth = fourth;
  }
}

export const declaredMoments = memoised((spec: DistributionSpec): DrawMoments => {
  const law = distribution(spec);
  const { mean, variance } = law;
  const fourth = law.moment(4) - 4 * mean * law.moment(3) + 6 * mean ** 2 * law.moment(2) - 3 * mean ** 4;
  return new DrawMoments(mean, 1, variance, variance && Math.max(variance ** 2, fourth));
});

/** For draws that come multiplied by `unit`, and whose deviations count `scale` times. */
export function rescaled(moments: DrawMoments, unit: number, scale: number): DrawMoments {
  const square = (scale * unit) ** 2;
  return new DrawMoments(moments.mean * unit, scale, moments.variance * square, moments.fourth * square ** 2);
}

/** The sums of one kind of draw. */
export class Control {
  readonly origin: ControlOrigin;
  /** The highest level that has been reached. */
  highest = 0;
  /** Its part of `CELLS`, which has room up to level `last`. Higher levels count as that one. */
  private first = 0;
  private last = 0;
  private squares = REAL_ZERO;
  private fourths = REAL_ZERO;
  /** For choices: the work that one brings, from which their fourth moments follow. */
  private readonly step: number;

  constructor(origin: ControlOrigin, step: number) {
    this.origin = origin;
    this.step = step + REAL_ZERO;
  }

  get cells(): Float64Array {
    return CELLS.subarray(this.first, this.first + 2 * (this.highest + 1));
  }

  /** This does not call `add`, since V8 would box three numbers wherever it did not inline that call. */
  addDraw(level: number, draw: number, moments: DrawMoments): void {
    const cell = this.cellOf(level);
    const deviation = (draw - moments.mean) * moments.scale;
    CELLS[cell] += deviation;
    CELLS[cell + 1] += moments.variance;
    this.squares += deviation * deviation;
    this.fourths += moments.fourth;
  }

  add(level: number, deviation: number, variance: number, fourth: number): void {
    const cell = this.cellOf(level);
    CELLS[cell] += deviation;
    CELLS[cell + 1] += variance;
    this.addTotals(deviation * deviation, fourth);
  }

  /** The first of the two cells of a level, which has then been reached. */
  cellOf(level: number): number {
    return (this.first + ((level <= this.highest ? level : this.reach(level)) << 1)) | 0;
  }

  /** The cell of level 0, for a tight loop that adds to `CELLS` itself and calls `addTotals` at its end. */
  cellsUpTo(highest: number): number {
    if (highest > this.highest) this.reach(highest);
    return this.first;
  }

  addTotals(squares: number, fourths: number): void {
    this.squares += squares;
    this.fourths += fourths;
  }

  /** Starts afresh, in the part of `CELLS` with this index among so many. */
  open(index: number, parts: number): void {
    const room = Math.floor(CELLS.length / 2 / parts);
    this.first = 2 * room * index;
    this.last = room - 1;
    this.highest = 0;
    this.squares = 0;
    this.fourths = 0;
  }

  tally(): ControlTally {
    const { origin, squares, step, cells } = this;
    const isVariance = (value: number, cell: number): boolean => cell % 2 === 1 && value !== 0;
    const lowest = Math.max(0, cells.findIndex(isVariance) >> 1);
    const length = (cells.findLastIndex(isVariance) >> 1) + 1 - lowest;
    const [deviations, variances] = [0, 1].map((own) =>
      new Float64Array(length).map((_, index) => cells[2 * (lowest + index) + own]),
    );
    const fourths = step === 0 ? this.fourths : step ** 2 * addUp(variances);
    return { ...origin, lowest, deviations, variances, squares, fourths };
  }

  private reach(level: number): number {
    this.highest = Math.min(level, this.last);
    return this.highest;
  }
}

/** The controls of one replication. Draws are added at all times, and only those within the window are kept. */
export class Controls {
  tallies: readonly ControlTally[] = [];
  private readonly all: Control[] = [];

  add(origin: ControlOrigin, step = 0): Control {
    const control = new Control(origin, step);
    this.all.push(control);
    this.startMeasuring();
    return control;
  }

  startMeasuring(): void {
    for (const { cells } of holders) cells.fill(0);
    holders = this.all;
    for (const [index, control] of this.all.entries()) control.open(index, this.all.length);
  }

  stopMeasuring(): void {
    this.tallies = this.all.map((control) => control.tally());
  }
}
