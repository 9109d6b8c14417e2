/** The stationary distribution of a finite `LevelChain` by GTH elimination, for a queue that may never empty. */

import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { closedClasses } from "../../../numerics/markov/gth.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { LevelChain } from "./chain.js";
import { type LevelShares, mixClosedClasses } from "./ramaswami.js";

export function solveByElimination(chain: LevelChain, limit: WorkLimit): LevelShares {
  const { phases, open, top, falls, boundary } = chain;
  const rises = chain.rises();
  const size = (top + 1) * phases;
  const band = new BandedChain(size, phases + open, Math.max(rises.length, boundary.length) * phases, limit);
  for (let level = 0; level <= top; level++) {
    const here = level * phases;
    if (level > 0) falls.each((from, to, chance) => band.add(here + from, here - phases + to, chance));
    for (const series of level === 0 ? [rises, boundary] : [rises]) {
      for (const [k, moves] of series.entries()) {
        moves.each((from, to, chance) => band.add(here + from, Math.min(top, level + k) * phases + to, chance));
      }
    }
  }
  const start = new Float64Array(size);
  for (const [level, shares] of chain.start.entries()) start.set(shares, level * phases);
  const classes = closedClasses(band, limit, start).map(({ weight, stationary }) => ({
    weight,
    levels: Array.from({ length: top + 1 }, (_, level) =>
      stationary.subarray(level * phases, (level + 1) * phases).fill(0, 0, level > 0 ? open : 0),
    ),
  }));
  return { levels: mixClosedClasses(chain, classes), beyond: 0, relativeError: 1e-10 };
}
