/** The points that one search has tried. A position is an index on each axis. */
import type { Point } from "../../result.js";
import type { SweepAxis } from "../../scenario/design/axis.js";
import type { Goal } from "../../scenario/design/goal.js";
import { forEachLimited } from "../dispatch.js";
import { compareLexicographically, sortKeyOf } from "./feasibility.js";

export type Position = readonly number[];

export interface Candidate {
  readonly position: Position;
  readonly sortKey: readonly number[];
  point: Point;
}

/** A point that is ready to be evaluated. */
export interface Untried {
  readonly position: Position;
  /** Its objective, with less being better. It is minus infinity if the parameters alone do not give it. */
  readonly cost: number;
  /** It is not simulated if its objective is exact and worse than `limit`. */
  evaluate(limit: number): Promise<Point>;
}

export interface Evaluator {
  /** So many more points are about to be evaluated. */
  planned(count: number): void;
  prepare(position: Position): Untried;
}

export class SearchSpace {
  readonly axes: readonly SweepAxis[];
  readonly goal: Goal;
  /** Whether some point had to be simulated, which makes points costly and their figures noisy. */
  simulated = false;
  private readonly candidates = new Map<string, Candidate>();
  private readonly evaluator: Evaluator;
  private readonly concurrency: () => number;

  constructor(axes: readonly SweepAxis[], goal: Goal, concurrency: () => number, evaluator: Evaluator) {
    this.axes = axes;
    this.goal = goal;
    this.concurrency = concurrency;
    this.evaluator = evaluator;
  }

  get size(): number {
    return this.candidates.size;
  }

  /** Evaluates those of `positions` that have not been tried. */
  visit(positions: readonly Position[]): Promise<void> {
    return this.evaluate(this.untried(positions), Infinity);
  }

  /** The caller must evaluate them all, since they count as planned. */
  untried(positions: readonly Position[]): Untried[] {
    const fresh = new Map(
      positions.filter((position) => !this.at(position)).map((position) => [String(position), position]),
    );
    if (fresh.size > 0) this.evaluator.planned(fresh.size);
    return [...fresh.values()].map((position) => this.evaluator.prepare(position));
  }

  /** Concurrently. */
  evaluate(points: readonly Untried[], limit: number): Promise<void> {
    return forEachLimited(points, this.concurrency, async ({ position, evaluate }) => {
      const point = await evaluate(limit);
      this.simulated ||= point.run !== null;
      this.set(position, point);
    });
  }

  /** Records the point at `position`, in place of any that was there. */
  set(position: Position, point: Point): void {
    this.candidates.set(String(position), { position, point, sortKey: sortKeyOf(point, this.goal) });
  }

  at(position: Position): Candidate | undefined {
    return this.candidates.get(String(position));
  }

  /** In the order of a grid, whatever the order in which they ended. */
  all(): Candidate[] {
    return [...this.candidates.values()].sort((a, b) => compareLexicographically(a.position, b.position));
  }

  /** The best first. */
  ranked(): Candidate[] {
    return this.all().sort((a, b) => compareLexicographically(a.sortKey, b.sortKey));
  }

  /** `position` moved along one axis, but not beyond its ends. */
  moved(position: Position, axis: number, distance: number): Position {
    return position.with(axis, Math.max(0, Math.min(this.axes[axis].size - 1, position[axis] + distance)));
  }

  /** The smallest useful move at `position`, in indices: 1, or the share `tolerance` of a real parameter's value. */
  resolutionAt(position: Position, axis: number, tolerance: number): number {
    const { resolution, at } = this.axes[axis];
    return resolution ? Math.max(1, Math.floor((tolerance * Math.abs(Number(at(position[axis])))) / resolution)) : 1;
  }
}
