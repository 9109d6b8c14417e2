/** The wait behind others at exponential servers: a random number of exponential stages. */

import { lazy } from "../../../numerics/lazy.js";
import { cumulative, tails, total, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { tailLaw } from "../../shared/laws.js";
import { ONE, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { TINY } from "../shared/real-laws.js";
import { averageOver, stagesEnded } from "./stage-counts.js";

const ROUNDING = 1e-10;

export interface StageMixture {
  /** `weights[n]`: the chance of n stages. */
  readonly weights: Float64Array;
  /** Stage i, from 1, has the rate `rate` + i `growth`. */
  readonly rate: number;
  readonly growth: number;
  /** A bound on the mass missing from `weights`. */
  readonly cutOff: number;
}

/**
 * The stages in the FIFO wait of those who are served. `admitted[n]` is the rate of joining as n-th in the queue, 0 being
 * in service, and `rate` is that of all servers together. The n-th is served with the probability
 * rate / (rate + n reneging), and in that case moves up from place i at the rate `rate` + i `reneging`.
 */
export function waitingStages(
  admitted: ArrayLike<number>,
  rate: number,
  reneging: number,
  cutOff: number,
): StageMixture {
  const served = Float64Array.from(admitted).map((weight, place) => weight / (1 + (place * reneging) / rate));
  const sum = total(served);
  return {
    weights: trim(served).map((weight) => weight / sum),
    rate,
    growth: reneging,
    cutOff: (cutOff * total(admitted)) / sum,
  };
}

/** The law of the stages' total time: a mixture of Erlang laws, unless the rates grow. */
export function stagesLaw(stages: StageMixture, limit: WorkLimit): Law {
  const { weights, rate, growth } = stages;
  const above = lazy(() => tails(weights));
  const upTo = lazy(() => cumulative(weights));
  return tailLaw({
    ...momentsOf(stages, 0),
    tail: (time) =>
      bounded(stages, time === 0 ? above()[0] : averageOver(stagesEnded(rate, growth, time), above(), limit)),
    cdf(time) {
      if (time === 0) return bounded(stages, weights[0]);
      const ended = stagesEnded(rate, growth, time);
      return bounded(stages, averageOver(ended, upTo(), limit) + ended.atLeast(weights.length));
    },
  });
}

/**
 * The law of the stages followed by an exponential service, whose rate is at most `stages.rate`. The service is
 * uniformised by further stages, each of which ends it with the probability `serviceRate` over the stage's rate.
 */
export function stagesAndServiceLaw(stages: StageMixture, serviceRate: number, limit: WorkLimit): Law {
  const { weights, rate, growth } = stages;
  const last = weights.length - 1;
  const ending = (stage: number): number => serviceRate / (rate + stage * growth);
  const inService = lazy(() => runningSum(weights, (stage) => 1 - ending(stage)));
  const present = lazy(() => tails(weights).map((waiting, k) => waiting + inService()[k]));
  const logSurvival = lazy(() => weights.reduce((sum, _, stage) => (stage ? sum + Math.log1p(-ending(stage)) : 0), 0));

  /** The chance that more than `last` stages have ended, and none of the later ones ended the service. */
  const outlasting = (time: number): number => {
    const thinned = stagesEnded(rate - serviceRate, growth, time).atLeast(last + 1);
    if (thinned > 1e-280) return Math.exp(Math.log(thinned) - serviceRate * time - logSurvival());
    const { lead, slope, mass } = stagesEnded(rate, growth, time);
    let sum = 0;
    for (let k = last, term = mass(last); term > 1e-22 * sum + TINY; k++) {
      term *= ((lead + slope * k) / (k + 1)) * (1 - ending(k + 1));
      sum += term;
    }
    return sum;
  };
  return tailLaw({
    ...momentsOf(stages, 1 / serviceRate),
    tail(time) {
      if (time === 0) return ONE;
      const listed = averageOver(stagesEnded(rate, growth, time), present(), limit);
      return bounded(stages, listed + inService()[last] * outlasting(time));
    },
  });
}

/** Sums of the weights so far, of which the share `kept(k)` is carried into entry k. */
function runningSum(weights: Float64Array, kept: (k: number) => number): Float64Array {
  const sums = weights.slice();
  for (let k = 1; k < sums.length; k++) sums[k] += sums[k - 1] * kept(k);
  return sums;
}

function bounded({ cutOff }: StageMixture, value: number): Value {
  return rounded(value, ROUNDING, cutOff + 10 * TINY);
}

function momentsOf(
  { weights, rate, growth, cutOff }: StageMixture,
  service: number,
): Record<"mean" | "variance", () => Value> {
  const average = (read: (mean: number, variance: number) => number): Value => {
    let [sum, mean, variance] = [0, service, service ** 2];
    for (let n = 0; n < weights.length; n++) {
      sum += weights[n] * read(mean, variance);
      const next = 1 / (rate + (n + 1) * growth);
      mean += next;
      variance += next * next;
    }
    return { value: sum, error: ROUNDING * sum + cutOff * read(2 * mean, 2 * variance) };
  };
  const mean = lazy(() => average((time) => time));
  return { mean, variance: () => average((time, variance) => variance + (time - mean().value) ** 2) };
}
