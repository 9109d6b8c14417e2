import { lazyBy } from "../../../numerics/lazy.js";
import { AT_ZERO, type Pmf, type PmfArithmetic, scaled, tails, total } from "../../../numerics/pmf/index.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import { NO_ARRIVALS } from "../class-times.js";
import { type ClassGroup, classesWhere, groupCounts, rateOf, rateOutside, type SingleQueue } from "./queue.js";

/** What one entry of a joint table costs, in multiply-adds. */
const ENTRY = 100;

/** Who is served before a tagged customer, besides the one in service. */
export interface Precedence {
  /** The classes whose earlier arrivals stay in front. */
  readonly earlier: ClassGroup;
  /** The number of arrivals of its own slot that are in front. */
  readonly ahead: Pmf;
  /** The classes whose later arrivals overtake it. */
  readonly later: ClassGroup;
}

/** The arrivals of one slot by class, and the position among them of a customer of the class `tagged`, or of any. */
export class ArrivalCounts {
  /** The law of the number of arrivals that belong to a group of classes. */
  readonly of = lazyBy((group: ClassGroup) => this.countOf(group), String);
  readonly all: Pmf;

  constructor(
    private readonly queue: SingleQueue,
    private readonly arithmetic: PmfArithmetic,
  ) {
    this.all = this.of(classesWhere(queue));
  }

  /** Visits the joint law of the counts of some disjoint groups. */
  forEach(groups: readonly ClassGroup[], visit: (counts: readonly number[], probability: number) => void): void {
    const { arrivals } = this.queue;
    if (arrivals.process === "joint") {
      for (const [i, row] of arrivals.values.entries())
        visit(
          groups.map((group) => total(group.map((c) => row[c]))),
          arrivals.probabilities[i],
        );
      return;
    }
    const counts = groups.map(() => 0);
    const rates = groups.map((group) => rateOf(this.queue, group));
    // With shares the total is split binomially, group after group. Per-class counts are independent.
    const descend = (g: number, probability: number, left?: number): void => {
      if (probability <= this.arithmetic.floor) return;
      if (g === groups.length) {
        visit(counts, probability);
        return;
      }
      if (left !== undefined && g === groups.length - 1) {
        counts[g] = left;
        visit(counts, probability);
        return;
      }
      const law = left === undefined ? this.of(groups[g]) : split(left, rates[g], total(rates.slice(g + 1)));
      this.arithmetic.limit.spend(ENTRY * law.length, "the joint law of the classes");
      for (let k = 0; k < law.length; k++) {
        counts[g] = k;
        descend(g + 1, probability * law[k], left === undefined ? undefined : left - k);
      }
    };
    if (arrivals.process === "per-class") descend(0, 1);
    else for (const [size, probability] of this.of(groups.flat()).entries()) descend(0, probability, size);
  }

  /** For each m, the probability that the tagged customer has one given position in a slot of m arrivals. */
  positions(tagged: number | undefined): Pmf {
    const { queue } = this;
    const rate = this.taggedRate(tagged);
    if (tagged === undefined || queue.arrivals.process === "independent") return scaled(this.all, 1 / queue.rate);
    const groups = [[tagged], classesWhere(queue, (c) => c !== tagged)];
    const positions = new Float64Array(this.of(groups[0]).length + this.of(groups[1]).length);
    this.forEach(groups, ([own, others], probability) => {
      if (own > 0) positions[own + others] += (probability * own) / (own + others) / rate;
    });
    return positions;
  }

  /** The number of its slot in front of the tagged customer, if the arrivals of a slot are in random order. */
  ahead(tagged: number | undefined): Pmf {
    return tails(this.positions(tagged));
  }

  /** The same, if the higher classes of the slot go first. */
  aheadByPriority(tagged: number): Pmf {
    const rate = this.taggedRate(tagged);
    const groups = [classesWhere(this.queue, (c) => c < tagged), [tagged]];
    const [higher, own] = groups.map((group) => this.of(group).length);
    this.arithmetic.limit.hold(higher * own, "the joint law of the classes");
    const rows = Array.from({ length: higher }, () => new Float64Array(own));
    this.forEach(groups, ([above, same], probability) => {
      if (above < higher && same < own) rows[above][same] += probability / rate;
    });
    const ahead = new Float64Array(higher + own);
    for (const [above, row] of rows.entries()) for (const [k, mass] of tails(row).entries()) ahead[above + k] += mass;
    return ahead;
  }

  /** Under `lifo` those behind in the slot go first; by symmetry their number has the law of those in front. */
  precedence(tagged: number | undefined, discipline = this.queue.discipline): Precedence {
    const all = classesWhere(this.queue);
    if (discipline === "lifo") return { earlier: [], ahead: this.ahead(tagged), later: all };
    if (tagged === undefined || !DISCIPLINES[discipline].usesClasses)
      return { earlier: all, ahead: this.ahead(tagged), later: [] };
    return { earlier: all.slice(0, tagged + 1), ahead: this.aheadByPriority(tagged), later: all.slice(0, tagged) };
  }

  private taggedRate(tagged: number | undefined): number {
    const rate = tagged === undefined ? this.queue.rate : this.queue.rates[tagged];
    if (rate === 0) throw new Unsolved(NO_ARRIVALS);
    return rate;
  }

  private countOf(group: ClassGroup): Pmf {
    const { queue, arithmetic } = this;
    if (group.length === 0) return AT_ZERO;
    const count = groupCounts(queue.arrivals, group)
      .map((law) => law.pmf(arithmetic.floor, arithmetic.limit))
      .reduce((a, b) => arithmetic.add(a, b));
    const others = queue.arrivals.process === "independent" ? rateOutside(queue, group) : 0;
    return others === 0 ? count : arithmetic.compound(count, split(1, rateOf(queue, group), others));
  }
}

/** The binomial number of `size` customers that belong to the stream of rate `own` rather than to that of `others`. */
function split(size: number, own: number, others: number): Pmf {
  const law = new Float64Array(size + 1);
  if (others === 0 || own === 0) return law.map((_, k) => Number(k === (others === 0 ? size : 0)));
  return law.map((_, k) => binomialMass(k, size - k, own / (own + others), others / (own + others)));
}
