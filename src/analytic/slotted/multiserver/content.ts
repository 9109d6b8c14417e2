/** The level of a walk plus a number of arrivals that depends on its phase. */

import { type Matrix, row } from "../../../numerics/matrix.js";
import { trim } from "../../../numerics/pmf/index.js";
import type { GeometricTail } from "../../../numerics/structured/geometric-tail.js";
import type { Levels } from "../../../numerics/structured/levels.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";

const WHAT = "reading the queue's law";

export interface Content extends GeometricTail {
  /** P(content > x), for whole x >= 0. */
  tail(x: number): number;
  mass(x: number): number;
}

/** For a series of columns that gives the arrivals from each phase, the content that they bring the level to. */
export function contentsOf(levels: Levels, limit: WorkLimit): (arrivals: Matrix) => Content {
  const { phases, masses, last, ratio } = levels;
  // Entry (level + 1) × phases + phase, from level -1 on.
  const above = new Float64Array(masses.length + phases);
  for (let at = above.length - 1; at >= 0; at--)
    above[at] = at < masses.length ? masses[at] + above[at + phases] : (masses[at - phases] * ratio) / (1 - ratio);
  const lowest = Math.floor(masses.findIndex((mass) => mass > 0) / phases);
  const highest = Math.floor((trim(masses).length - 1) / phases);

  return (arrivals) => {
    const { columns, data } = arrivals;
    const from = last + columns;
    limit.spend(20 * data.length + 10 * ARRAY_COST * phases, WHAT);
    const byPhase = Array.from({ length: phases }, (_, phase) => summariesOf(row(arrivals, phase), ratio));
    /** `entries` is by level and phase, from `skipped` entries before level 0. */
    const convolved = (entries: Float64Array, skipped: number): ((x: number) => number) => {
      const known = new Map<number, number>();
      const compute = (x: number): number => {
        let [sum, work] = [0, 700];
        for (let phase = 0; phase < phases; phase++) {
          const { fewest, more, discounted } = byPhase[phase];
          const [least, most] = [Math.max(fewest, x - highest), Math.min(columns - 1, x - lowest)];
          sum += backwardDot(
            row(arrivals, phase),
            least,
            most,
            entries,
            skipped + (x - least) * phases + phase,
            phases,
          );
          if (x > last) sum += discounted[x - last] * entries[skipped + last * phases + phase];
          if (skipped > 0) sum += more[Math.max(0, most + 1)] * entries[phase];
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

/** The sum of `counts[n]`, from `least` to `most`, times the entries from `at` down, `stride` apart. */
function backwardDot(
  counts: Float64Array,
  least: number,
  most: number,
  entries: Float64Array,
  at: number,
  stride: number,
): number {
  let sum = 0;
  const last = most | 0;
  const step = stride | 0;
  for (let n = least | 0, place = at | 0; n <= last; n++, place -= step) sum += counts[n] * entries[place];
  return sum;
}

/** What serves for the counts that would need a level below those listed, or above them. */
interface Summaries {
  /** The first count with any mass. */
  readonly fewest: number;
  /** Entry n: the mass from n on. */
  readonly more: Float64Array;
  /** Entry n: the masses below n, each times `ratio` to the power of its distance. */
  readonly discounted: Float64Array;
}

function summariesOf(counts: Float64Array, ratio: number): Summaries {
  const [more, discounted] = [0, 1].map(() => new Float64Array(counts.length + 1));
  for (let n = counts.length - 1; n >= 0; n--) more[n] = more[n + 1] + counts[n];
  for (let n = 0; n < counts.length; n++) discounted[n + 1] = ratio * (discounted[n] + counts[n]);
  return {
    fewest: Math.max(
      0,
      counts.findIndex((mass) => mass > 0),
    ),
    more,
    discounted,
  };
}
