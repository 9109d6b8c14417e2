/** The service times of the customers whom a selector by work picks out, class by class. */
import { LOWEST } from "../../../distributions/continuous/density-table.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { WorkCondition } from "../../../scenario/measures/measure.js";
import { workRange } from "../../../scenario/measures/work-selector.js";
import { type Part, partMean } from "../shared/expectation.js";
import { lawOf, type RandomTime } from "../shared/random-time.js";

/** Customers who are served at `rate`. Without `index` they are those of all classes. */
export interface Served {
  readonly index?: number;
  readonly rate: number;
  readonly service: RandomTime;
}

export interface Selected extends Served {
  /** Their share of all who are selected. */
  readonly share: number;
  /** The law of their service time. */
  readonly parts: readonly Part[];
}

/** The error allowed in the probability of a selection, as its integrals give it. */
const ACCURACY = 1e-8;

/**
 * With `needsWork`, customers with no work are left out. For one size that no class has or comes near, the classes keep
 * their shares of all customers if they are `alike`, so that those shares do not matter.
 */
export function selectedAmong(
  served: readonly Served[],
  condition: WorkCondition,
  { needsWork, alike }: { needsWork: boolean; alike: boolean },
  limit: WorkLimit,
): Selected[] {
  const found = served.map(({ service }) => partsIn(service, condition, needsWork, limit));
  const weightOf = (parts: readonly Part[][]): number[] =>
    parts.map((own, n) => served[n].rate * total(own.map(({ weight }) => weight)));
  const normalised = (parts: readonly Part[][]): Selected[] => {
    const weights = weightOf(parts);
    return served.flatMap((one, n) => {
      if (!(weights[n] > 0)) return [];
      const scaled = parts[n].map((part) => ({ ...part, weight: (part.weight * one.rate) / weights[n] }));
      return { ...one, share: weights[n] / total(weights), parts: scaled };
    });
  };
  const flow = total(weightOf(found));
  if (condition.relation !== "=") {
    // Lists of atoms and tables of densities end somewhere, so a selection from far out is held against the tail itself.
    const { from } = workRange(condition);
    const beyond = from > 0 ? total(served.map(({ rate, service }) => rate * service.work.tail(from))) : flow;
    if (flow > 1e-280 && Math.abs(flow - beyond) <= ACCURACY * flow) return normalised(found);
    throw new Unsolved("too few customers have such work to resolve their share");
  }
  if (flow > 0) return normalised(found);

  // Where no class has the size as an atom, each has it in proportion to its density there.
  const timeOf = ({ speed }: RandomTime): number => condition.size / speed;
  const atSize = (weight: (service: RandomTime) => number): Part[][] =>
    served.map(({ service }) => [{ weight: weight(service), shift: timeOf(service) }]);
  if (alike || served.length === 1) return normalised(atSize(() => 1));
  const byDensity = atSize((service) => densityAt(service, timeOf(service)));
  const density = total(weightOf(byDensity));
  if (density > 0 && density < Infinity) return normalised(byDensity);
  throw new Unsolved("the class of a customer with this work is unknown; name one beside the selector");
}

/** Their weights add up to the probability of the selection. */
function partsIn(service: RandomTime, condition: WorkCondition, needsWork: boolean, limit: WorkLimit): Part[] {
  const range = workRange(condition, 1 / service.speed);
  const [from, to] = [needsWork ? Math.max(0, range.from) : range.from, range.to];
  return service.pieces().flatMap((piece): Part[] => {
    if (!piece.core) return piece.shift > from && piece.shift <= to ? [piece] : [];
    if (condition.relation === "=") return [];
    const probability = partMean({ ...piece, within: { from, to, probability: 1 } }, () => 1, limit);
    return probability > 0 ? [{ ...piece, weight: piece.weight * probability, within: { from, to, probability } }] : [];
  });
}

function densityAt(service: RandomTime, time: number): number {
  const densities = service.pieces().map(({ weight, shift, core }) => {
    if (!core || time < shift || time - shift > lawOf(core).max) return 0;
    return weight * lawOf(core).density(Math.max(time - shift, LOWEST));
  });
  return total(densities);
}
