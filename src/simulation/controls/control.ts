/**
 * The sums behind the control variates. Each draw adds its deviation from its declared mean, under a level of congestion
 * that was known before the path used the draw. Any weighting of those levels then has a mean of exactly 0 (Henderson and
 * Glynn 2002). `study/controls/` chooses the weights.
 */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { memoised } from "../../scenario/memoised.js";
import { lengthened } from "../collections/lengthened.js";
import type { ControlOrigin, ControlTally } from "../tallies.js";

/** Higher levels count as this one. */
const HIGHEST_LEVEL = 2 ** 16 - 1;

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
  /** For each level, the sum of the deviations and then that of their variances. */
  private cells = new Float64Array(16);
  private squares = 0;
  private fourths = 0;

  constructor(origin: ControlOrigin) {
    this.origin = origin;
  }

  addDraw(level: number, draw: number, { mean, scale, variance, fourth }: DrawMoments): void {
    this.add(level, (draw - mean) * scale, variance, fourth);
  }

  add(level: number, deviation: number, variance: number, fourth: number): void {
    const cell = 2 * level < this.cells.length ? 2 * level : this.makeRoom(level);
    const { cells } = this;
    cells[cell] += deviation;
    cells[cell + 1] += variance;
    this.squares += deviation * deviation;
    this.fourths += fourth;
  }

  clear(): void {
    this.cells.fill(0);
    this.squares = 0;
    this.fourths = 0;
  }

  tally(): ControlTally {
    const { cells, origin, squares, fourths } = this;
    const isVariance = (value: number, cell: number): boolean => cell % 2 === 1 && value !== 0;
    const lowest = Math.max(0, cells.findIndex(isVariance) >> 1);
    const length = (cells.findLastIndex(isVariance) >> 1) + 1 - lowest;
    const [deviations, variances] = [0, 1].map((own) =>
      new Float64Array(length).map((_, index) => cells[2 * (lowest + index) + own]),
    );
    return { ...origin, lowest, deviations, variances, squares, fourths };
  }

  private makeRoom(level: number): number {
    const cell = 2 * Math.min(level, HIGHEST_LEVEL);
    if (cell >= this.cells.length) this.cells = lengthened(this.cells, Math.min(2 * cell, 2 * HIGHEST_LEVEL + 2));
    return cell;
  }
}

/** The controls of one replication. Draws are added at all times, and only those within the window are kept. */
export class Controls {
  tallies: readonly ControlTally[] = [];
  private readonly all: Control[] = [];

  add(origin: ControlOrigin): Control {
    const control = new Control(origin);
    this.all.push(control);
    return control;
  }

  startMeasuring(): void {
    for (const control of this.all) control.clear();
  }

  stopMeasuring(): void {
    this.tallies = this.all.map((control) => control.tally());
  }
}
