import { addScaled, largest } from "../matrix.js";
import { poissonMass } from "../special/gamma.js";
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

/** The weights of the laws after 0, 1, 2, ... events. Each list has the same length, and adds up to nearly 1. */
export interface EventWeights {
  /** In the law at the end of the span: the Poisson probabilities. */
  readonly at: Float64Array;
  /** In the average law over the span: the mean share of it between events n and n + 1. */
  readonly average: Float64Array;
}

/** For a span with so many events on average. Each list misses at most `cutOff`. */
export function eventWeights(mean: number, cutOff: number): EventWeights {
  const mode = Math.floor(mean);
  const peak = mode === 0 ? Math.exp(-mean) : poissonMass(mode, mean);
  let last = mode;
  // Past the mode, a geometric series bounds the rest. The average also misses a part of the last weight.
  for (let weight = peak; weight * (last + 1) > cutOff * (last + 1 - mean); ) weight *= mean / ++last;
  const [at, average] = [new Float64Array(last + 1), new Float64Array(last + 1)];
  at[mode] = peak;
  for (let n = mode; n < last; n++) at[n + 1] = at[n] * (mean / (n + 1));
  for (let n = mode; n > 0 && at[n] > 0; n--) at[n - 1] = at[n] * (n / mean);
  for (let n = last, sum = 0; n >= 0; n--) average[n] = sum += at[n] / (n + 1);
  return { at, average };
}

/** The law at `time`, and its average over the span up to then. Each misses at most `cutOff` of mass. */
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
  limit.hold(2 * mean + 4 * law.length, "uniformisation");
  const { at: weights, average: spans } = eventWeights(mean, cutOff);
  const last = weights.length - 1;
  limit.spend(last * (chain.cost + 3 * law.length), "uniformisation");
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
