import { addScaled, copy, type Matrix, vectorTimes } from "../matrix.js";
import { firstInteger } from "../roots.js";
import { gammaBelow, poissonMass } from "../special/gamma.js";
import type { WorkLimit } from "../work-limit.js";

/** A chain in continuous time, seen at the events of a Poisson process (Jensen 1953). */
export interface Uniformised {
  /** At least the total rate out of any state. */
  readonly rate: number;
  /** Adds to `next`, which comes zeroed, the law one event after `law`. */
  step(law: Float64Array, next: Float64Array): void;
  /** The operations in one step. */
  readonly cost: number;
}

/** From a generator or sub-generator, diagonal included. */
export function uniformise(generator: Matrix): Uniformised {
  const size = generator.rows;
  let rate = Number.MIN_VALUE;
  for (let i = 0; i < size; i++) rate = Math.max(rate, -generator.data[i * size + i]);
  const moves = copy(generator);
  for (let at = 0; at < moves.data.length; at++)
    moves.data[at] = moves.data[at] / rate + (at % (size + 1) === 0 ? 1 : 0);
  return { rate, cost: size * size, step: (law, next) => void vectorTimes(law, moves, next) };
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
    chain.step(law, next.fill(0));
    [law, next] = [next, law];
  }
  return { at, average };
}
