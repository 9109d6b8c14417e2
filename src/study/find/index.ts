/** The best setting that meets the targets, for each point of the sweep. */
import type { FindResult, Progress } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Goal } from "../../scenario/design/goal.js";
import { forEachLimited } from "../dispatch.js";
import { POINTS_PER_WORKER } from "../sweep/index.js";
import { type PointOptions, PointRunner } from "../sweep/point.js";
import { isTimeUp, stopped } from "../unfinished/stopping.js";
import { PlanSearch } from "./plan/search.js";
import { findResult } from "./result.js";
import type { SearchContext, Searcher } from "./searcher.js";
import { SettingSearch } from "./setting-search.js";

/** Searches under way at once. Each keeps several points under way. */
const SEARCHES_AT_ONCE = 4;
/** With up to this many searches, the best point of each keeps its distributions even if none are asked for. */
const MOST_SEARCHES_WITH_LAWS = 50;

/** `design` must have been read with `finding`. Rejects as `runSweep` does. */
export async function runFind(design: Design, options: PointOptions): Promise<FindResult> {
  const runner = new PointRunner({ ...options, points: design.size }, "winner");
  const context = contextOf(design, runner, options);
  const Search = context.goal.each ? PlanSearch : SettingSearch;
  const searches = Array.from({ length: design.size }, (_, at): Searcher => new Search(context, design.setting(at)));
  const soFar = (): FindResult =>
    findResult(
      design,
      searches.map((search) => search.findings()),
      searches.find(({ example }) => example)?.example,
    );
  try {
    await forEachLimited(searches, SEARCHES_AT_ONCE, (search) => search.run());
    // The check of a winner may have been cut short.
    if (isTimeUp(options.signal)) options.signal?.throwIfAborted();
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    const partial = soFar();
    const state = partial.searches.every(({ method }) => method)
      ? "the search was finished, but not the simulation that checks its answer"
      : "a search that was not finished names no best point";
    throw stopped(options.signal, partial, state);
  }
  const result = soFar();
  runner.requireSomeRan(result.points);
  return result;
}

function contextOf(design: Design, runner: PointRunner, options: PointOptions): SearchContext {
  const laws = options.laws === true || design.scenario.distributions !== undefined;
  const progress: Pick<Progress, "done" | "total" | "activity"> = { done: 0, total: 0 };
  const report = (done: number, planned: number): void => {
    progress.done += done;
    progress.total += planned;
    runner.report({ ...progress });
  };
  return {
    design,
    goal: design.goal as Goal,
    options,
    concurrency: () => POINTS_PER_WORKER * options.runner.concurrency,
    planned: (count) => report(0, count),
    doing(activity) {
      progress.activity = activity;
      report(0, 0);
    },
    async runPoint(instance, study, purpose, mayWin = false) {
      const point = await runner.run(
        instance,
        study,
        laws || (mayWin && design.size <= MOST_SEARCHES_WITH_LAWS),
        purpose,
      );
      report(1, 0);
      return point;
    },
  };
}
