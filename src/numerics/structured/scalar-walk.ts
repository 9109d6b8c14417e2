import { changeBetween } from "../convergence.js";
import { addRows, type Matrix } from "../matrix.js";
import { pmfMoment, total, trim } from "../pmf/index.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { geometricSum } from "./scalar-ramaswami.js";

/** Entry n of each is the chance that the walk's first step beyond its starting point is n beyond. */
export interface Ladders {
  /** Upwards, which may never happen. */
  readonly rise: Float64Array;
  /** Downwards, times the chance that the walk is not back at its start before then. */
  readonly fall: Float64Array;
}

const SETTLED = 1e-14;
const MOST_ITERATIONS = 1e6;

/**
 * The steady state of Lindley's walk W' = max(0, W + X), where P(X = n - `down`) = `steps[n]`.
 * The pmf lacks a tail of at most `cutOff`. Throws `Unsolved` unless the walk drifts down.
 *
 * W is a geometric sum of ladder heights, which come from a Wiener-Hopf factorisation without roots or subtraction.
 */
export function reflectedWalk(steps: Float64Array, down: number, cutOff: number, limit: WorkLimit): Float64Array {
  if (!(Math.abs(total(steps) - 1) <= 1e-9)) throw new Unsolved(`a walk's steps sum to ${total(steps)}, not 1`);
  const ups = trim(steps.slice(down));
  if (ups.length <= 1) return Float64Array.of(1);
  const downs = trim(steps.slice(0, down + 1).reverse());
  const drift = pmfMoment(downs) - pmfMoment(ups);
  if (!(drift > 1e-12 * pmfMoment(ups))) throw new Unsolved("the walk does not drift down, so it has no steady state");
  const { rise, fall } = ladders(ups, downs, limit);
  const empty = drift / pmfMoment(fall);
  if (!(Math.abs(empty + total(rise) - 1) <= 1e-10)) throw new Unsolved("the walk's factorisation is not accurate");
  return geometricSum(empty, rise, cutOff, limit);
}

/** Grassmann and Jain (1989): each ladder follows from the other by a recursion from its far end. */
export function ladders(ups: Float64Array, downs: Float64Array, limit: WorkLimit): Ladders {
  let fall = downs.slice().fill(0, 0, 1);
  const drift = pmfMoment(downs) - pmfMoment(ups);
  const work = (ups.length + downs.length) * (Math.min(ups.length, downs.length) + 10);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    limit.spend(work, "factorising the walk");
    // Scaled so that the drift comes out right. Otherwise the rises can sum to more than 1, and the iterates swing.
    const unscaled = fromFarEnd(ups, fall, total(fall));
    const scale = total(unscaled) + drift / pmfMoment(fall);
    const rise = unscaled.map((chance) => chance / scale);
    const next = fromFarEnd(downs, rise, 1);
    const { relative } = changeBetween(fall, next);
    fall = next;
    if (relative <= SETTLED * Math.sqrt(downs.length)) return { rise: fromFarEnd(ups, fall, total(fall)), fall };
  }
  throw new Unsolved("the walk's factorisation did not converge");
}

/** The x with divisor x[n] = direct[n] + the sum of other[i] x[n + i], for n and i from 1. */
function fromFarEnd(direct: Float64Array, other: Float64Array, divisor: number): Float64Array<ArrayBuffer> {
  const x = new Float64Array(direct.length);
  for (let n = direct.length - 1; n > 0; n--) {
    let sum = 0;
    for (let i = Math.min(other.length, direct.length - n) - 1; i > 0; i--) sum += other[i] * x[n + i];
    x[n] = (direct[n] + sum) / divisor;
  }
  return x;
}

/**
 * In place, from the top: passes the mass of each level on to where the walk first comes lower, for the levels from
 * entry `lowest` on. Each of those then holds the chance to be the first at or below itself. A level has an entry for
 * each row of `falls`, whose columns are the entries just below it.
 */
export function fallThrough(law: Float64Array, falls: Matrix, lowest: number, limit: WorkLimit): Float64Array {
  const { rows: phases, columns } = falls;
  const what = "following a walk down";
  limit.spend(Math.max(0, law.length - lowest) + 50, what);
  for (let at = Math.ceil(trim(law).length / phases - 1) * phases; at >= lowest; at -= phases)
    limit.spend(addRows(law, at - columns, law, at, falls, 0, phases), what);
  return law;
}
