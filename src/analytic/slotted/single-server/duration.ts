import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { NOTHING, type Pmf, type PmfArithmetic, tails } from "../../../numerics/pmf/index.js";
import { ARRAY_COST } from "../../../numerics/work-limit.js";

/** The pmf of a service time or set-up time, and sums of independent copies of it. */
export class DurationPmf {
  readonly pmf: Pmf;
  /** P(it lasts longer than e slots). */
  readonly tails: Pmf;

  constructor(
    private readonly spec: DistributionSpec,
    private readonly arithmetic: PmfArithmetic,
  ) {
    this.pmf = arithmetic.narrow(distribution(spec).pmf(arithmetic.floor, arithmetic.limit));
    this.tails = tails(this.pmf);
  }

  /** Adds one copy. For a geometric time, a linear recursion replaces the convolution. */
  addTo(masses: Pmf): Pmf {
    const { spec, arithmetic } = this;
    if (spec.dist !== "geometric") return arithmetic.add(masses, this.pmf);
    const { mean, shift = 0 } = spec;
    const stop = 1 / (1 + mean);
    const goOn = mean * stop;
    const length = masses.length + this.pmf.length;
    arithmetic.limit.hold(6 * length, "a convolution");
    arithmetic.limit.spend(5 * length + ARRAY_COST, "a convolution");
    const sum = new Float64Array(length);
    let running = 0;
    let k = 0;
    for (; k < masses.length; k++) {
      running = goOn * running + stop * masses[k];
      sum[k + shift] = running;
    }
    for (; k + shift < sum.length && running * mean > arithmetic.floor; k++) {
      running *= goOn;
      sum[k + shift] = running;
    }
    return sum.subarray(0, k + shift);
  }

  /** The sum of a random `count` of copies. */
  compound(count: Pmf): Pmf {
    if (!this.suitsHorner(count.length)) return this.arithmetic.compound(count, this.pmf);
    return this.compose(Array.from(count, (mass) => Float64Array.of(mass)));
  }

  /** The sum over j of `terms[j]` with j copies added. */
  compose(terms: readonly Pmf[]): Pmf {
    if (!this.suitsHorner(terms.length)) return this.arithmetic.compose(terms, this.pmf);
    return terms.reduceRight((later, term) => {
      const sum = this.addTo(later);
      const [longer, shorter] = sum.length >= term.length ? [sum, term] : [term.slice(), sum];
      for (let k = 0; k < shorter.length; k++) longer[k] += shorter[k];
      return longer;
    }, NOTHING);
  }

  /** Horner's rule is quadratic in the number of terms, so with very many of them divide and conquer is faster. */
  private suitsHorner(terms: number): boolean {
    return this.spec.dist === "geometric" && terms < 50 * this.pmf.length;
  }
}
