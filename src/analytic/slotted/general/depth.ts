/** How far into the tails a computation goes: as far as is cheap, and further only for a figure that needs it. */
import { Unsolved, WorkLimit } from "../../../numerics/work-limit.js";

/** From the deepest: the probability that may be left out, and the operations that this is worth. */
export type Ladder = readonly (readonly [depth: number, worth: number])[];

// biome-ignore format: a table
export const USUAL: Ladder = [[1e-22, 6e7], [1e-17, 4e8], [1e-13, Infinity]];
// biome-ignore format: a table
export const DEEP: Ladder = [[1e-120, 3e7], [1e-60, 2e8], [1e-32, 1e9], [1e-24, 1.5e10], [1e-18, 1.5e10]];

/** Relative errors that call for no more depth. The bound on a moment's is by far the more cautious. */
export const GOOD_ENOUGH = { probability: 1e-7, moment: 1e-5 };

/** The deepest result that `compute` reaches, no deeper than `deepest`. It should refuse at once what it cannot afford. */
export function asDeepAsAffordable<T>(
  ladder: Ladder,
  limit: WorkLimit,
  compute: (depth: number, share: WorkLimit) => T,
  deepest = 0,
): T {
  let refusal: unknown;
  for (const [depth, worth] of ladder) {
    if (depth < deepest) continue;
    try {
      return compute(depth, new WorkLimit(worth, limit));
    } catch (error) {
      if (!(error instanceof Unsolved)) throw error;
      refusal = error;
    }
  }
  throw refusal;
}
