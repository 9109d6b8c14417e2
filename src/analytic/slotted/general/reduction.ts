/**
 * How a `LevelChain` comes down, found level by level from the top (linear level reduction; Gaver, Jacobs and Latouche
 * 1984). All dense algebra is on the open phases, which are few, and nothing is subtracted.
 */

import { flush } from "../../../numerics/convergence.js";
import { Chain } from "../../../numerics/markov/chain.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { copy, identity, type Matrix, multiply, row, rowSums, zeros } from "../../../numerics/matrix.js";
import { OverWorkLimit, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { LevelChain } from "./chain.js";
import { type Moves, sizeOf } from "./moves.js";

const WHAT = "solving its Markov chain";
const SETTLED = 2e-14;
/** The levels over which the rate of convergence is measured. */
const WINDOW = 8;

/** The chain can stay above some level for ever: its room never empties. */
export class Trapped extends Unsolved {}

/** The moves within one level, until the chain rises or enters an open phase. */
interface Stretch {
  readonly within: Elimination;
  /** From each phase: the open phase in which the stretch ends, unless it ends by rising. */
  readonly ends: Matrix;
}

/** One level, with every excursion above it folded in. Columns are open phases. */
export interface Descent {
  readonly stretch: Stretch;
  /** From each phase: rising first, and then the open phase from which the chain falls back to this level. */
  readonly detour: Matrix;
  /** From one fall into this level to the next, without an open phase of this level between them. */
  readonly repeats: Elimination;
  /** From each phase: the first open phase at this level. */
  readonly landing: Matrix;
  /** The same from each open phase of the level above. */
  readonly drop: Matrix;
}

export type Descents = (level: number) => Descent;

/** Far enough below the top the levels are all alike, so few are computed. Probabilities below `faint` need not settle. */
export function descentsOf(chain: LevelChain, faint: number, limit: WorkLimit): Descents {
  const { top, phases, open } = chain;
  const rises = chain.rises();
  const inner = stretchOf(chain, rises.slice(0, 1), rises.slice(1), limit);
  const known = [descend(chain, stretchOf(chain, rises, [], limit), zeros(phases, open), limit)];
  const at: Descents = (level) => known[Math.min(known.length - 1, top - level)];
  const changes: number[] = [];
  // With a finite top, a level depends on as many above it as a rise can reach.
  const patience = top < Infinity ? rises.length : 1;
  for (let calm = 0; calm < patience && changes.length < top; ) {
    const before = limit.remaining;
    const previous = known[known.length - 1];
    const level = top < Infinity ? top - known.length : 0;
    const next = descend(chain, inner, comeDown(chain, rises, phases, level, 1, at, limit), limit);
    known[top < Infinity ? known.length : 0] = next;
    limit.hold(known.length * (2 * open * (phases + open) + 200), WHAT);
    changes.push(unsettled(previous.landing.data, next.landing.data, faint));
    calm = changes[changes.length - 1] <= 1 ? calm + 1 : 0;
    requireProspect(changes, top - changes.length, before - limit.remaining, limit);
  }
  // What is left of the top's influence must not join closed classes that the chain itself keeps apart.
  if (changes.length < top)
    for (const { data } of [at(0).landing, at(0).drop])
      for (let n = 0; n < data.length; n++) if (data[n] < faint) data[n] = 0;
  return at;
}

/** Where `series[k]`, a move k levels up from `level`, first meets an open phase `lowest` levels up. By Horner's rule. */
export function comeDown(
  { open, top }: LevelChain,
  series: readonly Moves[],
  rows: number,
  level: number,
  lowest: number,
  at: Descents,
  limit: WorkLimit,
): Matrix {
  limit.spend(sizeOf(series) * (1.3 * open + 3) + 30 * series.length, WHAT);
  let sum = zeros(rows, open);
  let spare = zeros(rows, open);
  for (let k = series.length - 1; k >= lowest; k--) {
    const { landing, drop } = at(Math.min(top, level + k));
    if (k < series.length - 1 && level + k < top) {
      spare.data.fill(0);
      [sum, spare] = [multiply(sum, drop, limit, spare), sum];
    }
    series[k].times(landing, sum);
  }
  flush(sum.data);
  return sum;
}

function stretchOf(
  { phases, open }: LevelChain,
  staying: readonly Moves[],
  rising: readonly Moves[],
  limit: WorkLimit,
): Stretch {
  let [down, up] = [0, 0];
  for (const moves of staying) {
    moves.each((from, to) => {
      if (to >= open) [down, up] = [Math.max(down, from - to), Math.max(up, to - from)];
    });
  }
  const band = new Chain(phases, down, up, limit);
  const exits = new Float64Array(phases).fill(1, 0, open);
  const direct = zeros(phases, open);
  direct.data.set(identity(open).data);
  for (const [index, moves] of [...staying, ...rising].entries()) {
    const rises = index >= staying.length;
    moves.each((from, to, chance) => {
      if (!rises && to >= open) return band.add(from, to, chance);
      exits[from] += chance;
      if (!rises) row(direct, from)[to] += chance;
    });
  }
  const within = new Elimination(band, limit, exits);
  return { within, ends: within.accumulate(direct) };
}

function descend({ open, falls }: LevelChain, stretch: Stretch, returns: Matrix, limit: WorkLimit): Descent {
  limit.spend(2 * falls.size * open + 8 * returns.data.length + 3000, WHAT);
  const detour = stretch.within.accumulate(returns);
  const [again, direct] = [zeros(open), zeros(open)];
  falls.times(detour, again);
  falls.times(stretch.ends, direct);
  const repeats = new Elimination(again, limit, rowSums(direct));
  if (repeats.anchors.length > 0) throw new Trapped("its queue can stay long for ever");
  const drop = repeats.accumulate(direct);
  flush(drop.data);
  flush(detour.data);
  const landing = multiply(detour, drop, limit, copy(stretch.ends));
  flush(landing.data);
  return { stretch, detour, repeats, landing, drop };
}

/** The largest change of an entry, as a multiple of what counts as none. */
function unsettled(before: Float64Array, after: Float64Array, faint: number): number {
  let most = 0;
  for (let n = 0; n < after.length; n++)
    most = Math.max(most, Math.abs(after[n] - before[n]) / (SETTLED * after[n] + faint));
  return most;
}

/** Gives up as soon as the rate of convergence shows that the work limit will not last. */
function requireProspect(changes: readonly number[], levelsLeft: number, costEach: number, limit: WorkLimit): void {
  const done = changes.length;
  if (done < 2 * WINDOW || done * costEach < limit.remaining / 8) return;
  const half = Math.floor(done / 2);
  const gain = Math.log(changes[half - 1] / changes[done - 1]) / (done - half);
  const needed = gain > 0 ? Math.log(changes[done - 1]) / gain : Infinity;
  if (changes[done - 1] > 1 && Math.min(needed, levelsLeft) * costEach > 2 * limit.remaining) {
    throw new OverWorkLimit("its Markov chain settles too slowly for the solver's work limit");
  }
}
