/** Tails from the real pole z above 1, the root of z^max = T(A(z)) (Claeys 2011, equations 2.24, 5.38 and 6.31). */
import type { Distribution } from "../../../distributions/distribution.js";
import {
  add,
  type Complex,
  complex,
  div,
  log,
  mul,
  ONE,
  polar,
  polynomial,
  scale,
  sub,
} from "../../../numerics/complex.js";
import { dot, type Matrix, multiply, rowSums, vectorTimes } from "../../../numerics/matrix.js";
import { mixPairs, proportions, total } from "../../../numerics/pmf/index.js";
import { rootAbove } from "../../../numerics/roots.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { pgf } from "../poles.js";
import type { BatchAnalysis } from "./analysis.js";
import { groupsOf } from "./decisions.js";
import { WHAT } from "./joint-pmf.js";

/** The relative step in the exponent, for a derivative by central differences. */
const STEP = 1e-5;
/** The number of squarings after which only the Perron projection of a matrix is left. */
const SQUARINGS = 40;
const UNIT = Float64Array.of(1);

/** The Perron root of the arrivals' generating matrix, and its right vector, scaled for a left one of sum 1. */
interface Perron {
  readonly root: number;
  readonly right: Float64Array;
}

export class DominantPole {
  /** log z. */
  private readonly exponent: number;
  /** A(z), the pole of the queueing wait. */
  readonly waitPole: number;
  /** The rate per slot of full starts that leave n waiting approaches this times z^-n. */
  private readonly amplitude: number;

  /** `count` is the number of arrivals in a slot, if the slots are independent. */
  constructor(
    private readonly analysis: BatchAnalysis,
    private readonly count: Distribution | undefined,
  ) {
    const { max, service } = analysis.station;
    const excess = (exponent: number): number =>
      Math.log(pgf(service(max).time, this.perron(exponent).root)) - max * exponent;
    const near = (1e-4 * (1 - analysis.load)) / max;
    let start = near;
    while (!(excess(start) < 0) && start > 1e-6 * near) start /= 10;
    this.exponent = rootAbove(excess, start, start, 600 / max);
    const step = STEP * this.exponent;
    const growth =
      Math.log(this.perron(this.exponent + step).root / this.perron(this.exponent - step).root) / (2 * step);
    const { root, right } = this.perron(this.exponent);
    const slope = tiltedMean(service(max).time, root) * growth - max;
    this.waitPole = root;
    const numerator = this.numerator(complex(Math.exp(this.exponent)), root, right).re;
    this.amplitude = (numerator * Math.exp(-max * this.exponent)) / slope;
    if (!(this.amplitude > 0 && this.amplitude < Infinity)) throw new Unsolved("the queue has no dominant pole");
  }

  /** z, the pole of the queue length. */
  get queuePole(): number {
    return Math.exp(this.exponent);
  }

  queueTail(level: number): number {
    const perService = Math.expm1(this.analysis.station.max * this.exponent) / (this.waitPole - 1);
    return (this.amplitude * perService * Math.exp(-this.exponent * level)) / Math.expm1(this.exponent);
  }

  /** For independent arrivals only. */
  queueingTail(slots: number): number {
    const { max, rate } = this.analysis.station;
    const { exponent, waitPole } = this;
    const perBatch = (Math.expm1(max * exponent) * Math.exp(exponent)) / Math.expm1(exponent) ** 2;
    return (this.amplitude * perBatch * waitPole ** -(slots + 1)) / rate;
  }

  /** The generating function of the queueing wait, also past its pole, for independent arrivals (equation 4.18). */
  queueingTransform(y: number): number {
    const { max, rate, service, limit } = this.analysis.station;
    const served = pgf(service(max).time, y);
    // Rounding must not carry y just inside a pole that it lies on.
    if (!this.count || this.numerator(ONE, y * (1 + 1e-12), UNIT).re === Infinity) return Infinity;
    if (pgf(service(max).time, y * (1 + 1e-12)) === Infinity) return Infinity;
    limit.spend(50 * max * max, WHAT);
    let sum = 0;
    for (let turn = 0; turn < max; turn++) {
      const z = polar(served ** (1 / max), (2 * Math.PI * turn) / max);
      if (Math.log(served) / max >= this.count.decay) return Infinity;
      const arriving = this.count.transform(scale(log(z), -1));
      const above = mul(mul(sub(arriving, ONE), z), this.numerator(z, y, UNIT));
      sum += div(above, mul(mul(sub(z, ONE), sub(z, ONE)), sub(complex(y), arriving))).re;
    }
    return (sum * (served - 1)) / (max * rate * served);
  }

  /** What the decisions without a full batch add to the generating function, with `y` as the variable for slots. */
  private numerator(z: Complex, y: number, weights: Float64Array): Complex {
    const { station, decisions } = this.analysis;
    const { max, phases } = station;
    const bySize = (rates: Float64Array): Complex =>
      polynomial(
        new Float64Array(max).map((_, size) => dot(weights, rates.subarray(size * phases))),
        z,
      );
    const served = groupsOf(station, decisions.starts).map(
      ({ service, byPhase }) => dot(weights, byPhase) * pgf(service.time, y),
    );
    return add(sub(complex(total(served)), bySize(decisions.starts)), scale(bySize(decisions.idle), y - 1));
  }

  private perron(exponent: number): Perron {
    if (this.count) return { root: pgf(this.count, Math.exp(exponent)), right: UNIT };
    const { matrices, phases, limit } = this.analysis.station;
    const moves = { ...matrices[0], data: mixPairs(matrices.map(({ data }, n) => [data, Math.exp(n * exponent)])) };
    const size = total(moves.data) / phases;
    if (size === Infinity) return { root: Infinity, right: new Float64Array(phases) };
    // The diagonal is raised so that the powers also converge for periodic arrivals.
    let projection: Matrix = {
      ...moves,
      data: moves.data.map((move, at) => move / size + Number(at % (phases + 1) === 0)),
    };
    for (let squaring = 0; squaring < SQUARINGS; squaring++) {
      projection = multiply(projection, projection, limit);
      projection = { ...projection, data: proportions(projection.data) };
    }
    const left = vectorTimes(new Float64Array(phases).fill(1), projection);
    const right = rowSums(projection);
    const overlap = dot(left, right);
    return { root: total(vectorTimes(left, moves)), right: right.map((entry) => entry / overlap) };
  }
}

/** E[X y^X] / E[y^X], by a complex step, which stays accurate right beside a pole. */
function tiltedMean(law: Distribution, y: number): number {
  const step = 1e-30;
  const { re, im } = law.transform(complex(-Math.log(y), -step));
  return im / re / step;
}
