/** The factors that one source contributes to `WorkSeries`. These loops are hot, so they avoid objects. */
import type { Distribution } from "../../../distributions/index.js";
import { abs, type Complex, complex, ONE, polynomial } from "../../../numerics/complex.js";
import { tails } from "../../../numerics/pmf/index.js";
import { firstInteger } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { cumulant, type TrafficSource } from "./traffic.js";

/** A term of a pgf that is this small is left out. */
const NEGLIGIBLE = 1e-16;
const MOST_VALUES = 2e6;

/** Complex numbers, each as its real and then its imaginary part. */
export type ComplexArray = Float64Array;

/** A pmf, truncated where its tail is negligible even with value n weighted by exp(n tilt). */
export function tiltedMasses(law: Distribution, tilt: number, limit: WorkLimit): Float64Array {
  const logBound = Math.log(0.01 * NEGLIGIBLE * Math.min(1, law.mean));
  const last = firstInteger((n) => Math.log(law.tail(n)) + tilt * (n + 1) <= logBound, MOST_VALUES);
  if (last === Infinity) throw new Unsolved("the sessions are too long to compute distributions; only means are given");
  limit.spend(100 * last, "listing the sessions' distributions");
  return new Float64Array(last + 1).map((_, n) => law.mass(n));
}

/** How many terms after the first a power series needs at z, as a function of log(|z| / exp(`tilt`)). */
export function termsNeeded(masses: Float64Array, tilt: number): (logRatio: number) => number {
  const rest = tails(masses.map((mass, n) => Math.exp(Math.log(mass) + tilt * n)));
  return (logRatio) => firstInteger((n) => !(rest[n] * Math.exp(logRatio * n) > NEGLIGIBLE));
}

/**
 * With B and P the pgfs of starts and bandwidth: the sessions that start j slots before the end of an observation
 * add the factor B(g), with g = `ended`[j] + `open`[j] P(y). z marks the packets, but y those of the last slot.
 */
export class SourceFactors {
  readonly starts: Float64Array;
  readonly bandwidth: Float64Array;
  /** log P on the real axis. */
  readonly growth: number;
  /** P(z). */
  perSlot: Complex = ONE;
  /** The j from which on g no longer changes. */
  count = 0;
  /** B(g) and B′(g) for j = 1 to `count` + 1, as set by `evaluate`. */
  readonly factors: ComplexArray;
  readonly slopes: ComplexArray;
  private readonly lengths: Float64Array;
  private readonly longer: Float64Array;
  private readonly needed: (logRatio: number) => number;
  private readonly ended: ComplexArray;
  private readonly open: ComplexArray;

  constructor(source: TrafficSource, tilt: number, limit: WorkLimit) {
    this.growth = cumulant(source.bandwidth, tilt);
    this.bandwidth = tiltedMasses(source.bandwidth, tilt, limit);
    this.lengths = tiltedMasses(source.length, this.growth, limit);
    this.starts = tiltedMasses(source.starts, cumulant(source.length, this.growth), limit);
    this.longer = tails(this.lengths);
    this.needed = termsNeeded(this.lengths, this.growth);
    const size = 2 * this.lengths.length + 4;
    this.ended = new Float64Array(size);
    this.open = new Float64Array(size);
    this.factors = new Float64Array(size);
    this.slopes = new Float64Array(size);
  }

  /** The log of |P(z)| over its value on the real axis. */
  get logRatio(): number {
    return Math.min(0, Math.log(abs(this.perSlot) + Number.MIN_VALUE) - this.growth);
  }

  /** Sets `perSlot` and `count`, which is enough to tell the cost at z. */
  moveTo(z: Complex): void {
    this.perSlot = polynomial(this.bandwidth, z);
    this.count = this.needed(this.logRatio);
  }

  /** Computes `ended` and `open`. Call it after `moveTo`. */
  prepare(): void {
    const { ended, open, lengths, longer, count } = this;
    const { re, im } = this.perSlot;
    let powerRe = 1;
    let powerIm = 0;
    for (let j = 1; j <= count; j++) {
      open[2 * j] = longer[j - 1] * powerRe;
      open[2 * j + 1] = longer[j - 1] * powerIm;
      const next = powerRe * re - powerIm * im;
      powerIm = powerRe * im + powerIm * re;
      powerRe = next;
      ended[2 * j + 2] = ended[2 * j] + lengths[j] * powerRe;
      ended[2 * j + 3] = ended[2 * j + 1] + lengths[j] * powerIm;
    }
    open.fill(0, 2 * count + 2, 2 * count + 4);
  }

  /** Sets `factors` and `slopes`. Call it after `prepare`. */
  evaluate(y: Complex): void {
    const { ended, open, starts, factors, slopes } = this;
    const { re, im } = polynomial(this.bandwidth, y);
    for (let at = 2; at <= 2 * this.count + 2; at += 2) {
      const gRe = ended[at] + open[at] * re - open[at + 1] * im;
      const gIm = ended[at + 1] + open[at] * im + open[at + 1] * re;
      // Two divisions by the real quadratic with the root g give value and slope in half the work of Horner's rule.
      const twice = 2 * gRe;
      const square = gRe * gRe + gIm * gIm;
      let b1 = 0;
      let b2 = 0;
      let c1 = 0;
      let c2 = 0;
      for (let n = starts.length - 1; n > 0; n--) {
        const c = b2 - square * c2 + twice * c1;
        c2 = c1;
        c1 = c;
        const b = starts[n] - square * b2 + twice * b1;
        b2 = b1;
        b1 = b;
      }
      factors[at] = starts[0] - square * b2 + gRe * b1;
      factors[at + 1] = gIm * b1;
      slopes[at] = b1 - 2 * gIm * gIm * c1;
      slopes[at + 1] = 2 * gIm * (b2 - square * c2 + gRe * c1);
    }
  }

  /** B(g) once g has converged. */
  get lastFactor(): Complex {
    return complex(this.factors[2 * this.count + 2], this.factors[2 * this.count + 3]);
  }
}
