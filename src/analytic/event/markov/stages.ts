/** The wait behind others at exponential servers: a random number of exponential stages. */

import { lazy } from "../../../numerics/lazy.js";
import { cumulative, proportions, shiftPmf, tails, total, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { type Moments, tailLaw } from "../../shared/laws.js";
import type { ByName } from "../../shared/solution.js";
import { EXACT_ONE, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { exponentialRate, exponentialServiceRate, renegingRate } from "../shared/inputs.js";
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
 * The laws of the work and of the FIFO times, as far as exponential service makes them sums of stages. `weights` gives
 * the law of `system` or `found`, or the rates at which customers are `admitted` by the number that they find.
 */
export function exponentialServiceLaws(
  model: EventModel,
  weights: (name: "system" | "found" | "admitted") => Float64Array,
  cutOff: () => number,
  limit: WorkLimit,
): ByName<Law> {
  const { batch, activation, count, speed, time } = model.server;
  const rate = batch ? undefined : exponentialRate(common(time));
  if (!rate) return {};
  const serviceRate = activation ? 0 : exponentialServiceRate(model);
  const stages = lazy(() => waitingStages(weights("admitted"), count, serviceRate, renegingRate(model) ?? 0, cutOff()));
  const work = (name: "system" | "found") => (): Law =>
    stagesLaw({ weights: weights(name), rate, growth: 0, cutOff: cutOff() }, limit);
  const [wait, delay] = [() => stagesLaw(stages(), limit), () => stagesAndServiceLaw(stages(), serviceRate, limit)];
  return {
    ...(speed === 1 && { work: work("system"), workFound: work("found") }),
    ...(serviceRate > 0 && { wait, delay }),
  };
}

/**
 * The stages in the FIFO wait of those who are served, and their share of the admitted. The n-th in the queue is served
 * with the probability rate / (rate + n reneging), and in that case leaves place i at the rate `rate` + i `reneging`.
 */
export function waitingStages(
  admitted: Float64Array,
  servers: number,
  serviceRate: number,
  reneging: number,
  cutOff: number,
): StageMixture & { served: number } {
  const rate = servers * serviceRate;
  const weights = shiftPmf(admitted.subarray(servers), 1).map((weight, n) => weight / (1 + (n * reneging) / rate));
  weights[0] = total(admitted.subarray(0, servers));
  const served = total(weights) / total(admitted);
  return { weights: proportions(trim(weights)), rate, growth: reneging, cutOff: cutOff / served, served };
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
function stagesAndServiceLaw(stages: StageMixture, serviceRate: number, limit: WorkLimit): Law {
  const { weights, rate, growth } = stages;
  const last = weights.length - 1;
  const ending = (stage: number): number => serviceRate / (rate + stage * growth);
  const inService = lazy(() => {
    const sums = weights.slice();
    for (let k = 1; k <= last; k++) sums[k] += sums[k - 1] * (1 - ending(k));
    return sums;
  });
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
      if (time === 0) return EXACT_ONE;
      const listed = averageOver(stagesEnded(rate, growth, time), present(), limit);
      return bounded(stages, listed + inService()[last] * outlasting(time));
    },
  });
}

function bounded({ cutOff }: StageMixture, value: number): Value {
  return rounded(value, ROUNDING, cutOff + 10 * TINY);
}

function momentsOf({ weights, rate, growth, cutOff }: StageMixture, service: number): Required<Moments> {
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
