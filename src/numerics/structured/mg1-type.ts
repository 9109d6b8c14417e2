/**
 * The stationary distribution of an M/G/1-type Markov chain (Neuts 1989), by the matrix-analytic method. A
 * quasi-birth-and-death process (QBD) is the case with steps of one level each way. The chain may also fall by several
 * levels in a step, be periodic, and have several closed classes.
 *
 * The ladder heights, or G matrix, reduce the chain to its boundary states. Ramaswami's recursion gives the rest.
 */

import { NEGLIGIBLE } from "../convergence.js";
import { addRows, vectorTimes } from "../matrix.js";
import { mix, total } from "../pmf/index.js";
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
  const start = mix(
    classes.map(({ masses }) => masses),
    classes.map(({ weight, masses }) => weight / (1 + massAbove(masses.subarray(size), ladder))),
  );
  return ramaswami(ladder, start, size, cutOff, limit);
}

/** The mean number of steps spent in the levels that these inflows enter, and above them. */
function massAbove(inflows: Float64Array, { passageTimes }: LadderHeights): number {
  let mass = 0;
  for (let at = 0; at < inflows.length; at++) mass += inflows[at] * passageTimes[at % passageTimes.length];
  return mass;
}

/**
 * The recursion of Ramaswami (1988), which never subtracts. The first `known` entries of `start` are final; the others
 * are the inflows into the levels that follow. It ends when the remaining share of the mass is at most `cutOff`, or is
 * geometric with a period of `periodLevels` levels.
 */
export function ramaswami(
  ladder: LadderHeights,
  start: Float64Array,
  known: number,
  cutOff: number,
  limit: WorkLimit,
  periodLevels = 1,
): TailedSequence {
  const { rises, visits } = ladder;
  const phases = visits.rows;
  const period = periodLevels * phases;
  const negligible = cutOff * (total(start.subarray(0, known)) + massAbove(start.subarray(known), ladder));
  let masses = start;
  for (let at = known, periods = 8; ; periods = Math.ceil((at - known) / period / 4) + 8) {
    const end = at + periods * period;
    masses = firstTerms(finiteSequence(masses), Math.max(masses.length, end + rises.columns), limit);
    limit.spend(masses.length + periods * periodLevels * (phases ** 2 + 2 * ARRAY_COST), WHAT);
    for (; at < end; at += phases) {
      masses.set(vectorTimes(masses.subarray(at, at + phases), visits), at);
      limit.spend(addRows(masses, at + phases, masses, at, rises, 0, phases), WHAT);
    }
    const head = masses.subarray(0, end);
    const remaining = massAbove(masses.subarray(end), ladder);
    if (remaining <= negligible) return { head, period, ratio: 0 };
    const levels = { head, period, ratio: remaining / (remaining + total(head.subarray(-period))) };
    // Once all the levels that can still rise into later ones are geometric, so are the later ones.
    const window = Math.max(Math.ceil(rises.columns / period), periods);
    const isFree = end >= start.length && end - (window + 1) * period >= known;
    if (isFree && isGeometric(levels, window, () => TAIL_TOLERANCE)) return levels;
  }
}
