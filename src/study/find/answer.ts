/** The best points of one search, and warnings where the figures leave the answer uncertain. */
import { settingLabel } from "../../point.js";
import type { Point } from "../../result.js";
import type { Goal } from "../../scenario/design/goal.js";
import { spell } from "../../scenario/expression/references.js";
import { toDigits } from "../../scenario/to-digits.js";
import { costOf } from "./feasibility.js";
import type { Candidate, SearchSpace } from "./search-space.js";

const TIMES = ["wait", "delay"];
const FAILURES = ["failure", "loss", "abandonment"];
const NOTICEABLE_SHARE = 0.01;

export type TopCandidates = Partial<Record<"best" | "runnerUp" | "nearMiss", Candidate>>;

export function topCandidates(space: SearchSpace): TopCandidates {
  const ranked = space.ranked();
  const cost = ({ point }: Candidate): number => costOf(point, space.goal);
  const isRanked = (candidate: Candidate): boolean => cost(candidate) < Infinity || candidate.point.load === 0;
  const [best, runnerUp] = ranked.filter((candidate) => candidate.point.feasible && isRanked(candidate));
  const nearMiss = ranked.find((candidate) => !candidate.point.feasible && (!best || cost(candidate) < cost(best)));
  return { best, runnerUp, nearMiss };
}

export function searchWarnings(space: SearchSpace, keys: readonly string[]): string[] {
  const { goal } = space;
  const { best, runnerUp } = topCandidates(space);
  const points = space.ranked().map(({ point }) => point);
  const name = (point: Point): string => settingLabel({ ...point, variant: null }, keys);
  const some = (group: readonly Point[]): string =>
    `${name(group[0])}${group.length > 1 ? ` (and ${group.length - 1} more)` : ""}`;
  const warnings: string[] = [];

  const limit = best ? costOf(best.point, goal) : Infinity;
  const undecided = points.filter(
    (point) => point.feasible === null && point.stable && (!best || costOf(point, goal) < limit),
  );
  if (undecided.length > 0) {
    const consequence = best ? "; if it does, it is better than the best setting found" : "";
    const unreliable = Object.values(undecided[0].measures).some(({ simulation }) => simulation?.reliable === false);
    const figures = unreliable ? "The estimates are not reliable, so they" : "The figures";
    warnings.push(
      `${figures} do not decide whether ${some(undecided)} meets the targets${consequence}. ${remedyAt(undecided[0])}`,
    );
  }
  const unranked = points.filter((point) => point.feasible && costOf(point, goal) === Infinity);
  if (unranked.length > 0)
    warnings.push(`${some(unranked)} is feasible, but ${goal.objective.text} has no value there.`);
  if (best && runnerUp && overlap(best.point, runnerUp.point)) {
    warnings.push(
      `The intervals of ${goal.objective.text} overlap, so ${name(runnerUp.point)} may be as good as the best. ${remedyAt(best.point)}`,
    );
  }
  return [...warnings, ...(best ? ignoredFailures(best.point, goal) : [])];
}

function remedyAt({ run, scenario }: Point): string {
  if (run?.modes) return "It has two modes, so a longer run is unlikely to decide it.";
  return Object(scenario?.arrivals).process === "trace"
    ? "More run.replications may decide it."
    : "A larger run.budget or a longer run.length may decide it.";
}

/** The times leave out those who are turned away, so a search that looks only at times may win by turning them away. */
function ignoredFailures({ measures }: Point, { mentions }: Goal): string[] {
  const used = mentions.map(({ reference }) => reference).filter((reference) => spell(reference) in measures);
  if (used.length === 0 || !used.every(({ name }) => TIMES.includes(name))) return [];
  for (const name of FAILURES) {
    const share = measures[name]?.analytic?.value ?? measures[name]?.simulation?.estimate ?? 0;
    if (share >= NOTICEABLE_SHARE)
      return [
        `At the best setting, ${name} is ${toDigits(share, 2)}, and the times leave those customers out. If that matters, add a target such as ${name} <= 0.1%.`,
      ];
  }
  return [];
}

export function overlap({ objective: first }: Point, { objective: second }: Point): boolean {
  if (!first || !second || (first.source === "exact" && second.source === "exact")) return false;
  return (
    Math.max(first.low ?? -Infinity, second.low ?? -Infinity) <
    Math.min(first.high ?? Infinity, second.high ?? Infinity)
  );
}
