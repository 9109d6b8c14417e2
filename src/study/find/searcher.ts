/** What the two kinds of search have in common: one for a single setting, and one for a plan by interval. */
import type { Point } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Goal } from "../../scenario/design/goal.js";
import type { Instance } from "../../scenario/design/instance.js";
import type { PointOptions, Study } from "../sweep/point.js";
import type { Findings } from "./result.js";

/** The search at one point of the sweep. */
export interface Searcher {
  /** Any valid point, once one is known. */
  readonly example?: Instance;
  run(): Promise<void>;
  /** May be asked at any time. A search that is not finished names no best point. */
  findings(): Findings;
}

export interface SearchContext {
  readonly design: Design;
  readonly goal: Goal;
  readonly options: PointOptions;
  /** How many points are worth having under way at once. */
  concurrency(): number;
  /** So many more points are about to be run. */
  planned(count: number): void;
  /** Says what a search is doing that cannot plan its runs ahead. */
  doing(activity: string): void;
  /** Runs one of them. `purpose` tells apart the runs of one point with different studies. */
  runPoint(instance: Instance, study: Study, purpose?: string, mayWin?: boolean): Promise<Point>;
}
