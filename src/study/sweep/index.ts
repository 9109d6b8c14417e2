/** Runs every point of a sweep. All have the scenario's seed, so they are compared on common random numbers. */
import type { Point, SweepResult } from "../../result.js";
import { comparisonsOf } from "../../scenario/design/baseline.js";
import type { Design } from "../../scenario/design/design.js";
import type { Instance } from "../../scenario/design/instance.js";
import { runComparisons } from "../baseline/comparison.js";
import { forEachLimited } from "../dispatch.js";
import { isTimeUp, stopped } from "../unfinished/stopping.js";
import { type PointOptions, PointRunner, type Study } from "./point.js";
import { sweepResult } from "./result.js";
import { findValidInstance } from "./valid-instance.js";

/** A sweep of up to this many points keeps the distributions and intervals of each point, even if the scenario asks for none. */
const SMALL_SWEEP = 50;
/** Points under way for each worker: enough that no worker waits while the next point's scenario is checked. */
export const POINTS_PER_WORKER = 2;

/** Whether the points keep their distributions without a flag that asks for them. */
export function keepsLaws({ size, scenario }: Design): boolean {
  return size <= SMALL_SWEEP || scenario.distributions !== undefined;
}

/** A result that disagrees keeps them, since they may be where it does. */
function withoutIntervals(study: Study): Study {
  return async (model, options) => {
    const result = await study(model, options);
    if (result.verdict !== "disagrees") delete result.intervals;
    return result;
  };
}

/** Rejects with `ScenarioError` only if no point can be run, and with `Interrupted`, which has the finished points. */
export async function runSweep(design: Design, study: Study, options: PointOptions): Promise<SweepResult> {
  const total = design.size;
  const instanceAt = (index: number): Instance => design.instance(design.setting(index));
  let example = findValidInstance(total, instanceAt);
  const withLaws = options.laws === true || keepsLaws(design);
  const runner = new PointRunner({ ...options, points: total });

  const points = new Array<Point | undefined>(total).fill(undefined);
  const ended = (): Point[] => points.filter((point) => point !== undefined);
  const concurrency = (): number => POINTS_PER_WORKER * options.runner.concurrency;
  let done = 0;
  runner.report({ done, total });
  const run = async (index: number, own: Study, again = false): Promise<void> => {
    // Nothing is thrown yet, so that the points under way can hand in what they have.
    if (isTimeUp(options.signal)) return;
    const instance = instanceAt(index);
    const point = await runner.run(instance, withLaws ? own : withoutIntervals(own), withLaws, "point", again);
    if (!point.error) example ??= instance;
    points[index] = point;
    if (!point.cutShort) runner.report({ done: ++done, total });
  };
  try {
    if (design.baseline === undefined) await forEachLimited(points, concurrency, (_, index) => run(index, study));
    else {
      const comparisons = comparisonsOf(design.baseline, total, (index) => design.setting(index));
      const isFinished = (index: number): boolean => runner.isFinished(instanceAt(index));
      await runComparisons(comparisons, { study, concurrency, isFinished, run });
    }
    if (done < total) options.signal?.throwIfAborted();
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    const partial = sweepResult(design, ended(), example);
    throw stopped(options.signal, partial, `${done} of ${total} points were finished`);
  }
  runner.requireSomeRan(ended());
  return sweepResult(design, ended(), example);
}
