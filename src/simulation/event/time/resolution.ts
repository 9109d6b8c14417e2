/** How finely the times of a model must be resolved, and the few cases in which that cannot be done. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { ScenarioError } from "../../../scenario/error.js";
import { memoised } from "../../../scenario/memoised.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../../scenario/model/model.js";
import { atoms, baseSpeed, fixedTimes, snapped, stationsOf, ticksPerUnit } from "../timebase.js";

/** A time must span at least this many of the smallest steps that a clock can still take. */
const LEAST_STEPS = 1e4;
/** The chance that is neglected, of a gap and a service that are both too short to tell which of them ends first. */
const NEGLIGIBLE = 1e-7;

/**
 * The share of a duration that the clock may lose to rounding. The figures of a replay are exact, and a fixed time must
 * stay within the recorders' `ATOM_TOLERANCE`. Whole ticks are not rounded, and random times have far more noise than
 * this, so most models seldom move the origin.
 */
export const toleranceOf = memoised((model: EventModel | NetworkModel): number => {
  if (model.arrivals.process === "trace") return 2 ** -44;
  return stationsOf(model).every(servesAtOnePace) && hasWholeTicks(model) ? 2 ** -20 : 2 ** -36;
});

/** Whether every service runs from its start to its end at the base speed. */
export const servesAtOnePace = memoised(
  (model: EventModel): boolean =>
    !hasAny(model, "speedBySystem", "scheduledSpeed", "unequalSpeeds", "failures", "sharing", "round-robin") &&
    !model.queue.preempt,
);

function hasWholeTicks(model: EventModel | NetworkModel): boolean {
  return fixedTimes(model).every((time) => Number.isInteger(snapped(time * ticksPerUnit(model))));
}

/** Whether a clock whose origin never moves resolves these gaps and this work up to time `end`, in ticks. */
export function fixedOriginSuffices(
  model: EventModel,
  gap: DistributionSpec,
  work: DistributionSpec,
  end: number,
): boolean {
  const step = (Number.EPSILON * end) / ticksPerUnit(model);
  const gaps = distribution(gap);
  const works = distribution(work);
  const workStep = step * baseSpeed(model);
  const isLost = (time: number, least: number): boolean => time > 0 && time < LEAST_STEPS * least;
  if (isLost(gaps.mean, step) || isLost(works.mean, workStep)) return false;
  if (fixedTimes(model).some((time) => time > 0) && end > Number.MAX_SAFE_INTEGER) return false;
  if (!hasWholeTicks(model) && atoms(work).some((time) => time > 0 && workStep > toleranceOf(model) * time))
    return false;
  // Customers who arrive together wait for each other's services, however short those are.
  return (1 - gaps.tail(step)) * (works.tail(0) - works.tail(workStep)) <= NEGLIGIBLE;
}

/** Splitting keeps the origin where it is. Both times are in ticks. */
export function checkSplittingResolution(meanService: number, now: number): void {
  if (meanService === 0 || meanService >= (LEAST_STEPS / 10) * Number.EPSILON * now) return;
  const cause =
    "splitting cannot be used, since the services are so much shorter than the run that rounding loses them";
  throw new ScenarioError([{ key: "run.rare", cause, remedy: "Use slotq solve, or remove run.rare." }]);
}

/** A wait for `server.clock` rests on the last digits of the gap before it, which no move of the origin brings back. */
export const checkClockResolution = memoised((model: EventModel): boolean => {
  const { arrivals, server } = model;
  if (server.clock === undefined) return true;
  const isResolved =
    arrivals.process === "trace"
      ? longestGap(arrivals.times) * (ticksPerUnit(model) / arrivals.ticksPerUnit) <= Number.MAX_SAFE_INTEGER
      : !(arrivalRate(model) > 0) || server.clock * arrivalRate(model) >= (LEAST_STEPS / 10) * Number.EPSILON;
  if (isResolved) return true;
  const cause = `a period of ${server.clock} is lost in the rounding of the far longer gaps between arrivals`;
  throw new ScenarioError([{ key: "server.clock", cause, remedy: "Remove it, or shorten the gaps." }]);
});

function longestGap(times: Float64Array): number {
  return times.reduce((longest, time, row) => (row > 0 ? Math.max(longest, time - times[row - 1]) : 0), 0);
}
