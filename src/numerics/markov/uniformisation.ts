import { addScaled, largest } from "../matrix.js";
import { firstInteger } from "../roots.js";
import { gammaBelow, poissonMass } from "../special/gamma.js";
import type { WorkLimit } from "../work-limit.js";
import { SparseMatrix, SparseRows } from "./sparse.js";

/** A continuous-time chain observed at the events of a Poisson process (uniformisation; Jensen 1953). */
export interface Uniformised {
  /** The rate of the events: the largest total rate out of any state. */
  readonly rate: number;
  /** The transition probabilities at one event. */
  readonly moves: SparseRows;
  /** The operations in one step. */
  readonly cost: number;
}

/** From the rates between states, whose diagonal is ignored, and each state's rate of leaving the chain. */
export function uniformise(rates: SparseMatrix, exitRates: Float64Array): Uniformised {
  const leaving = exitRates.slice();
  rates.each((from, to, rate) => {
    if (from !== to) leaving[from] += rate;
  });
  const rate = Math.max(Number.MIN_VALUE, largest(leaving));
  const moves = new SparseMatrix();
  for (const [state, out] of leaving.entries()) moves.add(state, state, (rate - out) / rate);
  rates.each((from, to, move) => from !== to && moves.add(from, to, move / rate));
  return { rate, moves: new SparseRows(moves, leaving.length), cost: 2 * moves.size };
}

/** The law at `time`, and its average over the span up to then. Each misses about `cutOff` of mass at most. */
export function transient(
  chain: Uniformised,
  start: ArrayLike<number>,
  time: number,
  limit: WorkLimit,
  cutOff = 1e-25,
): { at: Float64Array; average: Float64Array } {
  const mean = chain.rate * time;
  let law = Float64Array.from(start);
  if (mean < 1e-300) return { at: law, average: law.slice() };
  limit.spend(mean * 100, "uniformisation");
  const last = firstInteger((n) => gammaBelow(n + 1, mean) <= cutOff);
  limit.hold(2 * last + 4 * law.length, "uniformisation");
  limit.spend(last * (chain.cost + 3 * law.length), "uniformisation");
  const weights = new Float64Array(last + 1).map((_, n) => poissonMass(n, mean));
  // The mean share of the span between events n and n + 1 is P(more than n events) / mean.
  const spans = new Float64Array(last + 2);
  for (let n = last; n >= 0; n--) spans[n] = spans[n + 1] + weights[n] / (n + 1);
  const at = new Float64Array(law.length);
  const average = new Float64Array(law.length);
  let next = new Float64Array(law.length);
  for (let n = 0; n <= last; n++) {
    if (weights[n] > 0) addScaled(at, law, weights[n]);
    addScaled(average, law, spans[n]);
    chain.moves.addLawTimes(law, next.fill(0));
    [law, next] = [next, law];
  }
  return { at, average };
}
