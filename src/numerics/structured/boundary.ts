/** The lowest levels of a walk, which have moves of their own, watched only while the walk is there. */

import { BandedChain } from "../markov/banded-chain.js";
import { closedClasses } from "../markov/gth.js";
import { addRows, columnsOf, type Matrix } from "../matrix.js";
import { total } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";
import { fold, type Walk } from "./ladder-heights.js";
import { fallThrough } from "./scalar-walk.js";

const WHAT = "the queue's lowest levels";
/** The change of an entry in one step, relative to its size, that counts as none. */
const SETTLED = 2e-14;

export interface BoundedWalk extends Walk {
  /** The number of lowest levels that do not move by `steps`. None falls further, or rises to higher, than by those. */
  readonly boundary: number;
  /** The moves from one of them, laid out like the steps. A move to below level 0 ends there. */
  movesFrom(level: number): Matrix;
  /** The most columns that those have. */
  readonly widest: number;
  /** The stationary law of the phase. Where the phases split into closed classes, it weighs them. */
  readonly phaseLaw: Float64Array;
  /** Given where moving a whole law, again and again, costs less than listing the moves of every level. */
  readonly stepper?: Stepper;
}

/** Laws are by level × phases + phase. */
export interface Stepper {
  readonly start: Float64Array;
  /** Adds to `next`, as far as that reaches, the law one step after `law`. */
  step(law: Float64Array, next: Float64Array): void;
  /** After so many, the other way would have been cheaper. */
  readonly mostSteps: number;
  /** An entry may keep changing by this much. */
  readonly negligible: number;
}

/** One closed class. */
export interface Ground {
  /** The chance to end up in it. */
  readonly weight: number;
  /** The law within the boundary, followed by what it sends into each level above. */
  readonly shares: Float64Array;
}

export function groundsOf(walk: BoundedWalk, falls: Matrix, limit: WorkLimit): Ground[] {
  const reach = walk.steps.columns - (walk.down + 1) * falls.rows;
  const shares = walk.stepper && byIteration(walk.stepper, falls, reach, limit);
  return shares ? [{ weight: 1, shares }] : byElimination(walk, falls, reach, limit);
}

function byIteration(
  { start, step, mostSteps, negligible }: Stepper,
  falls: Matrix,
  reach: number,
  limit: WorkLimit,
): Float64Array | undefined {
  const size = start.length;
  let [law, next] = [new Float64Array(size + reach), new Float64Array(size + reach)];
  law.set(start);
  for (let done = 0; done < mostSteps; done++) {
    limit.spend(6 * law.length, WHAT);
    step(law.subarray(0, size), next.fill(0));
    const mass = total(fallThrough(next, falls, size, limit).subarray(0, size));
    let settled = true;
    for (let at = 0; at < next.length; at++) {
      next[at] /= mass;
      settled &&= Math.abs(next[at] - law[at]) <= SETTLED * next[at] + negligible;
    }
    if (settled) return next;
    [law, next] = [next, law];
  }
  return undefined;
}

function byElimination(walk: BoundedWalk, falls: Matrix, reach: number, limit: WorkLimit): Ground[] {
  const { boundary, down, widest } = walk;
  const phases = falls.rows;
  const size = boundary * phases;
  limit.hold(size * (reach + Math.min(size, widest + 2 * phases)) + boundary * widest, WHAT);
  const chain = new BandedChain(size, (down + 1) * phases, widest - down * phases, limit);
  const entries = Array.from({ length: boundary }, (_, level) => {
    const moves = walk.movesFrom(level);
    const inside = (down + boundary - level) * phases;
    limit.spend(6 * moves.data.length, WHAT);
    fold(moves, falls, inside / phases - 1, limit);
    for (let i = 0; i < phases; i++)
      for (let at = Math.min(inside, moves.columns) - 1; at >= 0; at--) {
        const move = moves.data[i * moves.columns + at];
        if (move > 0) chain.add(level * phases + i, Math.max(at + (level - down) * phases, at % phases), move);
      }
    return columnsOf(moves, inside, inside + reach);
  });
  return closedClasses(chain, limit, walk.phaseLaw).map(({ weight, stationary }) => {
    const shares = new Float64Array(size + reach);
    shares.set(stationary);
    for (const [level, entry] of entries.entries()) addRows(shares, size, stationary, level * phases, entry, 0, phases);
    return { weight, shares };
  });
}
