/**
 * The values of a pgf on the upper half of a circle. High loads and long sessions need many points, but the pgf changes
 * quickly only near a singularity. Elsewhere, entire arcs are interpolated from Chebyshev nodes.
 */

import { abs, type Complex, complex, div, ONE, polar, sub } from "../../../numerics/complex.js";
import { addRows, fromRows, type Matrix, vectorTimes, zeros } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { BacklogPgf } from "./transforms.js";

const WHAT = "inverting the sessions' generating function";
const NODES = 32;
/** What one arc may add to the error of a tail, relative to the pgf's largest value. */
const TOLERANCE = 1e-13;
const ANGLES = Float64Array.from({ length: NODES }, (_, node) => (Math.PI * (node + 0.5)) / NODES);
const ABSCISSAE = ANGLES.map(Math.cos);
const BARYCENTRIC = ANGLES.map((angle, node) => (node % 2 === 0 ? 1 : -1) * Math.sin(angle));
/** These give the last Chebyshev coefficients, whose size estimates the error. */
const LAST_TERMS = [1, 2].map((back) => ANGLES.map((angle) => (2 * Math.cos((NODES - back) * angle)) / NODES));

export interface Contour {
  readonly pgf: BacklogPgf;
  /** The log of the radius. */
  readonly tilt: number;
  /** The number of points on the whole circle. Point k lies at the angle π (2k + 1) / `size`. */
  readonly size: number;
  /** The smallest probability that can be resolved. */
  readonly floor: number;
}

/** The least number of times that the pgf is evaluated. */
export function leastEvaluations({ size }: Contour): number {
  return Math.min(size / 2, 2 * NODES * Math.max(1, Math.log2(size / (4 * NODES))));
}

export class ContourSamples {
  /** Row k: the values for the availability states at point k. */
  readonly values: Matrix;
  /** For each earlier time: the probability that the backlog is positive, as a contour integral. */
  readonly positive: Float64Array;
  /** The largest value on the circle of the sum over the states, and then of that at each earlier time. */
  readonly peaks: Float64Array;
  /** What interpolation adds to the error of a coefficient and of a tail, relative to the peak. */
  massError = 0;
  tailError = 0;

  constructor(
    private readonly contour: Contour,
    states: number,
    private readonly limit: WorkLimit,
  ) {
    const { pgf, tilt, size } = contour;
    limit.hold(size * (2 * states + 8) + 6 * NODES * pgf.lead, WHAT);
    const real = pgf.at(complex(Math.exp(tilt))).filter((_, at) => at % 2 === 0);
    this.peaks = real.slice(states - 1).fill(total(real.subarray(0, states)), 0, 1);
    this.values = zeros(size / 2, 2 * states);
    this.positive = new Float64Array(pgf.lead);
    this.cover(0, size / 2);
  }

  private point(k: number): Complex {
    return polar(Math.exp(this.contour.tilt), (Math.PI * (2 * k + 1)) / this.contour.size);
  }

  /** The point's weight in the contour integral of pgf(z) / (z - 1), its complex conjugate included. */
  private weight(k: number): Complex {
    return div(complex(2 / this.contour.size), sub(this.point(k), ONE));
  }

  private cover(from: number, count: number): void {
    if (count <= 2 * NODES) {
      for (let k = from; k < from + count; k++) {
        const values = this.contour.pgf.at(this.point(k));
        this.values.data.set(values.subarray(0, this.values.columns), k * this.values.columns);
        this.integrate(values, this.weight(k));
      }
    } else if (from === 0 || !this.interpolated(from, count)) {
      this.cover(from, count / 2);
      this.cover(from + count / 2, count / 2);
    }
  }

  private interpolated(from: number, count: number): boolean {
    const middle = from + (count - 1) / 2;
    const atNodes = Array.from(ABSCISSAE, (x) => this.contour.pgf.at(this.point(middle + (x * count) / 2)));
    const nodes = fromRows(atNodes);
    const error = this.errorOf(nodes);
    const inTail = error * count * abs(this.weight(from));
    if (!(inTail <= TOLERANCE)) return false;
    this.tailError += inTail;
    this.massError += (2 * error * count) / this.contour.size;

    const { columns, data } = this.values;
    this.limit.spend(count * (NODES * (columns + 8) + 100), WHAT);
    const ofStates = fromRows(atNodes.map((values) => values.subarray(0, columns)));
    const [shares, re, im] = [0, 1, 2].map(() => new Float64Array(NODES));
    for (let k = from; k < from + count; k++) {
      for (let node = 0; node < NODES; node++)
        shares[node] = BARYCENTRIC[node] / ((2 * (k - middle)) / count - ABSCISSAE[node]);
      const sum = total(shares);
      const weight = this.weight(k);
      for (let node = 0; node < NODES; node++) {
        shares[node] /= sum;
        re[node] += shares[node] * weight.re;
        im[node] += shares[node] * weight.im;
      }
      addRows(data, k * columns, shares, 0, ofStates, 0, NODES);
    }
    for (const [node, values] of atNodes.entries()) this.integrate(values, complex(re[node], im[node]));
    return true;
  }

  private errorOf(nodes: Matrix): number {
    const { columns } = this.values;
    let error = 0;
    for (const term of LAST_TERMS) {
      const sizes = vectorTimes(term, nodes).map(Math.abs);
      error = Math.max(error, total(sizes.subarray(0, columns)) / this.peaks[0]);
      for (let at = columns; at < sizes.length; at++)
        error = Math.max(error, sizes[at] / (this.peaks[1 + ((at - columns) >> 1)] + 1e-120));
    }
    return error;
  }

  private integrate(values: Float64Array, { re, im }: Complex): void {
    for (let t = 0, at = this.values.columns; at < values.length; t++, at += 2)
      this.positive[t] += re * values[at] - im * values[at + 1];
  }
}
