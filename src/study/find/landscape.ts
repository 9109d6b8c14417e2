/** The points that one search has tried. A position is an index on each axis. */
import type { Point } from "../../result.js";
import type { SweepAxis } from "../../scenario/design/axis.js";
import type { Goal } from "../../scenario/design/goal.js";
import { forEachLimited } from "../dispatch.js";
import { inOrder, rankOf } from "./judge.js";

export type Position = readonly number[];

export interface Trial {
  readonly position: Position;
  readonly rank: readonly number[];
  point: Point;
}

export interface Evaluator {
  /** So many more points are about to be evaluated. */
  planned(count: number): void;
  evaluate(position: Position): Promise<Point>;
}

export class Landscape {
  readonly axes: readonly SweepAxis[];
  readonly goal: Goal;
  /** Whether some point had to be simulated, which makes points dear and their figures noisy. */
  simulated = false;
  private readonly trials = new Map<string, Trial>();
  private readonly evaluator: Evaluator;
  private readonly lanes: () => number;

  constructor(axes: readonly SweepAxis[], goal: Goal, lanes: () => number, evaluator: Evaluator) {
    this.axes = axes;
    this.goal = goal;
    this.lanes = lanes;
    this.evaluator = evaluator;
  }

  get size(): number {
    return this.trials.size;
  }

  /** Tries those of `positions` that are new, side by side. */
  async visit(positions: readonly Position[]): Promise<void> {
    const fresh = new Map(
      positions.filter((position) => !this.at(position)).map((position) => [String(position), position]),
    );
    if (fresh.size > 0) this.evaluator.planned(fresh.size);
    await forEachLimited([...fresh], this.lanes, async ([key, position]) => {
      const point = await this.evaluator.evaluate(position);
      this.simulated ||= point.run !== null;
      this.trials.set(key, { position, point, rank: rankOf(point, this.goal) });
    });
  }

  at(position: Position): Trial | undefined {
    return this.trials.get(String(position));
  }

  /** In the order of a grid, whatever the order in which they ended. */
  all(): Trial[] {
    return [...this.trials.values()].sort((a, b) => inOrder(a.position, b.position));
  }

  /** The best first. */
  ranked(): Trial[] {
    return this.all().sort((a, b) => inOrder(a.rank, b.rank));
  }

  /** `position` moved along one axis, as far as that goes. */
  moved(position: Position, axis: number, distance: number): Position {
    return position.with(axis, Math.max(0, Math.min(this.axes[axis].size - 1, position[axis] + distance)));
  }

  /** The least distance worth telling apart at `position`: one step, or the share `tolerance` of a real value. */
  grain(position: Position, axis: number, tolerance: number): number {
    const { resolution, at } = this.axes[axis];
    return resolution ? Math.max(1, Math.floor((tolerance * Math.abs(Number(at(position[axis])))) / resolution)) : 1;
  }
}
