/** A few points of a tail, enough to draw it on a logarithmic scale. */
import type { SampledTail } from "../../fit-result.js";
import { roundParameter } from "./rounding.js";

/** Each point that is kept lies at least this factor below the one before, or this much below it. */
const FALL = { factor: 1.2, difference: 0.03 };
const LEAST_PROBABILITY = 1e-4;

/** `tailAt` gives P(x > value) for the value with that index. The values ascend. */
export function sampledTail(values: ArrayLike<number>, tailAt: (index: number) => number): SampledTail {
  const tail: SampledTail = { values: [], probabilities: [] };
  for (let index = 0, next = 1; index < values.length; index++) {
    if (values[index] === values[index + 1]) continue;
    const probability = tailAt(index);
    if (!(probability >= LEAST_PROBABILITY)) break;
    if (probability > next) continue;
    tail.values.push(roundParameter(values[index]));
    tail.probabilities.push(roundParameter(probability));
    next = Math.max(probability / FALL.factor, probability - FALL.difference);
  }
  return tail;
}
