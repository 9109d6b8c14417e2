/** The law of the work at unlimited servers, in the forms that the mean number present needs. */
import type { DistributionSpec } from "../../../distributions/spec.js";
import { fitSum, integral, PANEL_SIZE, type Panel, panelAt, valueAt } from "../../../numerics/piecewise.js";
import { gaussLegendre } from "../../../numerics/quadrature.js";
import { firstInteger } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { lawOf, RandomTime } from "../../event/shared/random-time.js";

/** The tail is taken as 0 once it is below this. */
export const LEAST_TAIL = 1e-20;
/** The error of the tail times the width of a panel, over the mean. */
const TOLERANCE = 1e-14;
const RULE = gaussLegendre(10);

export class Work {
  readonly time: RandomTime;
  /** The amounts at which the tail may not be smooth, ascending. */
  readonly kinks: Float64Array;
  /** The doubles that it holds. */
  readonly size: number;
  private readonly tails: readonly Panel[];
  private readonly integrals: readonly Panel[];

  /** It is asked about amounts up to `reach`. */
  constructor(
    spec: DistributionSpec,
    reach: number,
    private readonly limit: WorkLimit,
  ) {
    this.time = new RandomTime(spec);
    const { work } = this.time;
    const kinks = this.time.pieces().flatMap(({ shift, core }) => {
      const own = core ? [0, lawOf(core).max, ...(lawOf(core).kinks ?? [])] : [0];
      return own.map((x) => shift + x).filter((x) => x > 0 && x < Infinity);
    });
    this.kinks = Float64Array.from(new Set(kinks)).sort();
    const scale = Math.min(work.mean, reach) || reach;
    const steps = [scale];
    for (let x = scale; x < reach && work.tail(x) > LEAST_TAIL; x *= 4) steps.push(4 * x);
    const end = steps[steps.length - 1];
    const edges = Float64Array.from(new Set([0, ...steps, ...this.kinks.filter((x) => x < end)])).sort();
    const terms = Array.from(edges.subarray(1), (to, n) => {
      // The tail jumps at an atom, so it is read from just inside.
      const [low, high] = [edges[n] * (1 + 1e-14), to * (1 - 1e-14)];
      return { from: edges[n], to, at: (x: number) => work.tail(Math.min(high, Math.max(low, x))) };
    });
    this.tails = fitSum(terms, edges, (width) => (TOLERANCE * scale) / width, limit).flat();
    let before = 0;
    this.integrals = this.tails.map((panel) => {
      const sum = integral(panel, before);
      before = valueAt(sum, sum.to);
      return sum;
    });
    this.size = 2 * PANEL_SIZE * this.tails.length;
  }

  /** E[min(work, amount)]. */
  done(amount: number): number {
    return amount <= 0 ? 0 : valueAt(this.integrals[panelAt(this.integrals, amount)], amount);
  }

  /** P(work > amount), without the atoms. */
  continuousTail(amount: number): number {
    let sum = 0;
    for (const { weight, shift, core } of this.time.pieces())
      if (core) sum += weight * (amount > shift ? lawOf(core).tail(amount - shift) : 1);
    return sum;
  }

  /** The kinks on either side of an amount. */
  kinksNear(amount: number): number[] {
    const { kinks } = this;
    const next = firstInteger((n) => n >= kinks.length || kinks[n] > amount);
    return [...kinks.subarray(Math.max(0, next - 1), next + 1)];
  }

  /** Of those who came at this `rate`, the mean number present at `now`. Time is counted in work. */
  present(rate: Panel, now: number): number {
    const [least, most] = [Math.max(0, now - rate.to), now - rate.from];
    if (rate.series.length === 1) return rate.series[0] * (this.done(most) - this.done(least));
    const { tails } = this;
    let sum = 0;
    for (let at = panelAt(tails, least); at < tails.length && tails[at].from < most; at++) {
      const low = Math.max(least, tails[at].from);
      const width = Math.min(most, tails[at].to) - low;
      this.limit.spend(600, "an integral");
      for (let n = 0; n < RULE.nodes.length && width > 0; n++) {
        const age = low + width * RULE.nodes[n];
        sum += width * RULE.weights[n] * valueAt(tails[at], age) * valueAt(rate, now - age);
      }
    }
    return sum;
  }
}
