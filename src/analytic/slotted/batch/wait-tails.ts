/**
 * P(wait > w) from two parts that begin together: the queueing wait, and the time until the customer's batch reaches
 * the threshold (Claeys 2011, chapter 5). For independent arrivals and a fixed start probability.
 */

import { lazy, sequence } from "../../../numerics/lazy.js";
import { tails, total } from "../../../numerics/pmf/index.js";
import type { Approximation } from "../../solver.js";
import type { BatchAnalysis } from "./analysis.js";
import type { DominantPole } from "./dominant-pole.js";
import { advance, WHAT } from "./joint-pmf.js";

/** Widens the bounds, so that they hold in spite of rounding and truncation. */
const MARGIN = { relative: 1e-8, absolute: 1e-22 };

export interface WaitTails {
  bounds(slots: number): Approximation[];
  approximate(slots: number): number;
}

export function waitTails(
  analysis: () => BatchAnalysis,
  pole: () => DominantPole,
  startProbability: number,
): WaitTails {
  const belowThreshold = lazy(() => belowThresholdTail(analysis()));
  const queueing = lazy(() => tails(analysis().waitPmfs.queueingWait()));
  const stay = 1 - startProbability;
  const atOwnPole = lazy(() => pole().queueingTransform(1 / stay));

  /** Equation (5.41), without its first term where the generating function diverges. */
  const untilChanceStart = (slots: number): number => {
    if (startProbability === 0) return 1;
    const own = stay > 0 && Number.isFinite(atOwnPole()) ? stay ** (slots + 1) * atOwnPole() : 0;
    return own + (pole().queueingTail(slots) * startProbability) / (1 - stay * pole().waitPole);
  };
  return {
    // Equations (5.19) and (5.20). They need exact terms. The lower one fails if a batch can start early.
    bounds(slots) {
      if (startProbability > 0 || analysis().station.threshold <= 1) return [];
      const [first, second] = [queueing()[slots] ?? 0, belowThreshold()(slots)];
      const lower = Math.max(0, Math.max(first, second) * (1 - MARGIN.relative) - MARGIN.absolute);
      const upper = Math.min(1, (first + second) * (1 + MARGIN.relative) + MARGIN.absolute);
      return [
        { value: lower, kind: "lower-bound", method: "the longer of queueing and filling" },
        { value: upper, kind: "upper-bound", method: "queueing or filling" },
      ];
    },
    // Equation (5.36).
    approximate(slots) {
      const first = pole().queueingTail(slots);
      const filling = belowThreshold()(slots);
      return filling === 0 ? first : first + filling * (untilChanceStart(slots) - first);
    },
  };
}

/** The chance that a customer's batch is still below the threshold so many slots after its arrival: equation (5.46). */
function belowThresholdTail({ station, contents }: BatchAnalysis): (slots: number) => number {
  const { max, threshold, rate, slot, limit } = station;
  const open = new Float64Array(max);
  contents.pmfs.queue().forEach((share, waiting) => {
    open[waiting % max] += share;
  });
  const count = slot[0].masses;
  limit.spend(5 * max * count.length, WHAT);
  let own: Float64Array = new Float64Array(threshold);
  for (let before = 0; before < max; before++) {
    for (let arrived = 1; arrived < count.length; arrived++) {
      const size = (before + arrived) % max;
      if (size < threshold) own[size] += (open[before] * count[arrived] * Math.min(arrived, size)) / rate;
    }
  }
  const chance = sequence(total(own), () => {
    own = advance(own, slot, limit, threshold);
    return total(own);
  });
  return (slots) => (station.fillTime(slots) < slots ? 0 : chance(slots));
}
