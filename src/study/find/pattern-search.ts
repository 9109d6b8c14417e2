/** Pattern search (Hooke and Jeeves, 1961) over several axes, with an extra step along the boundary of a target. */
import { compareLexicographically, slackOf } from "./feasibility.js";
import type { Position, SearchSpace } from "./search-space.js";

const MOST_POINTS = { solved: 2000, simulated: 400 };
/** The relative accuracy of a real number. */
const TOLERANCE = { solved: 1e-4, simulated: 1e-2 };
const SECANT_STEPS = 3;
/** A step to the boundary aims just inside the feasible region, by this share of the slack that it starts from. */
const INSIDE = 0.02;

/** Moves to a better neighbour while there is one, and halves the strides when there is none. */
export async function patternSearch(
  space: SearchSpace,
  axes: readonly number[],
  first: readonly number[],
): Promise<void> {
  const kind = (): "solved" | "simulated" => (space.simulated ? "simulated" : "solved");
  let strides = first;
  while (space.size < MOST_POINTS[kind()]) {
    const [{ position: centre, sortKey }] = space.ranked();
    const improved = (): boolean => compareLexicographically(space.ranked()[0].sortKey, sortKey) < 0;
    const moves = axes.flatMap((axis) =>
      [-1, 1].map((sign) => ({ axis, to: space.moved(centre, axis, sign * strides[axis]) })),
    );
    await space.visit(moves.map(({ to }) => to));
    if (improved()) continue;

    const turns = moves.flatMap((move) =>
      axes.filter((axis) => axis !== move.axis).map((axis) => ({ from: move.to, axis })),
    );
    await space.visit(
      turns.flatMap(({ from, axis }) => [-1, 1].map((sign) => space.moved(from, axis, sign * strides[axis]))),
    );
    if (improved()) continue;

    if (moves.some(({ to }) => !space.at(to)?.point.feasible)) {
      for (const { from, axis } of turns) await seekBoundary(space, from, axis, strides[axis]);
      if (improved()) continue;
    }
    const finer = strides.map((stride, axis) =>
      Math.min(stride, Math.max(Math.ceil(stride / 2), space.resolutionAt(centre, axis, TOLERANCE[kind()]))),
    );
    if (compareLexicographically(finer, strides) === 0) return;
    strides = finer;
  }
}

/**
 * Goes from `start` along `axis` to where the tightest target is just met, by the secant method. Where the boundary
 * is oblique, every step along an axis or a diagonal can be infeasible or worse, although points on it are better.
 */
async function seekBoundary(space: SearchSpace, start: Position, axis: number, stride: number): Promise<void> {
  const slack = (position: Position): number => {
    const candidate = space.at(position);
    return candidate && !candidate.point.skipped ? slackOf(candidate.point) : NaN;
  };
  const beside = [-stride, stride]
    .map((distance) => space.moved(start, axis, distance))
    .filter((position) => position[axis] !== start[axis] && !Number.isNaN(slack(position)))
    .sort((a, b) => Math.abs(slack(a)) - Math.abs(slack(b)));
  if (beside.length === 0) return;
  const aim = INSIDE * Math.abs(slack(start));
  let [previous, latest] = [beside[0], start];
  for (let step = 0; step < SECANT_STEPS; step++) {
    const slope = (slack(latest) - slack(previous)) / (latest[axis] - previous[axis]);
    const distance = (aim - slack(latest)) / slope;
    if (!Number.isFinite(distance)) return;
    [previous, latest] = [latest, space.moved(latest, axis, slope > 0 ? Math.ceil(distance) : Math.floor(distance))];
    await space.visit([latest]);
  }
}
