/** Several phase-type times that run side by side, such as services or sessions, counted by phase. */
import { StateWeights, type Weighted } from "../../../numerics/markov/state-space.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import { ABSORBED, type PhaseTable } from "./phases.js";

/** How many of the times are in each phase of a table. Immutable. */
export class PhaseCounts {
  /** The number of times in progress. */
  readonly total: number = 0;
  /** The number of customers that they hold. */
  readonly customers: number = 0;
  private cachedKey = "";

  /** `counts` lists the occupied phases in ascending order. */
  constructor(
    private readonly table: PhaseTable,
    readonly counts: readonly (readonly [phase: number, count: number])[] = [],
  ) {
    for (const entry of counts) {
      this.total += entry[1];
      this.customers += entry[1] * table.sizes[entry[0]];
    }
  }

  get key(): string {
    this.cachedKey ||= this.counts.reduce((key, [phase, count]) => `${key}${phase}:${count} `, "");
    return this.cachedKey;
  }

  /** With `more` times in `phase`, or fewer if that is negative. Absorbed times are not counted. */
  plus(phase: number, more = 1): PhaseCounts {
    if (phase === ABSORBED || more === 0) return this;
    const counts = this.counts.slice();
    const at = counts.findLastIndex((entry) => entry[0] < phase) + 1;
    const present = counts[at]?.[0] === phase ? counts.splice(at, 1)[0][1] : 0;
    if (present + more > 0) counts.splice(at, 0, [phase, present + more]);
    return new PhaseCounts(this.table, counts);
  }

  /** The distribution of the counts one slot later. */
  afterSlot(): Weighted<PhaseCounts>[] {
    let law: Weighted<PhaseCounts>[] = [[new PhaseCounts(this.table), 1]];
    for (const [phase, count] of this.counts) {
      const { stays, leaves, next } = this.table.phases[phase];
      if (stays === 0) {
        law = law.map(([others, chance]) => [others.plus(next, count), chance]);
        continue;
      }
      const wider = countWeights();
      for (let leaving = 0; leaving <= count; leaving++) {
        const split = binomialMass(leaving, count - leaving, leaves, stays);
        for (const [others, chance] of law)
          wider.add(others.plus(next, leaving).plus(phase, count - leaving), chance * split);
      }
      law = wider.list();
    }
    return law;
  }
}

export function countWeights(): StateWeights<PhaseCounts> {
  return new StateWeights(({ key }) => key);
}

/** The distribution of the counts after one more time has begun, in a phase drawn from `initial`. */
export function withOneMore(
  law: readonly Weighted<PhaseCounts>[],
  initial: readonly Weighted<number>[],
): Weighted<PhaseCounts>[] {
  const wider = countWeights();
  for (const [counts, chance] of law) {
    for (const [phase, entering] of initial) wider.add(counts.plus(phase), chance * entering);
  }
  return wider.list();
}

/** The number of ways to spread `total` times over so many phases. */
export function numberOfCounts(total: number, phases: number): number {
  let ways = 1;
  const [few, many] = [Math.min(total, phases - 1), Math.max(total, phases - 1)];
  for (let n = 1; n <= few && ways < Infinity; n++) ways = (ways * (many + n)) / n;
  return Math.round(ways);
}

/** All those ways, over the first `phases` of the table. Moving times to lower phases always gives an earlier one. */
export function* allCounts(table: PhaseTable, total: number, phases = table.phases.length): Generator<PhaseCounts> {
  if (total === 0) yield new PhaseCounts(table);
  for (let highest = 0; total > 0 && highest < phases; highest++) {
    for (let there = highest === 0 ? total : 1; there <= total; there++) {
      for (const rest of allCounts(table, total - there, highest)) yield rest.plus(highest, there);
    }
  }
}
