/** The position of a customer among the arrivals of its slot, and how many of those are accepted. */
import { distribution } from "../../../distributions/index.js";
import { convolve, cumulative, tails, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SlottedArrivals } from "../../../scenario/model/model.js";
import { countsByPhase } from "../arrivals/source.js";
import type { SlotMarginals } from "./marginals.js";
import type { SolvedChain } from "./steady-state.js";

/** The customers whom a measure counts: those of one class, or all. */
export interface MarkedArrivals {
  /** By the number of arrivals in a slot: the probability that any one of them is marked. */
  readonly shares: Float64Array;
  /** `[source phase][j]`: the mean number of marked arrivals that have j of their own slot in front of them. */
  readonly places: readonly Float64Array[];
}

/** `ownClass` is given only where the arrival process itself determines the classes. */
export function markedArrivals(
  { source, tolerance }: SolvedChain,
  arrivals: SlottedArrivals,
  ownClass: number | undefined,
  limit: WorkLimit,
): MarkedArrivals {
  const shares = new Float64Array(source.moves.length).fill(1);
  if (ownClass !== undefined) {
    const byClass = customersByTotal(arrivals, shares.length, tolerance, limit);
    for (let count = 1; count < shares.length; count++) {
      const all = total(byClass.map((customers) => customers[count] ?? 0));
      shares[count] = all > 0 ? (byClass[ownClass][count] ?? 0) / all : 0;
    }
  }
  return {
    shares,
    places: countsByPhase(source).map((counts) => tails(counts.map((chance, count) => chance * shares[count]))),
  };
}

/** `[class][k]`: the mean count of the class, in the slots that bring k customers in all. */
function customersByTotal(
  arrivals: SlottedArrivals,
  maxCount: number,
  tolerance: number,
  limit: WorkLimit,
): Float64Array[] {
  if (arrivals.process === "joint") {
    const customers = arrivals.values[0].map(() => new Float64Array(maxCount));
    for (const [row, counts] of arrivals.values.entries()) {
      const all = total(counts);
      if (all < maxCount)
        for (const [own, count] of counts.entries()) customers[own][all] += count * arrivals.probabilities[row];
    }
    return customers;
  }
  const counts = arrivals.process === "per-class" ? arrivals.counts : [];
  const pmfs = counts.map((count) => distribution(count).pmf(tolerance ** 2, limit));
  return pmfs.map((own, index) =>
    pmfs.reduce(
      (sum, other, n) => (n === index ? sum : convolve(sum, other, limit, maxCount)),
      own.map((mass, count) => mass * count),
    ),
  );
}

/** Marked customers per slot. The rejected are summed directly, since offered less accepted would lose digits. */
export function admissionRates(
  { capacity, source }: SolvedChain,
  { seenByArrivals }: SlotMarginals,
  { places }: MarkedArrivals,
): { accepted: number; rejected: number } {
  let [accepted, rejected] = [0, 0];
  for (const [phase, marked] of places.entries()) {
    const further = tails(marked);
    const upTo = cumulative(marked);
    for (let queue = Math.min(capacity, seenByArrivals.length / source.phases - 1); queue >= 0; queue--) {
      const last = Math.min(capacity - queue, marked.length) - 1;
      const share = seenByArrivals[queue * source.phases + phase];
      accepted += last < 0 ? 0 : share * upTo[last];
      rejected += share * (last < 0 ? upTo[upTo.length - 1] : further[last]);
    }
  }
  return { accepted, rejected };
}
