/**
 * The stationary distribution of an M/G/1-type Markov chain (Neuts 1989), by the matrix-analytic method. A
 * quasi-birth-and-death process (QBD) is the case with steps of one level each way. The chain may also fall by several
 * levels in a step, be periodic, and have several closed classes.
 *
 * The ladder heights, or G matrix, reduce the chain to its boundary states. Ramaswami's recursion gives the rest.
 */

import { NEGLIGIBLE } from "../convergence.js";
import { addRows, vectorTimes } from "../matrix.js";
import { mixPairs, total } from "../pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../work-limit.js";
import { type BoundaryLevels, boundaryClasses } from "./boundary-levels.js";
import { finiteSequence, firstTerms, isGeometric, type TailedSequence } from "./geometric-tail.js";
import { type LadderHeights, ladderHeights, type PhaseWalk } from "./ladder-heights.js";

const WHAT = "listing the levels of an M/G/1-type chain";
/** The relative error within which the last levels must follow one ratio to be continued by it. */
const TAIL_TOLERANCE = 1e-11;

/** The boundary states are numbered first. The levels that move by the steps of the walk follow, phase by phase. */
export interface Mg1TypeChain extends PhaseWalk {
  readonly boundary: BoundaryLevels;
}

/**
 * The long-run probability of each state, with one level as the period of the tail. Where there is no geometric tail,
 * at most `cutOff` is left out. Throws `Unsolved` if the chain is unstable or too large.
 */
export function stationaryLevels(chain: Mg1TypeChain, cutOff: number, limit: WorkLimit): TailedSequence {
  const { size } = chain.boundary;
  const ladder = ladderHeights(chain, Math.min(cutOff, NEGLIGIBLE), limit);
  const classes = boundaryClasses(chain.boundary, ladder, limit);
  const slots = (masses: Float64Array): number => 1 + massAbove(masses.subarray(size), ladder);
  const start = mixPairs(classes.map(([masses, weight]) => [masses, weight / slots(masses)]));
  return listLevels(ladder, start, size, cutOff, limit);
}

/** The mean number of steps spent in the levels that these inflows enter, and above them. */
function massAbove(inflows: Float64Array, { passageTimes }: LadderHeights): number {
  let mass = 0;
  for (let at = 0; at < inflows.length; at++) mass += inflows[at] * passageTimes[at % passageTimes.length];
  return mass;
}

/**
 * One step of the recursion of Ramaswami (1988), which never subtracts. It turns the flow into the level that begins
 * at entry `at` into the mass of that level, and adds the flows from there to the higher levels.
 */
export function ramaswamiStep(ladder: LadderHeights, masses: Float64Array, at: number, limit: WorkLimit): void {
  const phases = ladder.visits.rows;
  masses.set(vectorTimes(masses.subarray(at, at + phases), ladder.visits), at);
  limit.spend(addRows(masses, at + phases, masses, at, ladder.rises, 0, phases) + phases ** 2 + 2 * ARRAY_COST, WHAT);
}

/** Continues the `size` boundary states until the remaining mass is negligible or geometric. */
function listLevels(
  ladder: LadderHeights,
  start: Float64Array,
  size: number,
  cutOff: number,
  limit: WorkLimit,
): TailedSequence {
  const { rows: phases, columns: reach } = ladder.rises;
  let masses = start;
  for (let at = size, added = 8; ; added = Math.ceil((at - size) / phases / 4) + 8) {
    const end = at + added * phases;
    masses = firstTerms(finiteSequence(masses), Math.max(masses.length, end + reach), limit);
    for (; at < end; at += phases) ramaswamiStep(ladder, masses, at, limit);
    const head = masses.subarray(0, end);
    const remaining = massAbove(masses.subarray(end), ladder);
    if (remaining <= cutOff) return { head, period: phases, ratio: 0 };
    const levels = { head, period: phases, ratio: remaining / (remaining + total(head.subarray(-phases))) };
    // Once all the levels that can still rise into later ones are geometric, so are the later ones.
    const window = Math.max(reach / phases, added);
    const isPastBoundary = end >= start.length && end - (window + 1) * phases >= size;
    if (isPastBoundary && isGeometric(levels, window, () => TAIL_TOLERANCE)) return levels;
  }
}
