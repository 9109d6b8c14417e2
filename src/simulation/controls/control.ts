/**
 * The sums behind the control variates. Each draw adds its deviation from its declared mean, under a level of congestion
 * that was known before the path used the draw. Any weighting of those levels then has a mean of exactly 0 (Henderson and
 * Glynn 2002). `study/controls/` chooses the weights.
 */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { memoised } from "../../scenario/memoised.js";
import type { ControlOrigin, ControlTally } from "../tallies.js";

/**
 * For each control and level, the sum of the deviations and then that of their variances. A thread runs one replication at
 * a time, so all share this array: V8 reaches a constant array several times as fast as one in a field.
 */
export const CELLS = new Float64Array(500_000);

/** A draw x deviates by (x - `mean`) × `scale`. `variance` and `fourth` are the central moments of that deviation. */
export interface DrawMoments {
  readonly mean: number;
  readonly scale: number;
  readonly variance: number;
  readonly fourth: number;
}

export const declaredMoments = memoised((spec: DistributionSpec): DrawMoments => {
  const law = distribution(spec);
  const { mean, variance } = law;
  const fourth = law.moment(4) - 4 * mean * law.moment(3) + 6 * mean ** 2 * law.moment(2) - 3 * mean ** 4;
  return { mean, scale: 1, variance, fourth: variance && Math.max(variance ** 2, fourth) };
});

/** For draws that come multiplied by `unit`, and whose deviations count `scale` times. */
export function rescaled(moments: DrawMoments, unit: number, scale: number): DrawMoments {
  const square = (scale * unit) ** 2;
  return {
    mean: moments.mean * unit,
    scale,
    variance: moments.variance * square,
    fourth: moments.fourth * square ** 2,
  };
}

/** The sums of one kind of draw. */
export class Control {
  readonly origin: ControlOrigin;
  /** The levels that have been reached. The cells of the others hold the sums of some earlier replication. */
  levels = 0;
  /** Its part of `CELLS`, which has room for so many levels. Higher levels count as the last. */
  private first = 0;
  private room = 1;
  private squares = 0;
  private fourths = 0;
  /** For choices: the work that one brings, from which their fourth moments follow. */
  private readonly step: number;

  constructor(origin: ControlOrigin, step: number) {
    this.origin = origin;
    this.step = step;
  }

  addDraw(level: number, draw: number, { mean, scale, variance, fourth }: DrawMoments): void {
    this.add(level, (draw - mean) * scale, variance, fourth);
  }

  add(level: number, deviation: number, variance: number, fourth: number): void {
    this.addAtLevel(level, deviation, variance);
    this.addTotals(deviation * deviation, fourth);
  }

  /** This alone is enough for a choice between two ways, whose square tells nothing more. */
  addAtLevel(level: number, deviation: number, variance: number): void {
    const cell = (this.first + ((level < this.levels ? level : this.reach(level)) << 1)) | 0;
    CELLS[cell] += deviation;
    CELLS[cell + 1] += variance;
  }

  /** The cell of level 0, for a tight loop that adds to `CELLS` itself and calls `addTotals` at its end. */
  cellsUpTo(highest: number): number {
    if (highest >= this.levels) this.reach(highest);
    return this.first;
  }

  addTotals(squares: number, fourths: number): void {
    this.squares += squares;
    this.fourths += fourths;
  }

  /** Starts afresh, in the part of `CELLS` with this index among so many. */
  open(index: number, parts: number): void {
    this.room = Math.floor(CELLS.length / 2 / parts);
    this.first = 2 * this.room * index;
    this.levels = 0;
    this.squares = 0;
    this.fourths = 0;
  }

  tally(): ControlTally {
    const { origin, squares, step } = this;
    const cells = CELLS.subarray(this.first, this.first + 2 * this.levels);
    const isVariance = (value: number, cell: number): boolean => cell % 2 === 1 && value !== 0;
    const lowest = Math.max(0, cells.findIndex(isVariance) >> 1);
    const length = (cells.findLastIndex(isVariance) >> 1) + 1 - lowest;
    const [deviations, variances] = [0, 1].map((own) =>
      new Float64Array(length).map((_, index) => cells[2 * (lowest + index) + own]),
    );
    const fourths = step === 0 ? this.fourths : step ** 2 * variances.reduce((sum, own) => sum + own, 0);
    return { ...origin, lowest, deviations, variances, squares, fourths };
  }

  private reach(level: number): number {
    const levels = Math.min(level + 1, this.room);
    CELLS.fill(0, this.first + 2 * this.levels, this.first + 2 * levels);
    this.levels = levels;
    return levels - 1;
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
    for (const [index, control] of this.all.entries()) control.open(index, this.all.length);
  }

  stopMeasuring(): void {
    this.tallies = this.all.map((control) => control.tally());
  }
}
