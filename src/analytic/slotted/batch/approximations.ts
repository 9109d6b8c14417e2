/** The approximations and bounds of Claeys (2011) for a batch server, each only under its own assumptions. */

import { distribution } from "../../../distributions/index.js";
import { attempt, lazy } from "../../../numerics/lazy.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import type { Approximation, Approximator } from "../../solver.js";
import { tailLevel } from "../poles.js";
import { slottedLoad } from "../stability.js";
import { analysisOf } from "./analysis.js";
import { DominantPole } from "./dominant-pole.js";
import { lightTraffic } from "./light-traffic.js";
import { type BatchModel, isBatch } from "./station.js";
import { waitTails } from "./wait-tails.js";

/** Above this load, the light-traffic expansion is too poor to list. */
const LIGHT_LOAD = 0.5;

export const batchApproximations: Approximator<SlottedModel> = {
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "classes"],
    [...SIZE_BLIND, "batch", "timeByBatchSize", "startProbability"],
  ],
  approximate(model, _exact, limit) {
    if (!isBatch(model)) return undefined;
    const { startProbability } = model.server.batch;
    if (typeof startProbability !== "number") return undefined;
    const analysis = analysisOf(model, limit);
    const count = model.arrivals.process === "independent" ? model.arrivals.count : undefined;
    const pole = lazy(() => new DominantPole(analysis(), count && distribution(count)));
    const light = count && slottedLoad(model) <= LIGHT_LOAD ? lightTraffic(model, count, limit) : undefined;
    const waits = count && model.queue.discipline === "fifo" ? waitTails(analysis, pole, startProbability) : undefined;

    const tailMethods = (measure: Measure): (() => Approximation[])[] => {
      const level = tailLevel(measure) ?? -1;
      const quantity = measure.type === "probability" && level >= 0 && measure.quantity.key;
      if (quantity === "queue") return [() => probable(pole().queueTail(level), "dominant pole", pole().queuePole)];
      if (!waits) return [];
      if (quantity === "queueingWait")
        return [() => probable(pole().queueingTail(level), "dominant pole", pole().waitPole)];
      if (quantity !== "wait") return [];
      return [
        () => waits.bounds(level),
        () => probable(waits.approximate(level), "dominant pole, independent parts", pole().waitPole),
      ];
    };
    return (measure) => {
      const methods = [...tailMethods(measure), () => light?.(measure) ?? [], () => heavyTraffic(model, measure)];
      return methods.flatMap((method) => attempt(method) ?? []);
    };
  },
};

function probable(value: number, method: string, pole: number): Approximation[] {
  return value >= 0 && value <= 1 ? [{ value, kind: "approximation", method, pole }] : [];
}

/** The leading term as the load tends to 1, equations (3.43) to (3.48). The law is then exponential. */
function heavyTraffic({ arrivals, server }: BatchModel, measure: Measure): Approximation[] {
  if (arrivals.process !== "independent" || (measure.type !== "mean" && measure.type !== "variance")) return [];
  const { key } = measure.quantity;
  if (!["system", "queue", "leftBehind"].includes(key)) return [];
  const { max } = server.batch;
  const [count, time] = [distribution(arrivals.count), distribution(specAt(common(server.time), { n: max }))];
  const [rate, countPairs, timePairs] = [count.mean, count.moment(2) - count.mean, time.moment(2) - time.mean];
  const slack = max - rate * time.mean;
  const atEnds = (timePairs * rate ** 2 + time.mean * countPairs - max * (max - 1)) / (2 * slack);
  const mean = key === "leftBehind" ? atEnds : atEnds - countPairs / (2 * rate);
  const value = measure.type === "mean" ? mean : mean ** 2;
  return mean > 0 ? [{ value, kind: "approximation", method: "heavy traffic" }] : [];
}
