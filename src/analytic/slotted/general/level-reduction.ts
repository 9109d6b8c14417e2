/**
 * The level-dependent G matrices of a `LevelChain`, from the top down (linear level reduction; Gaver, Jacobs and
 * Latouche 1984). All dense algebra is on the open phases, which are few, and nothing is subtracted.
 */

import { convergenceRate, flush, scaledChange } from "../../../numerics/convergence.js";
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { entryCount, SparseMatrix } from "../../../numerics/markov/sparse.js";
import { copy, identity, type Matrix, multiply, row, rowSums, zeros } from "../../../numerics/matrix.js";
import { OverWorkLimit, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { LevelChain } from "./chain.js";

const WHAT = "solving its Markov chain";
const CONVERGED = 2e-14;
/** The levels over which the rate of convergence is measured. */
const WINDOW = 8;

/** The chain can stay above some level for ever. */
export class QueueNeverEmpties extends Unsolved {}

/** The moves within one level, until the chain rises or enters an open phase. */
interface Sojourn {
  readonly within: Elimination;
  /** From each phase: the open phase in which the sojourn ends, unless it ends by rising. */
  readonly ends: Matrix;
}

/** One level, with the excursions above it censored. Columns are open phases. */
export interface CensoredLevel {
  readonly sojourn: Sojourn;
  /** From each phase: rising first, and then the open phase from which the chain falls back to this level. */
  readonly viaAbove: Matrix;
  /** From one fall into this level to the next, without an open phase of this level between them. */
  readonly repeats: Elimination;
  /** From each phase: the first open phase at this level. */
  readonly firstOpen: Matrix;
  /** The G matrix: the same from each open phase of the level above. */
  readonly g: Matrix;
}

export type CensoredLevels = (level: number) => CensoredLevel;

/** Far below the top all levels are alike, so few are computed. Probabilities below `negligible` need not converge. */
export function censoredLevels(chain: LevelChain, negligible: number, limit: WorkLimit): CensoredLevels {
  const { top, phases, open } = chain;
  const rises = chain.rises();
  const inner = sojournOf(chain, 1, limit);
  const known = [censor(chain, sojournOf(chain, Infinity, limit), zeros(phases, open), limit)];
  const at: CensoredLevels = (level) => known[Math.min(known.length - 1, top - level)];
  const changes: number[] = [];
  // With a finite top, a level depends on as many above it as a rise can reach.
  const levelsToConfirm = top < Infinity ? rises.length : 1;
  for (let unchanged = 0; unchanged < levelsToConfirm && changes.length < top; ) {
    const before = limit.remaining;
    const previous = known[known.length - 1];
    const level = top < Infinity ? top - known.length : 0;
    const next = censor(chain, inner, firstPassageDown(chain, rises, phases, level, 1, at, limit), limit);
    known[top < Infinity ? known.length : 0] = next;
    limit.hold(known.length * (2 * open * (phases + open) + 200), WHAT);
    changes.push(scaledChange(previous.firstOpen.data, next.firstOpen.data, CONVERGED, negligible));
    unchanged = changes[changes.length - 1] <= 1 ? unchanged + 1 : 0;
    refuseIfTooSlow(changes, top - changes.length, before - limit.remaining, limit);
  }
  // What is left of the top's influence must not join closed classes that the chain itself keeps apart.
  if (changes.length < top)
    for (const { data } of [at(0).firstOpen, at(0).g])
      for (let n = 0; n < data.length; n++) if (data[n] < negligible) data[n] = 0;
  return at;
}

/** Where `series[k]`, a move k levels up from `level`, first meets an open phase `lowest` levels up. By Horner's rule. */
export function firstPassageDown(
  { open, top }: LevelChain,
  series: readonly SparseMatrix[],
  rows: number,
  level: number,
  lowest: number,
  at: CensoredLevels,
  limit: WorkLimit,
): Matrix {
  limit.spend(entryCount(series) * (1.3 * open + 3) + 30 * series.length, WHAT);
  let sum = zeros(rows, open);
  let spare = zeros(rows, open);
  for (let k = series.length - 1; k >= lowest; k--) {
    const { firstOpen, g } = at(Math.min(top, level + k));
    if (k < series.length - 1 && level + k < top) {
      spare.data.fill(0);
      [sum, spare] = [multiply(sum, g, limit, spare), sum];
    }
    series[k].addTimesMatrix(firstOpen, sum);
  }
  flush(sum.data);
  return sum;
}

/** The moves in the first `staying` terms of `rises` stay within the level: only term 0, except at the top. */
function sojournOf({ phases, open, rises }: LevelChain, staying: number, limit: WorkLimit): Sojourn {
  const inside = new SparseMatrix();
  const exits = new Float64Array(phases).fill(1, 0, open);
  const direct = zeros(phases, open);
  direct.data.set(identity(open).data);
  for (const [rise, moves] of rises().entries()) {
    moves.each((from, to, chance) => {
      if (rise < staying && to >= open) return inside.add(from, to, chance);
      exits[from] += chance;
      if (rise < staying) row(direct, from)[to] += chance;
    });
  }
  const within = new Elimination(BandedChain.fromSparse(inside, phases, limit), limit, exits);
  return { within, ends: within.accumulate(direct) };
}

function censor({ open, falls }: LevelChain, sojourn: Sojourn, returns: Matrix, limit: WorkLimit): CensoredLevel {
  limit.spend(2 * falls.size * open + 8 * returns.data.length + 3000, WHAT);
  const viaAbove = sojourn.within.accumulate(returns);
  const [again, direct] = [zeros(open), zeros(open)];
  falls.addTimesMatrix(viaAbove, again);
  falls.addTimesMatrix(sojourn.ends, direct);
  const repeats = new Elimination(again, limit, rowSums(direct));
  if (repeats.anchors.length > 0) throw new QueueNeverEmpties("its queue may never empty again");
  const g = repeats.accumulate(direct);
  flush(g.data);
  flush(viaAbove.data);
  const firstOpen = multiply(viaAbove, g, limit, copy(sojourn.ends));
  flush(firstOpen.data);
  return { sojourn, viaAbove, repeats, firstOpen, g };
}

/** Gives up as soon as the rate of convergence shows that the work limit will not last. */
function refuseIfTooSlow(changes: readonly number[], levelsLeft: number, costEach: number, limit: WorkLimit): void {
  const done = changes.length;
  if (done < 2 * WINDOW || done * costEach < limit.remaining / 8) return;
  const gain = convergenceRate(changes);
  const needed = gain > 0 ? Math.log(changes[done - 1]) / gain : Infinity;
  if (changes[done - 1] > 1 && Math.min(needed, levelsLeft) * costEach > 2 * limit.remaining) {
    throw new OverWorkLimit("its Markov chain converges too slowly for the solver's work limit");
  }
}
