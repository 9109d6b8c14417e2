import { lazy } from "../../../numerics/lazy.js";
import { convolve, firstAbove, pmfMoment, tails, total, trim } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { derivedLaw, pmfLaw } from "../../shared/laws.js";
import { inTail } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { LIST_CUT } from "../shared/random-time.js";
import { geometricLaw, headThen } from "../shared/real-laws.js";

const ACCURACY = 1e-8;
/** Tails are followed down to this, well above where their inputs were cut. */
const SMALLEST = 1e-28;
/** A ratio of tails that changes by less than this share of its distance from 1 has converged. */
const RATIO_TOLERANCE = 1e-10;
const NEGLIGIBLE = 1e-17;
/** Multiply-adds that a law may take if it is only wanted for a table. */
const TABLE_WORK = 5e8;

const withError = (value: number): Value => inTail(value, ACCURACY, 0);

type Masses = () => Float64Array;

export function latticeCountLaws(
  wait: Masses,
  gaps: Masses,
  services: Masses,
  limit: WorkLimit,
): Record<"system" | "queue" | "found", () => Law> {
  const delay = lazy(() => convolve(wait(), services(), limit));
  const age = lazy(() => {
    const mean = pmfMoment(gaps());
    return tails(gaps()).map((longer) => longer / mean);
  });
  const law = (stay: Float64Array, first: Float64Array): Law => {
    const count = new CountTails(stay, first, gaps(), services().length, limit);
    const within = (work: number): Law => derivedLaw((figure, _, x) => figure(count.upTo(x, work)));
    return { ...within(Infinity), unrefined: () => within(TABLE_WORK) };
  };
  return { system: () => law(delay(), age()), queue: () => law(wait(), age()), found: () => law(delay(), gaps()) };
}

/** The law with P(X > k) = P(`stay` > `first` + k gaps), listed until its tail is negligible or geometric. */
class CountTails {
  private readonly staying: Float64Array;
  private readonly gap: Float64Array;
  private readonly above: number[] = [];
  /** The law of the time since the arrival in question, from `offset` ticks on. */
  private elapsed: Float64Array;
  private offset = 0;
  private convergedSince = 0;
  private spent = 0;
  private known?: Law;
  private complete?: Law;

  constructor(
    stay: Float64Array,
    first: Float64Array,
    gaps: Float64Array,
    private readonly longestService: number,
    private readonly limit: WorkLimit,
  ) {
    this.staying = tails(stay);
    // Long gaps add least to the tails, so cutting them off is a relative error.
    this.gap = trim(gaps, NEGLIGIBLE);
    this.elapsed = trim(first, NEGLIGIBLE);
  }

  /** A law that is exact up to `x`, if that takes at most `work` operations. */
  upTo(x: number, work: number): Law {
    while (!this.complete && this.above.length <= x) {
      if (this.spent > work) throw new Unsolved("the law is too long to list");
      this.advance();
    }
    if (this.complete) return this.complete;
    this.known ??= pmfLaw([...this.masses(), this.above.at(-1) ?? 1], { relativeError: ACCURACY });
    return this.known;
  }

  private masses(): Float64Array {
    return Float64Array.from(this.above, (tail, k) => Math.max(0, (this.above[k - 1] ?? 1) - tail));
  }

  private advance(): void {
    const { above, staying, elapsed, offset, gap, limit } = this;
    const terms = new Float64Array(Math.max(1, Math.min(elapsed.length, staying.length - offset)));
    for (let i = 0; i < terms.length; i++) terms[i] = elapsed[i] * (staying[offset + i] ?? 0);
    const tail = total(terms);
    const skipped = firstAbove(elapsed, LIST_CUT * tail);
    limit.spend(30 * terms.length + 200, "listing the queue's law");
    this.elapsed = convolve(elapsed.subarray(skipped, trim(terms, NEGLIGIBLE * tail).length), gap, limit);
    this.offset += skipped;
    this.spent += terms.length * gap.length;
    this.known = undefined;

    const k = above.push(tail) - 1;
    const ratioAt = (n: number): number => above[n] / above[n - 1];
    const ratio = ratioAt(k);
    if (!(Math.abs(ratio / ratioAt(this.convergedSince) - 1) < RATIO_TOLERANCE * (1 - ratio) + 2e-14))
      this.convergedSince = k;
    if (tail < SMALLEST)
      this.complete = pmfLaw(this.masses(), { relativeError: ACCURACY, absoluteError: tail > 0 ? SMALLEST : 0 });
    else if (k >= 16 + 1.5 * this.convergedSince && k * pmfMoment(gap) > 2 * this.longestService && ratio < 1)
      this.complete = headThen(this.masses(), tail, geometricLaw(k + 1, -Math.log(ratio), withError), ACCURACY);
  }
}
