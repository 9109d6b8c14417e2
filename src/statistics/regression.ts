/** Control variates: a figure less the part of its error that sums with a known mean of 0 explain, by least squares. */

import { dot } from "../numerics/matrix.js";
import type { Pooled } from "./pooling.js";

/** A sum whose expectation is 0. */
export interface ControlVariate {
  /** One for each replication. */
  readonly values: readonly number[];
  /** The standard deviation that the model gives them, roughly. */
  readonly spread: number;
}

/** A control is left out if so small a share of its spread is its own, and not that of the controls before it. */
const LEAST_OWN_SPREAD = 1e-3;
/** It is also left out if one replication then holds more than this share of its variance, since it is too wild to fit. */
const MOST_LEVERAGE = 0.5;
/** Each control costs a degree of freedom, and needs this many replications. */
const REPLICATIONS_PER_CONTROL = 4;

/** The least-squares fit on some controls, ready for any figure of the same replications. */
export class Regression {
  /** The controls about their means, made orthonormal by Gram-Schmidt, and their means in the same terms. */
  private readonly basis: { readonly centred: number[]; readonly mean: number }[] = [];
  /** By replication: its weight in the intercept, and its leverage. */
  private readonly weights: number[];
  private readonly leverages: number[];

  /** The most useful controls come first. Which are kept depends on them alone, and never on the figure. */
  constructor(controls: readonly ControlVariate[], replications: number) {
    for (const control of controls)
      if (REPLICATIONS_PER_CONTROL * (this.size + 1) <= replications) this.include(control, replications);
    this.weights = new Array<number>(replications).fill(1 / replications);
    this.leverages = this.weights.slice();
    for (const { centred, mean } of this.basis) {
      for (const [i, value] of centred.entries()) {
        this.weights[i] -= mean * value;
        this.leverages[i] += value * value;
      }
    }
  }

  get size(): number {
    return this.basis.length;
  }

  /**
   * The intercept of the figure's pseudo-values (Tukey 1958), with the fit made again for each replication left out
   * (Lavenberg, Moeller and Welch 1982). A share `kept` of the explained error is left in.
   */
  adjust({ value, leaveOneOut }: Pooled, kept: number): Pooled {
    const { weights, leverages } = this;
    const count = leaveOneOut.length;
    const centre = leaveOneOut.reduce((sum, own) => sum + (own - value), 0) / count;
    const plain = leaveOneOut.map((own) => own - value - centre);
    const residuals = plain.map((own) => (1 - count) * own);
    let adjusted = value;
    for (const { centred, mean } of this.basis) adjusted -= (1 - kept) * mean * takeOut(residuals, centred);
    const shift = (i: number): number => (-weights[i] * residuals[i]) / (1 - leverages[i]);
    return {
      value: adjusted,
      leaveOneOut: plain.map((own, i) => adjusted + kept * own + (1 - kept) * shift(i)),
      controls: this.size,
    };
  }

  private include({ values, spread }: ControlVariate, replications: number): void {
    const average = values.reduce((sum, value) => sum + value, 0) / replications;
    const centred = values.map((value) => value - average);
    const mean = this.basis.reduce((rest, earlier) => rest - earlier.mean * takeOut(centred, earlier.centred), average);
    const norm = Math.sqrt(dot(centred, centred));
    if (!(norm > LEAST_OWN_SPREAD * spread * Math.sqrt(replications))) return;
    if (centred.some((value) => value * value > MOST_LEVERAGE * norm * norm)) return;
    this.basis.push({ centred: centred.map((value) => value / norm), mean: mean / norm });
  }
}

/** Removes from `vector` its part along `unit`, and gives the size of that part. */
function takeOut(vector: number[], unit: number[]): number {
  const part = dot(vector, unit);
  for (let i = 0; i < vector.length; i++) vector[i] -= part * unit[i];
  return part;
}
