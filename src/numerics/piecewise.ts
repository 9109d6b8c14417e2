/** Functions of one variable as Chebyshev series on panels, which are narrow only where the function needs it. */
import { firstInteger } from "./roots.js";
import type { WorkLimit } from "./work-limit.js";

/**
 * The Chebyshev points on [0, 1]. They include the ends, so that no step of a monotone function can hide, and a fit is
 * continuous. Row k of `toSeries` gives coefficient k from the values at those points.
 */
export function chebyshevInterpolation(degree: number): { nodes: number[]; toSeries: Float64Array[] } {
  const orders = Array.from({ length: degree + 1 }, (_, n) => n);
  const entry = (k: number, n: number): number => {
    const halved = (k % degree === 0 ? 0.5 : 1) * (n % degree === 0 ? 0.5 : 1);
    return ((2 * halved) / degree) * Math.cos((Math.PI * ((k * (degree - n)) % (2 * degree))) / degree);
  };
  return {
    nodes: orders.map((n) => (1 - Math.cos((Math.PI * n) / degree)) / 2),
    toSeries: orders.map((k) => Float64Array.from(orders, (n) => entry(k, n))),
  };
}

const DEGREE = 12;
const { nodes: NODES, toSeries: TO_SERIES } = chebyshevInterpolation(DEGREE);
const RELATIVE_TOLERANCE = 1e-12;
/** The operations in making a panel, and the doubles that it takes. */
const PANEL_COST = 2500;
export const PANEL_SIZE = 30;
const WHAT = "following the mean counts over time";

export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly series: readonly number[];
  /** An estimate of the largest error, from the last coefficients. */
  readonly error: number;
}

/** A function that is 0 outside `from` to `to`. Inside, it is continuous, and has no narrow peak. */
export interface Term {
  readonly from: number;
  readonly to: number;
  /** The error of its values. */
  readonly error?: number;
  at(x: number): number;
  /** Points near `x` at which it may not be smooth. They only speed up the fit. */
  kinksNear?(x: number): readonly number[];
}

/**
 * The sum of the terms, with a list of panels between each two `edges`. A term is fitted once, on the widest range on
 * which it is smooth, and is not evaluated within that range again. So n terms that are smooth away from their starts
 * take about n log n evaluations, however far they reach. `tolerance` is the error that one term may have on a range of
 * that width.
 */
export function fitSum(
  terms: readonly Term[],
  edges: ArrayLike<number>,
  tolerance: (width: number) => number,
  limit: WorkLimit,
): Panel[][] {
  const panels = Array.from({ length: edges.length - 1 }, (): Panel[] => []);
  const [own, rough, values] = [0, 1, 2].map(() => new Float64Array(DEGREE + 1));
  /** `known` is the sum of the terms that were fitted on a wider range, which has the edges `first` to `last`. */
  const cover = (from: number, to: number, first: number, last: number, left: readonly Term[], known?: Panel): void => {
    limit.spend(PANEL_COST + 20 * left.length, WHAT);
    const [width, middle] = [to - from, (from + to) / 2];
    const slack = 8 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
    const allowed = width <= 4 * slack ? Infinity : tolerance(width);
    for (let n = 0; n <= DEGREE; n++) values[n] = known ? valueAt(known, from + width * NODES[n]) : 0;
    rough.fill(0);
    let [error, roughError, cut] = [known?.error ?? 0, 0, Infinity];
    const propose = (x: number): boolean => {
      const isInside = x > from + slack && x < to - slack;
      if (isInside && Math.abs(x - middle) < Math.abs(cut - middle)) cut = x;
      return isInside;
    };
    /** Adds these values to the panel if a series resolves them. */
    const accept = (given: Float64Array, givenError: number): boolean => {
      let [size, misfit] = [0, 0];
      for (let n = 0; n <= DEGREE; n++) size = Math.max(size, Math.abs(given[n]));
      for (let k = DEGREE - 2; k <= DEGREE; k++) misfit += Math.abs(coefficient(given, k));
      if (misfit > allowed + RELATIVE_TOLERANCE * size) return false;
      for (let n = 0; n <= DEGREE; n++) values[n] += given[n];
      error += misfit + givenError;
      return true;
    };
    const [partial, unresolved]: Term[][] = [[], []];
    for (const term of left) {
      if (term.to <= from + slack || term.from >= to - slack) continue;
      if ([propose(term.from), propose(term.to)].includes(true)) partial.push(term);
      else {
        limit.spend(200 * DEGREE, WHAT);
        for (let n = 0; n <= DEGREE; n++) own[n] = term.at(from + width * NODES[n]);
        if (accept(own, term.error ?? 0)) continue;
        unresolved.push(term);
        roughError += term.error ?? 0;
        for (let n = 0; n <= DEGREE; n++) rough[n] += own[n];
      }
    }
    // Where one term takes over from another, their sum is smoother than either.
    if (unresolved.length > 1 && accept(rough, roughError)) unresolved.length = 0;
    const panel = { from, to, series: seriesOf(values), error };
    const rest = partial.concat(unresolved);
    if (last > first + 1) {
      const half = (first + last) >> 1;
      cover(from, edges[half], first, half, rest, panel);
      cover(edges[half], to, half, last, rest, panel);
    } else if (rest.length === 0) panels[first].push(panel);
    else {
      if (partial.length === 0) for (const term of unresolved) term.kinksNear?.(middle).forEach(propose);
      const at = cut < Infinity ? cut : middle;
      cover(from, at, first, last, rest, panel);
      cover(at, to, first, last, rest, panel);
    }
  };
  cover(edges[0], edges[edges.length - 1], 0, edges.length - 1, terms);
  return panels;
}

function coefficient(values: Float64Array, k: number): number {
  let sum = 0;
  for (let n = 0; n <= DEGREE; n++) sum += TO_SERIES[k][n] * values[n];
  return sum;
}

/** Without the last coefficients that are only rounding. */
function seriesOf(values: Float64Array): number[] {
  const series = TO_SERIES.map((_, k) => coefficient(values, k));
  const noise = 16 * Number.EPSILON * (Math.abs(series[0]) + Math.abs(series[1]));
  while (series.length > 1 && Math.abs(series[series.length - 1]) <= noise) series.pop();
  return series;
}

/** By Clenshaw's recurrence. A point outside the panel is taken to be its nearer end. */
export function valueAt({ from, to, series }: Panel, x: number): number {
  const u = x <= from ? -1 : x >= to ? 1 : (2 * (x - from)) / (to - from) - 1;
  let next = 0;
  let afterNext = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const term = series[k] + 2 * u * next - afterNext;
    afterNext = next;
    next = term;
  }
  return series[0] + u * next - afterNext;
}

/** The index of the panel that holds `x`, or of the nearest. The panels are in order. */
export function panelAt(panels: readonly Panel[], x: number): number {
  return panels.length <= 1 ? 0 : firstInteger((n) => n >= panels.length - 1 || panels[n].to > x);
}

export function derivative(panel: Panel): Panel {
  const { from, to, series } = panel;
  const slopes: number[] = Array(series.length + 1).fill(0);
  for (let k = series.length - 1; k > 0; k--) slopes[k - 1] = slopes[k + 1] + (4 * k * series[k]) / (to - from);
  slopes[0] /= 2;
  return { ...panel, series: slopes.slice(0, Math.max(1, series.length - 1)) };
}

/** The integral from the start of the panel, plus `before`. */
export function integral(panel: Panel, before = 0): Panel {
  const { from, to, series } = panel;
  const sums = [before];
  for (let k = 1; k <= series.length; k++) {
    sums.push((((k === 1 ? 2 : 1) * series[k - 1] - (series[k + 1] ?? 0)) * (to - from)) / (4 * k));
    sums[0] += k % 2 === 1 ? sums[k] : -sums[k];
  }
  return { ...panel, series: sums };
}

/** The average over the panel. */
export function averageOf({ series }: Panel): number {
  let sum = 0;
  for (let k = 0; k < series.length; k += 2) sum += series[k] / (1 - k * k);
  return sum;
}

export function termOf(panel: Panel): Term {
  return { from: panel.from, to: panel.to, error: panel.error, at: (x) => valueAt(panel, x) };
}
