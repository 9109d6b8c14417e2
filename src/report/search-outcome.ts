/** What a search leaves open: the points that its figures do not decide, and why it may have no answer. */
import { settingLabel } from "../point.js";
import type { FindResult, Point, Search } from "../result.js";

export type Failure = "not finished" | "undecided" | "no objective" | "nothing feasible";

export interface SearchOutcome {
  /** The undecided points that would be the answer if they were feasible, the most promising first. */
  readonly undecided: readonly Point[];
  /** Present if there is no best point. */
  readonly failure?: Failure;
  /** In a search that was not finished: the best of the points that were found feasible. */
  readonly bestSoFar?: Point;
}

export function outcomesOf({ points, searches, swept, goal }: FindResult): Map<Search, SearchOutcome> {
  const keyOf = ({ variant, parameters }: Point | Search): string => settingLabel({ variant, parameters }, swept);
  const open = new Map<string, Point[]>(searches.map((search) => [keyOf(search), []]));
  // The steady-state plan is there for comparison, and is no candidate.
  const candidates = goal.each ? searches.flatMap(({ nearMiss }) => points[nearMiss ?? -1] ?? []) : points;
  for (const point of candidates) if (point.feasible !== false && !point.skipped) open.get(keyOf(point))?.push(point);
  const sign = goal.direction === "minimise" ? 1 : -1;
  // A point whose objective is unknown might beat any other.
  const costOf = ({ objective }: Point): number =>
    objective?.value == null ? -Number.MAX_VALUE : sign * objective.value;
  const outcomeOf = (search: Search): SearchOutcome => {
    const own = open.get(keyOf(search)) ?? [];
    const limit = search.best === null ? Infinity : costOf(points[search.best]);
    const undecided = own
      .filter((point) => point.feasible === null && costOf(point) < limit)
      .sort((first, second) => costOf(first) - costOf(second));
    if (search.best !== null) return { undecided };
    if (search.method === null) {
      const feasible = own.filter((point) => point.feasible && point.objective?.value != null);
      const [bestSoFar] = feasible.sort((first, second) => costOf(first) - costOf(second));
      return { undecided, failure: "not finished", bestSoFar };
    }
    if (undecided.length > 0) return { undecided, failure: "undecided" };
    return { undecided, failure: own.length > 0 ? "no objective" : "nothing feasible" };
  };
  return new Map(searches.map((search) => [search, outcomeOf(search)]));
}
