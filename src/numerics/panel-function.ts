/**
 * A function that is a polynomial on each of many panels, and its integrals against other polynomials. These are exact,
 * however many jumps and kinks it has, and take a time that grows with the logarithm of the number of panels.
 */
import { chebyshevInterpolation, type Panel, panelAt, valueAt } from "./piecewise.js";
import { gaussLegendre } from "./quadrature.js";
import type { WorkLimit } from "./work-limit.js";

/** The degree of a fitted panel. */
const DEGREE = 15;
/** Integrals are exact against polynomials with this many coefficients. */
const TERMS = 19;
const GAUSS = gaussLegendre((DEGREE + TERMS) / 2);
const ANGLES = Float64Array.from({ length: TERMS }, (_, n) => (Math.PI * (n + 0.5)) / TERMS);
/** The points of [0, 1] to which `PanelFunction.weights` belong. */
export const NODES = ANGLES.map((angle) => (1 + Math.cos(angle)) / 2);
const TO_WEIGHTS = Array.from(ANGLES, (angle) =>
  ANGLES.map((_, k) => ((k === 0 ? 1 : 2) * Math.cos(k * angle)) / TERMS),
);

const { nodes: FIT_NODES, toSeries: TO_SERIES } = chebyshevInterpolation(DEGREE);
/** The operations in integrating over one panel, or one run of panels. */
const RUN_COST = 1200;
const WHAT = "integrating a piecewise polynomial";

/** It is continuous from the right, and 0 outside its panels, which are in order and leave no gaps. */
export class PanelFunction {
  /** The weights of whole runs of panels, by their place in a binary tree. */
  private readonly runs = new Map<number, Float64Array>();

  constructor(
    readonly panels: readonly Panel[],
    private readonly limit: WorkLimit,
  ) {}

  get start(): number {
    return this.panels[0]?.from ?? 0;
  }

  get end(): number {
    return this.panels[this.panels.length - 1]?.to ?? 0;
  }

  at(x: number): number {
    return x >= this.start && x < this.end ? valueAt(this.panels[panelAt(this.panels, x)], x) : 0;
  }

  /** The largest error of the panels that reach from `x` - `slack` to `x` + `slack`. */
  errorNear(x: number, slack: number): number {
    let error = 0;
    for (let n = panelAt(this.panels, x - slack); n < this.panels.length && this.panels[n].from <= x + slack; n++)
      if (this.panels[n].to >= x - slack) error = Math.max(error, this.panels[n].error);
    return error;
  }

  /** The averages from `from` to `to` of the function times each of the first Chebyshev polynomials of that range. */
  moments(from: number, to: number, sums = new Float64Array(TERMS)): Float64Array {
    sums.fill(0);
    if (to > from) {
      if (this.panels.length > 0) this.addRun(1, 0, this.panels.length, from, to, sums);
    } else {
      // Rounding has closed the range.
      const value = this.at(from);
      for (let k = 0; k < sums.length; k += 2) sums[k] = value / (1 - k * k);
    }
    return sums;
  }

  /** The weights at `NODES` that give the average of the function times a polynomial. */
  weights(from: number, to: number): Float64Array {
    return weightsOf(this.moments(from, to));
  }

  /** The integral of the function times `factor`, which must be close to a polynomial on that range. */
  integral(from: number, to: number, factor: (x: number) => number): number {
    const width = to - from;
    return width * this.weights(from, to).reduce((sum, weight, n) => sum + weight * factor(from + width * NODES[n]), 0);
  }

  /** Positions are taken relative to `from` before anything is added to them, so a narrow range keeps its digits. */
  private addRun(place: number, first: number, last: number, from: number, to: number, sums: Float64Array): void {
    const low = this.panels[first].from;
    const high = this.panels[last - 1].to;
    if (high <= from || low >= to) return;
    if (low >= from && high <= to) {
      let weights = this.runs.get(place);
      if (!weights) {
        const own = new Float64Array(TERMS);
        this.addParts(place, first, last, low, high, own);
        weights = weightsOf(own);
        this.runs.set(place, weights);
      }
      this.limit.spend(RUN_COST, WHAT);
      addPoints(NODES, weights, (low - from) / (to - from), (high - low) / (to - from), sums);
    } else this.addParts(place, first, last, from, to, sums);
  }

  private addParts(place: number, first: number, last: number, from: number, to: number, sums: Float64Array): void {
    if (last - first > 1) {
      const middle = (first + last) >> 1;
      this.addRun(2 * place, first, middle, from, to, sums);
      this.addRun(2 * place + 1, middle, last, from, to, sums);
      return;
    }
    this.limit.spend(2 * RUN_COST, WHAT);
    const panel = this.panels[first];
    const { series } = panel;
    const low = Math.max(from, panel.from);
    const width = Math.min(to, panel.to) - low;
    const stretch = 2 / (panel.to - panel.from);
    for (let n = 0; n < PART.length; n++) {
      const u = (low - panel.from + width * GAUSS.nodes[n]) * stretch - 1;
      let next = 0;
      let afterNext = 0;
      for (let k = series.length - 1; k > 0; k--) {
        const term = series[k] + 2 * u * next - afterNext;
        afterNext = next;
        next = term;
      }
      PART[n] = GAUSS.weights[n] * (series[0] + u * next - afterNext);
    }
    addPoints(GAUSS.nodes, PART, (low - from) / (to - from), width / (to - from), sums);
  }
}

const PART = new Float64Array(GAUSS.nodes.length);

/** Adds to the moments a rule that covers the part `share` of their range, from `offset` on. */
function addPoints(
  nodes: Float64Array,
  weights: Float64Array,
  offset: number,
  share: number,
  sums: Float64Array,
): void {
  for (let n = 0; n < nodes.length; n++) {
    const u = 2 * (offset + share * nodes[n]) - 1;
    let term = share * weights[n];
    let before = u * term;
    for (let k = 0; k < sums.length; k++) {
      sums[k] += term;
      const next = 2 * u * term - before;
      before = term;
      term = next;
    }
  }
}

function weightsOf(moments: Float64Array): Float64Array {
  const weights = new Float64Array(TERMS);
  for (let n = 0; n < TERMS; n++) for (let k = 0; k < TERMS; k++) weights[n] += TO_WEIGHTS[n][k] * moments[k];
  return weights;
}

export interface FitOptions {
  /** The error that a panel may have, given its largest value. */
  tolerance(from: number, to: number, size: number): number;
  /** The error that the values themselves have from `x` on. */
  noise(x: number): number;
  /** The function rounds x as if it were this much larger. */
  readonly offset: number;
  /** The operations in one value, unless the function charges them itself. */
  readonly cost: number;
}

/** Panels for a continuous, monotone function, between the ascending `edges`. Those that miss the tolerance are halved. */
export function fitMonotone(
  f: (x: number) => number,
  edges: readonly number[],
  { tolerance, noise, offset, cost }: FitOptions,
  limit: WorkLimit,
): Panel[] {
  const panels: Panel[] = [];
  const cover = (from: number, to: number): void => {
    limit.spend(FIT_NODES.length * (cost + 200), WHAT);
    limit.hold(80 * panels.length, WHAT);
    const values = FIT_NODES.map((node) => f(node === 1 ? to : from + (to - from) * node));
    const series = TO_SERIES.map((row) => row.reduce((sum, entry, n) => sum + entry * values[n], 0));
    const misfit = Math.abs(series[DEGREE]) + Math.abs(series[DEGREE - 1]);
    const size = Math.max(Math.abs(values[0]), Math.abs(values[DEGREE]));
    const rounding = (4 * Number.EPSILON * (Math.abs(to) + offset)) / (to - from);
    const inherent = noise(from) + Math.min(1, rounding) * Math.abs(values[0] - values[DEGREE]);
    if (misfit > inherent + tolerance(from, to, size) && rounding < 0.1) {
      cover(from, (from + to) / 2);
      cover((from + to) / 2, to);
      return;
    }
    while (series.length > 1 && Math.abs(series[series.length - 1]) <= Number.EPSILON * size) series.pop();
    // At a singular point the coefficients fall slowly, so the error is many times the last of them.
    panels.push({ from, to, series, error: 20 * misfit + inherent });
  };
  for (let n = 1; n < edges.length; n++) cover(edges[n - 1], edges[n]);
  return panels;
}
