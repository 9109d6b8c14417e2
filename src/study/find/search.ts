/** Which points to try. The choice depends on their figures alone, never on the order in which they end. */
import type { Search } from "../../result.js";
import { combinations, coordinates } from "../../scenario/design/axis.js";
import { topCandidates } from "./answer.js";
import { compareLexicographically, costOf } from "./feasibility.js";
import { patternSearch } from "./pattern-search.js";
import type { Position, SearchSpace } from "./search-space.js";

/** The largest grids that are tried in full: if exact values decide, and if points must be simulated. */
const SOLVED_GRID = 1000;
const SIMULATED_GRID = 200;
/** The coarse grid that a search starts from has at most so many points, and so many on one axis. */
const COARSE_GRID = { points: 100, perAxis: 17 };
/** A group of points that are tried together has at least so many, and this share of those before it. */
const LEAST_GROUP = 2;
const GROUP_SHARE = 0.125;
/** The relative accuracy of a real number. */
const TOLERANCE = { solved: 1e-6, simulated: 1e-3 };

/** `allowed` is this search's share of the limit on points. */
export async function explore(space: SearchSpace, allowed: number): Promise<Search["method"]> {
  const sizes = space.axes.map(({ size }) => size);
  const count = combinations(sizes);
  const open = sizes.flatMap((size, axis) => (size > 1 ? [axis] : []));
  const perAxis = Math.min(COARSE_GRID.perAxis, Math.floor(COARSE_GRID.points ** (1 / Math.max(1, open.length))));
  if (count > Math.min(SIMULATED_GRID, allowed)) await visitBestFirst(space, grid(sizes, perAxis));
  if (count <= Math.max(space.size, Math.min(space.simulated ? SIMULATED_GRID : SOLVED_GRID, allowed))) {
    await visitBestFirst(space, grid(sizes, count));
    return "grid";
  }
  if (open.length === 1) {
    await bisect(space, open[0]);
    return "bisection";
  }
  await patternSearch(
    space,
    open,
    sizes.map((size) => Math.ceil(size / (2 * perAxis))),
  );
  return "pattern search";
}

/**
 * Tries the points in the order of their objective, a group at a time, so that those behind the runner-up need no
 * simulation. The groups grow with the points tried, and do not depend on the number of workers.
 */
async function visitBestFirst(space: SearchSpace, positions: readonly Position[]): Promise<void> {
  const points = space.untried(positions).sort((a, b) => compareLexicographically([a.cost], [b.cost]));
  for (let from = 0, to = 0; from < points.length; from = to) {
    const runnerUp = topCandidates(space).runnerUp?.point;
    const limit = runnerUp?.objective?.source === "exact" ? costOf(runnerUp, space.goal) : Infinity;
    to = points[from].cost > limit ? points.length : from + Math.max(LEAST_GROUP, Math.ceil(GROUP_SHARE * from));
    while (to < points.length && points[to].cost === points[to - 1].cost) to++;
    await space.evaluate(points.slice(from, to), limit);
  }
}

/** Every combination of at most `perAxis` evenly spaced indices, ends included. */
function grid(sizes: readonly number[], perAxis: number): Position[] {
  const counts = sizes.map((size) => Math.min(size, perAxis));
  const indexAt = (step: number, axis: number): number =>
    Math.round((sizes[axis] - 1) * (counts[axis] > 1 ? step / (counts[axis] - 1) : 0.5));
  return Array.from({ length: combinations(counts) }, (_, index) => coordinates(index, counts).map(indexAt));
}

/**
 * Halves the gaps on both sides of the best point. That converges to the boundary of a monotone target, and to the
 * minimum of a unimodal objective.
 */
async function bisect(space: SearchSpace, axis: number): Promise<void> {
  for (;;) {
    const all = space.all();
    const [best] = space.ranked();
    const resolution = space.resolutionAt(
      best.position,
      axis,
      space.simulated ? TOLERANCE.simulated : TOLERANCE.solved,
    );
    const gaps = [-1, 1]
      .map((side) => (all[all.indexOf(best) + side] ?? best).position[axis] - best.position[axis])
      .filter((gap) => Math.abs(gap) > resolution);
    if (gaps.length === 0) return;
    await space.visit(gaps.map((gap) => space.moved(best.position, axis, Math.trunc(gap / 2))));
  }
}
