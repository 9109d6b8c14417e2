/** Simulates again, more precisely, the few points on which the answer of a search depends. */
import type { Point } from "../../result.js";
import type { RunSettings } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import { halfWidth } from "../../statistics/estimator.js";
import { overlap, topCandidates } from "./answer.js";
import { costOf } from "./feasibility.js";
import type { Candidate, SearchSpace } from "./search-space.js";

/** Each round divides the half-width by at most this, and is made only if it can divide it by the least. */
const NARROWING = { most: 3, least: 1.3 };
export const MOST_ROUNDS = 3;
/** Of the undecided points that would beat the best, only so many, the likeliest to be feasible, are refined. */
const MOST_UNDECIDED = 3;
/** The plan adds pilots, a warm-up and a safety margin, so only this share of the budget can be counted on. */
const USABLE_SHARE = 0.4;

/** The undecided points that would beat the best, and the best two if their objectives cannot be told apart. */
export function decidingCandidates(space: SearchSpace): Candidate[] {
  const { best, runnerUp } = topCandidates(space);
  const limit = best ? costOf(best.point, space.goal) : Infinity;
  const undecided = space
    .ranked()
    .filter(({ point }) => point.feasible === null && point.run && (!best || costOf(point, space.goal) < limit));
  const rivals = best && runnerUp && overlap(best.point, runnerUp.point) ? [best, runnerUp] : [];
  return [...undecided.slice(0, MOST_UNDECIDED), ...rivals];
}

/** A finer precision that the point can reach within its budget; undefined if there is none, or its length is fixed. */
export function finerPrecision({ run, measures, named = [] }: Point, settings: RunSettings): number | undefined {
  if (!run || run.length === 0 || settings.length !== undefined) return undefined;
  const narrowing = Math.min(
    NARROWING.most,
    Math.sqrt((USABLE_SHARE * settings.budget) / (run.visits ?? run.customers)),
  );
  const reached = named.flatMap((name) => {
    const { simulation, analytic } = measures[name];
    return simulation?.estimate && analytic?.kind !== "exact"
      ? [halfWidth(simulation) / Math.abs(simulation.estimate)]
      : [];
  });
  if (narrowing < NARROWING.least || reached.length === 0) return undefined;
  return toDigits(Math.min(settings.precision, Math.max(...reached)) / narrowing, 2);
}
