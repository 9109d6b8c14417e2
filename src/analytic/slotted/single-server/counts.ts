import { distribution } from "../../../distributions/index.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { AT_ZERO, type Pmf, type PmfArithmetic, scaled, tails, total } from "../../../numerics/pmf/index.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { type ClassGroup, classesWhere, rateOf, type SingleQueue } from "./queue.js";

/** What one entry of a joint table costs, in multiply-adds. */
const ENTRY = 100;

/** The arrivals of one slot, by class, and the place of a tagged customer among them. */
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
    // Shares split a total binomially, group after group; counts of their own are simply independent.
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

  /** For each m, the chance that a tagged customer has one given place in a shuffled slot of m arrivals. */
  places(tagged: number | undefined): Pmf {
    const { queue } = this;
    const rate = this.taggedRate(tagged);
    if (tagged === undefined || queue.arrivals.process === "independent") return scaled(this.all, 1 / queue.rate);
    const groups = [[tagged], classesWhere(queue, (c) => c !== tagged)];
    const places = new Float64Array(this.of(groups[0]).length + this.of(groups[1]).length);
    this.forEach(groups, ([own, others], probability) => {
      if (own > 0) places[own + others] += (probability * own) / (own + others) / rate;
    });
    return places;
  }

  /** Those of its slot in front of a tagged customer (of any class, if none is given) after the shuffle. */
  ahead(tagged: number | undefined): Pmf {
    return tails(this.places(tagged));
  }

  /** Those of its slot in front of a tagged customer once the higher classes have gone first. */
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

  private taggedRate(tagged: number | undefined): number {
    const rate = tagged === undefined ? this.queue.rate : this.queue.rates[tagged];
    if (rate === 0) throw new Unsolved("no customer of this class ever arrives");
    return rate;
  }

  private countOf(group: ClassGroup): Pmf {
    const { queue, arithmetic } = this;
    const { arrivals } = queue;
    if (group.length === 0) return AT_ZERO;
    switch (arrivals.process) {
      case "independent": {
        const count = distribution(arrivals.count).pmf(arithmetic.floor, arithmetic.limit);
        const others = rateOf(
          queue,
          classesWhere(queue, (c) => !group.includes(c)),
        );
        return others === 0 ? count : arithmetic.compound(count, split(1, rateOf(queue, group), others));
      }
      case "per-class":
        return group.reduce(
          (sum, c) => arithmetic.add(sum, distribution(arrivals.counts[c]).pmf(arithmetic.floor, arithmetic.limit)),
          AT_ZERO,
        );
      case "joint": {
        const sizes = arrivals.values.map((row) => total(group.map((c) => row[c])));
        const length = 1 + sizes.reduce((a, b) => Math.max(a, b));
        arithmetic.limit.hold(length, "the arrivals of a slot");
        const count = new Float64Array(length);
        for (const [i, size] of sizes.entries()) count[size] += arrivals.probabilities[i];
        return count;
      }
    }
  }
}

/** How many of `size` customers fall to the rate `own` rather than to `others`. */
function split(size: number, own: number, others: number): Pmf {
  const law = new Float64Array(size + 1);
  if (others === 0 || own === 0) return law.map((_, k) => Number(k === (others === 0 ? size : 0)));
  return law.map((_, k) => binomialMass(k, size - k, own / (own + others), others / (own + others)));
}
