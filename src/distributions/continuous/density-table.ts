import { abs, type Complex, complex, div, exp, ONE, scale } from "../../numerics/complex.js";
import { lazy, sequence } from "../../numerics/lazy.js";
import { dot } from "../../numerics/matrix.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import { firstInteger } from "../../numerics/roots.js";
import type { Distribution, Transform } from "../distribution.js";

/** A law on (0, `max`) whose density is smooth but for its `kinks`. */
export interface Density extends Pick<Distribution, "max" | "tail" | "tailIndex" | "indexAtZero"> {
  density(x: number): number;
  readonly kinks?: readonly number[];
}

/** Outside this range, far wider than a scenario's, a density is taken to be a power of x. */
export const [LOWEST, HIGHEST] = [1e-130, 1e75];
/** The table ends where the mass of a panel falls below this. */
const UNDERFLOW = 1e-290;
/** The greatest ratio of the ends of a panel. It keeps a singularity at 0 far enough from the panel. */
const WIDEST = 1.6;
export const PANEL_RULE = gaussLegendre(20);
const POINTS = PANEL_RULE.nodes.map((node) => 2 * node - 1);
/** The Legendre polynomials at each point, with two more degrees for the two integrals of the density. */
const LEGENDRE = Array.from(POINTS, (t) => {
  const values = [1, t];
  for (let k = 2; k < POINTS.length + 2; k++)
    values[k] = ((2 * k - 1) * t * values[k - 1] - (k - 1) * values[k - 2]) / k;
  return values;
});
/** exp(z t) is expanded in so many powers of z, if |z| is below `SERIES_UP_TO`. */
const POWERS = 28;
const SERIES_UP_TO = 3;
/** Scratch space: the real and imaginary parts of what multiplies each coefficient. */
const [RE, IM] = [new Float64Array(POWERS), new Float64Array(POWERS)];

/** Coefficients for each of three functions: the density, P(X > x) and E[max(0, X - x)]. */
type Series = readonly Float64Array[];

export interface Panel {
  readonly from: number;
  readonly to: number;
  /** P(`from` < X <= `to`), P(X > `from`) and E[max(0, X - `from`)]. */
  readonly mass: number;
  readonly tail: number;
  readonly excess: number;
  /** In Legendre polynomials of t, which runs from -1 to 1 across the panel. */
  readonly series: Series;
  /** The integrals over the panel of each function times t^j / j!. */
  readonly moments: () => Series;
}

/** The x with P(X > x) = `chance`, to nine digits, and between `LOWEST` and `HIGHEST`. */
export function pointWithTail({ tail }: Pick<Density, "tail">, chance: number): number {
  const at = (n: number): number => Math.min(HIGHEST, LOWEST * Math.exp(n * 1e-9));
  return at(firstInteger((n) => tail(at(n)) <= chance, 1e12));
}

/**
 * A density as a polynomial on each of many panels, to nearly full relative accuracy. Polynomials times exp(-sx) are
 * integrated exactly (Filon 1928; Bakhvalov and Vasil'eva 1968), so the cost of a transform does not grow with the
 * frequency, and s may have any real part at which the transform exists.
 */
export class DensityTable {
  readonly panels: Panel[] = [];
  readonly median: number;
  /** By n: the integrals over the first n panels of each function times (x / their end)^j / j!. */
  private readonly leading: (count: number) => { count: number; moments: Series };
  /** A queueing formula often asks twice at one point: for the work ahead of a customer, and for its own. */
  private last: { readonly s: Complex; readonly transforms: Transform } | undefined;

  constructor(law: Density) {
    this.median = pointWithTail(law, 0.5);
    const spread = pointWithTail(law, 0.25) - pointWithTail(law, 0.75);
    const fits = [...fitsFrom(law, this.median, -spread).reverse(), ...fitsFrom(law, this.median, spread)];
    const [start, end] = [fits[0].from, fits[fits.length - 1].to];
    const head = new Float64Array(POINTS.length + 2).fill(law.density(start) / law.indexAtZero, 0, 1);
    fits.unshift({ from: 0, to: start, density: head });
    let tail = law.tail(end);
    let excess = law.tailIndex > 1 ? (tail * end) / (law.tailIndex - 1) : 0;
    for (const { from, to, density } of fits.reverse()) {
      const tails = integralFromRight(density, to - from, tail);
      const series = [density, tails, integralFromRight(tails, to - from, excess)];
      const mass = density[0] * (to - from);
      tail += mass;
      excess += tails[0] * (to - from);
      this.panels.push({
        from,
        to,
        mass,
        tail,
        excess,
        series,
        moments: lazy(() => momentsOf(series, to - from, POINTS)),
      });
    }
    this.panels.reverse();
    const none: Series = [0, 1, 2].map(() => new Float64Array(POWERS));
    this.leading = sequence({ count: 0, moments: none }, ({ count, moments }) => ({
      count: count + 1,
      moments: extendedBy(moments, this.panels[count]),
    }));
  }

  /** Where the mean is infinite, `excess` has no meaning. */
  transforms(s: Complex): Transform {
    if (s !== this.last?.s) this.last = { s, transforms: this.integrate(s) };
    return this.last.transforms;
  }

  private integrate(s: Complex): Transform {
    const { panels } = this;
    if (-s.re * panels[panels.length - 1].to > 700) return { value: HUGE, tail: HUGE, excess: HUGE };
    const modulus = abs(s);
    const near = firstInteger((n) => n >= panels.length || modulus * panels[n].to > 2);
    const sums = new Float64Array(6);
    fillPowers(ONE, scale(s, -(panels[near - 1]?.to ?? 0)));
    addProducts(sums, this.leading(near).moments);
    const sizes = this.leading(near).moments.map((moments) => moments[0]);
    for (let n = near; n < panels.length; n++) {
      const { from, to, series, moments } = panels[n];
      const half = (to - from) / 2;
      const isShort = modulus * half < SERIES_UP_TO;
      if (isShort) fillPowers(exp(scale(s, -from - half)), scale(s, -half));
      else fillLegendreIntegrals(s, from, to);
      addProducts(sums, isShort ? moments() : series);
      const weight = Math.exp(-s.re * from) * Math.min(half, 1 / Math.abs(s.re));
      let matters = s.re < 0;
      for (let which = 0; which < 3; which++) {
        sizes[which] += weight * series[which][0];
        matters ||= weight * series[which][0] > 1e-19 * sizes[which];
      }
      if (!matters) break;
    }
    const [value, tail, excess] = [0, 2, 4].map((at) => scale(complex(sums[at], sums[at + 1]), 1 / panels[0].tail));
    return { value, tail, excess };
  }
}

/** Stands for a transform of more than about exp(40), which the truncated table cannot give. */
const HUGE = complex(Infinity);

interface Fit {
  readonly from: number;
  readonly to: number;
  readonly density: Float64Array;
}

/** Adjacent panels from `start` outwards, in the direction of `step`, each about as wide as the density allows. */
function fitsFrom(law: Density, start: number, step: number): Fit[] {
  const fits: Fit[] = [];
  const stops = [LOWEST, Math.min(HIGHEST, law.max), ...(law.kinks ?? [])];
  for (let edge = start; edge > stops[0] && edge < stops[1]; ) {
    const ahead = [edge + step, edge * WIDEST ** Math.sign(step), ...stops.filter((stop) => (stop - edge) * step > 0)];
    const next = step > 0 ? Math.min(...ahead) : Math.max(...ahead);
    const [from, to] = step > 0 ? [edge, next] : [next, edge];
    const density = new Float64Array(POINTS.length + 2);
    for (let i = 0; i < POINTS.length; i++) {
      const weighted = PANEL_RULE.weights[i] * law.density(from + (to - from) * PANEL_RULE.nodes[i]);
      for (let k = 0; k < POINTS.length; k++) density[k] += (2 * k + 1) * weighted * LEGENDRE[i][k];
    }
    if (Math.min(density[0], density[0] * to) < UNDERFLOW) break;
    // The values are rounded in their exponent, and through x itself, which is felt where the density is steep.
    const slope = ((Math.abs(density[1]) + Math.abs(density[2])) * to) / (to - from);
    const noise = 20 * Number.EPSILON * (density[0] * (10 + Math.abs(Math.log(density[0] * to))) + slope);
    if (Math.abs(density[POINTS.length - 1]) + Math.abs(density[POINTS.length - 2]) > noise) step = (next - edge) * 0.6;
    else {
      fits.push({ from, to, density });
      step = Math.sign(step) * Math.max(Math.min(Math.abs(step), edge), 1.7 * (to - from));
      edge = next;
    }
  }
  return fits;
}

/** The series of `atEnd` plus the integral from x to the end of the panel. */
function integralFromRight(series: Float64Array, width: number, atEnd: number): Float64Array {
  const share = (k: number): number => ((series[k] ?? 0) * width) / (4 * k + 2);
  return series.map((_, k) => share(k + 1) + (k === 0 ? share(0) + atEnd : -share(k - 1)));
}

/** The integrals over a panel of each function times y^j / j!, for a y that has the values `at` at the nodes. */
function momentsOf(series: Series, width: number, at: Float64Array): Series {
  return series.map((coefficients) => {
    const moments = new Float64Array(POWERS);
    for (let i = 0; i < at.length; i++) {
      let term = width * PANEL_RULE.weights[i] * dot(coefficients, LEGENDRE[i]);
      for (let j = 0; j < POWERS; term *= at[i] / ++j) moments[j] += term;
    }
    return moments;
  });
}

function extendedBy(leading: Series, { from, to, series }: Panel): Series {
  const ratio = from / to;
  const own = momentsOf(
    series,
    to - from,
    PANEL_RULE.nodes.map((node) => ratio + (1 - ratio) * node),
  );
  for (const [which, moments] of own.entries())
    for (let j = 0, power = 1; j < POWERS; j++, power *= ratio) moments[j] += power * leading[which][j];
  return own;
}

function fillPowers(first: Complex, z: Complex): void {
  RE[0] = first.re;
  IM[0] = first.im;
  for (let j = 1; j < POWERS; j++) {
    RE[j] = RE[j - 1] * z.re - IM[j - 1] * z.im;
    IM[j] = RE[j - 1] * z.im + IM[j - 1] * z.re;
  }
}

/**
 * The integrals over a panel of exp(-sx) times each Legendre polynomial, by the recurrence of the spherical Bessel
 * functions. Its rounding grows with the degree, but no faster than the coefficients fall.
 */
function fillLegendreIntegrals(s: Complex, from: number, to: number): void {
  const [left, right] = [div(exp(scale(s, -from)), s), div(exp(scale(s, -to)), s)];
  const { re, im } = div(complex(2 / (to - from)), s);
  RE[0] = left.re - right.re;
  IM[0] = left.im - right.im;
  for (let k = 0; k <= POINTS.length; k++) {
    RE[k + 1] = (k === 0 ? -left.re - right.re : RE[k - 1]) + (2 * k + 1) * (re * RE[k] - im * IM[k]);
    IM[k + 1] = (k === 0 ? -left.im - right.im : IM[k - 1]) + (2 * k + 1) * (re * IM[k] + im * RE[k]);
  }
}

function addProducts(sums: Float64Array, series: Series): void {
  for (let which = 0; which < 3; which++) {
    const coefficients = series[which];
    let re = 0;
    let im = 0;
    for (let k = coefficients.length - 1; k >= 0; k--) {
      re += coefficients[k] * RE[k];
      im += coefficients[k] * IM[k];
    }
    sums[2 * which] += re;
    sums[2 * which + 1] += im;
  }
}
