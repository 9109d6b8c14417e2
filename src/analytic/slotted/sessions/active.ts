/** The number of sessions that send in a slot. It does not depend on the server. */

import { distribution } from "../../../distributions/index.js";
import { compound, convolve, tails, total, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import { rounded, weightedSum } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { clustering, isGeometricFromOne, type TrafficSource, trafficSources } from "./traffic.js";

/** The probability mass that truncation may remove from the distribution, and from each of its many convolved terms. */
const TOLERANCE = 1e-40;
const CUT_OFF = 1e-50;

export const activeSessions: Solver<SlottedModel> = {
  method: "thinning of the sessions' starts",
  accepts: [
    ["sessions", "classes"],
    [...SIZE_BLIND, "capacity", "servers", "availability"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve({ arrivals }, limit) {
    if (arrivals.process !== "sessions") return undefined;
    const sources = trafficSources(arrivals.types);
    const mean = (): Value => rounded(total(sources.map(({ starts, length }) => starts.mean * length.mean)));
    const variance = (): Value =>
      weightedSum([
        [1, mean()],
        ...sources
          .filter((source) => clustering(source) !== 0)
          .map((source) => [source.starts.mean * clustering(source), rounded(meanOverlap(source, limit))] as const),
      ]);
    return {
      cost: 10,
      moment: ({ name }, which) => (name === "activeSessions" ? { mean, variance }[which]() : undefined),
      law({ name }) {
        if (name !== "activeSessions") return undefined;
        const masses = sources
          .map((source) => activeOf(source, limit))
          .reduce((a, b) => convolve(a, b, limit), Float64Array.of(1));
        const max = total(sources.map(({ starts, length }) => starts.max * length.max));
        const min = total(sources.map(({ starts, length }) => starts.min * length.min));
        return pmfLaw(masses, { mean, variance, min, max, absoluteError: TOLERANCE, relativeError: 1e-10 });
      },
    };
  },
};

/** The mean number of slots in which two sessions that start together both send: the sum of P(length >= n)². */
export function meanOverlap({ spec, length }: TrafficSource, limit: WorkLimit): number {
  if (isGeometricFromOne(spec.length)) return length.mean ** 2 / (2 * length.mean - 1);
  if (length.min === length.max) return length.mean;
  const longer = tails(length.pmf(1e-18, limit));
  limit.spend(100 * longer.length, "listing the sessions' lengths");
  return total(longer.map((share) => share ** 2));
}

/** The sessions that started n slots ago and still send are a thinning of the starts, independently for each n. */
function activeOf(source: TrafficSource, limit: WorkLimit): Float64Array {
  const { spec, starts, length } = source;
  if (spec.starts.dist === "poisson" && !spec.starts.shift)
    return distribution({ dist: "poisson", mean: starts.mean * length.mean }).pmf(CUT_OFF, limit);
  const [started, lengths] = [starts.pmf(CUT_OFF, limit), length.pmf(CUT_OFF, limit)];
  limit.spend(1000 * started.length * lengths.length, "the distribution of the active sessions");
  let ended = 0;
  let active: Float64Array = Float64Array.of(1);
  for (const [age, sending] of tails(lengths).entries()) {
    ended += lengths[age];
    const cohort = compound(started, Float64Array.of(ended, sending), limit, CUT_OFF);
    active = trim(convolve(active, cohort, limit), CUT_OFF);
  }
  return active;
}
