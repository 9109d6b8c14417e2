/** The distribution of the level of an M/G/1-type chain plus a count that depends on its phase. */

import { type Matrix, row } from "../matrix.js";
import { firstAbove, shiftPmf, tails, trim } from "../pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../work-limit.js";
import type { GeometricTail, TailedSequence } from "./geometric-tail.js";

const WHAT = "reading the levels of an M/G/1-type chain";

export interface LevelSum extends GeometricTail {
  /** P(sum > x), for an integer x. */
  tail(x: number): number;
  mass(x: number): number;
}

/** `levels` has one period for each level. The function returned takes the pmf of the count in each phase, as rows. */
export function levelSums(levels: TailedSequence, limit: WorkLimit): (counts: Matrix) => LevelSum {
  const { head: masses, ratio } = levels;
  const phases = levels.period | 0;
  const last = masses.length / phases - 1;
  // Entry (level + 1) × phases + phase is the mass above that level in that phase, from level -1 on.
  const above = new Float64Array(masses.length + phases);
  for (let at = above.length - 1; at >= 0; at--)
    above[at] = at < masses.length ? masses[at] + above[at + phases] : (masses[at - phases] * ratio) / (1 - ratio);
  const lowest = Math.floor(firstAbove(masses) / phases);
  const highest = Math.floor((trim(masses).length - 1) / phases);

  return (counts) => {
    const { columns, data } = counts;
    const from = last + columns;
    limit.spend(20 * data.length + 10 * ARRAY_COST * phases, WHAT);
    // These sums stand in for the counts that would be added to a level below those listed, or above them.
    const byPhase = Array.from({ length: phases }, (_, phase) => {
      const pmf = row(counts, phase);
      // Entry n holds the masses below n, each times `ratio` to the power of its distance.
      const discounted = new Float64Array(columns + 1);
      for (let n = 0; n < columns; n++) discounted[n + 1] = ratio * (discounted[n] + pmf[n]);
      return { fewest: firstAbove(pmf), atLeast: tails(shiftPmf(pmf, 1)), discounted };
    });
    /** `entries` is indexed by level and phase, and begins `skipped` entries before level 0. */
    const convolved = (entries: Float64Array, skipped: number): ((x: number) => number) => {
      const known = new Map<number, number>();
      const compute = (x: number): number => {
        let [sum, work] = [0, 700];
        for (let phase = 0; phase < phases; phase++) {
          const { fewest, atLeast, discounted } = byPhase[phase];
          const [least, most] = [Math.max(fewest, x - highest), Math.min(columns - 1, x - lowest)];
          // Indices that are known to be integers make this loop much faster.
          const end = (phase * columns + most) | 0;
          let at = (skipped + (x - least) * phases + phase) | 0;
          for (let n = (phase * columns + least) | 0; n <= end; n++, at -= phases) sum += data[n] * entries[at];
          if (x > last) sum += discounted[x - last] * entries[skipped + last * phases + phase];
          if (skipped > 0) sum += atLeast[Math.max(0, most + 1)] * entries[phase];
          work += 2 * Math.max(0, most - least) + 20;
        }
        limit.spend(work, WHAT);
        limit.hold(50 * known.size, WHAT);
        known.set(x, sum);
        return sum;
      };
      const listed = (x: number): number => known.get(x) ?? compute(x);
      return (x) => (x <= from ? listed(x) : listed(from) * ratio ** (x - from));
    };
    return { from, ratio, tail: convolved(above, phases), mass: convolved(masses, 0) };
  };
}
