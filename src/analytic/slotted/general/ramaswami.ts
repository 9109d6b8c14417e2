/** The stationary distribution of a `LevelChain`, from level 0 upwards, by the recursion of Ramaswami (1988). */

import { flush } from "../../../numerics/convergence.js";
import { closedClasses } from "../../../numerics/markov/gth.js";
import { entryCount, SPARSE_COST, SparseMatrix } from "../../../numerics/markov/sparse.js";
import { addScaled, dot, fromRows, vectorTimes } from "../../../numerics/matrix.js";
import { scaled, total } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, DOUBLE_LIMIT, OverWorkLimit, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { LevelChain } from "./chain.js";
import { type CensoredLevels, censoredLevels, firstPassageDown } from "./level-reduction.js";

const WHAT = "listing the states of its Markov chain";
/** Unnormalised probabilities are scaled back when they pass this. */
const HUGE = 1e10;
/** The first level at which the rate of decay is measured. */
const FIRST_MARK = 64;
/** Where level 0 is this much rarer than the rest, low levels may have been rounded to 0. They held less than `UNDERFLOW`. */
const VAST = 1e100;
const UNDERFLOW = 1e-130;

export interface LevelShares {
  /** `[level][phase]`: the moves made from there, per slot. Above level 0 the open phases have none. */
  readonly levels: Float64Array[];
  /** A bound on the share of time at higher levels. */
  readonly beyond: number;
  readonly relativeError: number;
  /** A bound on the mass that is misplaced among the levels listed. */
  readonly absoluteError?: number;
}

/** If the distribution `decays` with the level, levels are listed until at most `tolerance` lies above them. */
export function solveByReduction(chain: LevelChain, tolerance: number, decays: boolean, limit: WorkLimit): LevelShares {
  const states = (chain.top + 1) * chain.phases;
  if (!decays && chain.top > levelsInReach(chain, limit))
    throw new OverWorkLimit(`its Markov chain has ${states} states, too many for the solver's work limit`);
  const at = censoredLevels(chain, tolerance * 1e-3, limit);
  const returns = firstPassageDown(chain, chain.boundary, chain.open, 0, 0, at, limit);
  const entering = chain.start.map((shares) => SparseMatrix.fromDense(fromRows([shares])));
  const start = firstPassageDown(chain, entering, 1, 0, 0, at, limit).data;
  const classes = closedClasses(returns, limit, start).map(({ weight, stationary }) => ({
    weight,
    ...listLevels(chain, stationary, at, decays ? tolerance : 0, limit),
  }));
  const levels = mixClosedClasses(chain, classes);
  return {
    levels,
    beyond: Math.max(...classes.map(({ beyond }) => beyond)),
    relativeError: 1e-10 + 1e-14 * levels.length,
    absoluteError: total(levels[0]) < 1 / VAST ? UNDERFLOW : 0,
  };
}

/** The work of listing one level, while so many higher ones have mass on its way to them. */
function levelCost({ phases, open, rises }: LevelChain, pending: number): number {
  return pending * ((phases + open) * (open / 2 + 2) + 150) + SPARSE_COST * entryCount(rises()) + 10 * ARRAY_COST;
}

function levelsInReach(chain: LevelChain, limit: WorkLimit): number {
  return Math.min(limit.remaining / levelCost(chain, chain.rises().length), DOUBLE_LIMIT / (2 * (chain.phases + 30)));
}

/** The slots that the moves counted in `levels` take. */
function slotsOf({ boundarySlots, open }: LevelChain, levels: readonly Float64Array[]): number {
  return dot(boundarySlots, levels[0]) + total(levels.map((level) => total(level.subarray(open))));
}

/** Scales each closed class to one slot, and adds them up by the probability of ending in each. */
export function mixClosedClasses(
  chain: LevelChain,
  classes: readonly { weight: number; levels: Float64Array[] }[],
): Float64Array[] {
  const sum: Float64Array[] = [];
  for (const { weight, levels } of classes) {
    const scale = weight / slotsOf(chain, levels);
    if (!(scale > 0 && scale < Infinity))
      throw new Unsolved("the probabilities of its Markov chain overflow or underflow");
    for (const [level, shares] of levels.entries()) {
      if (level < sum.length) addScaled(sum[level], shares, scale);
      else sum.push(scaled(shares, scale));
    }
  }
  return sum;
}

function listLevels(
  chain: LevelChain,
  boundary: Float64Array,
  at: CensoredLevels,
  cutOff: number,
  limit: WorkLimit,
): { levels: Float64Array[]; beyond: number } {
  const { phases, top } = chain;
  const rises = chain.rises();
  const levels: Float64Array[] = [];
  // `pending[k]`: what the levels so far send straight to the kth next one.
  const pending = Array.from({ length: Math.max(chain.boundary.length, rises.length) }, () => new Float64Array(phases));
  for (const [level, moves] of chain.boundary.entries()) moves.addVectorTimes(boundary, pending[level]);
  const marks: number[] = [];
  let [mass, longestStay, firstLive] = [1, 1, 0];
  for (let level = 0; ; level++) {
    limit.hold(2 * (level + pending.length) * (phases + 30), WHAT);
    limit.spend(levelCost(chain, pending.length), WHAT);
    const { shares, inflow } = visit(chain, level, pending, at);
    if (level === 0) shares.set(boundary);
    levels.push(shares);
    const spent = pending.shift() as Float64Array<ArrayBuffer>;
    if (pending.length < rises.length) pending.push(spent.fill(0));
    if (level === top) return { levels, beyond: 0 };
    for (let k = 1; k < rises.length; k++) rises[k].addVectorTimes(shares, pending[Math.min(k, top - level) - 1]);
    const here = total(shares);
    mass += here;
    if (inflow > 0) longestStay = Math.max(longestStay, here / inflow);
    const coming = total(pending.map((flow, k) => (k + 1) * total(flow)));
    // The shares decay geometrically, by more than a factor e over as many levels as lie below.
    const beyond = coming === 0 ? 0 : ((here + coming * longestStay) * (level + 1)) / mass;
    if (beyond <= cutOff) return { levels, beyond };
    if (cutOff > 0 && level === FIRST_MARK << marks.length) {
      marks.push(here / mass);
      refuseIfTooLong(chain, marks, cutOff, limit);
    }
    if (here > HUGE) {
      for (const vector of [...levels.slice(firstLive), ...pending]) {
        vector.set(scaled(vector, 1 / here));
        flush(vector);
      }
      while (total(levels[firstLive]) === 0) firstLive++;
      mass /= here;
    }
  }
}

/** The visits to one level, from what the lower ones send to it and past it. */
function visit(
  { open, falls, top }: LevelChain,
  level: number,
  pending: readonly Float64Array[],
  at: CensoredLevels,
): { shares: Float64Array; inflow: number } {
  let [falling, spare] = [new Float64Array(open), new Float64Array(open)];
  for (let k = Math.min(pending.length - 1, top - level); k >= 1; k--) {
    const { g, firstOpen } = at(level + k);
    vectorTimes(pending[k], firstOpen, vectorTimes(falling, g, spare.fill(0)));
    [falling, spare] = [spare, falling];
  }
  const { viaAbove, repeats, sojourn } = at(level);
  const entering = pending[0];
  const inflow = total(entering) + total(falling);
  falls.addVectorTimes(repeats.visits(vectorTimes(entering, viaAbove, falling)), entering);
  const shares = sojourn.within.visits(entering).fill(0, 0, open);
  flush(shares);
  return { shares, inflow };
}

/** `marks` are the shares of levels 64, 128, 256, ... Gives up if they decay too slowly for the work limit. */
function refuseIfTooLong(chain: LevelChain, marks: readonly number[], cutOff: number, limit: WorkLimit): void {
  const level = FIRST_MARK << (marks.length - 1);
  const inReach = levelsInReach(chain, limit);
  if (marks.length < 2 || level < inReach / 200) return;
  const [earlier, share] = marks.slice(-2);
  const gain = Math.log(earlier / share) / (level / 2);
  // A lack of decay proves nothing: the bulk of the mass may still lie ahead, or the level may never be visited.
  if (gain > 0 && Math.min(chain.top - level, Math.log(share / cutOff) / gain) > inReach)
    throw new OverWorkLimit(`its queue is often longer than ${level}, which is too long for the solver's work limit`);
}
