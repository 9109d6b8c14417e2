/** What a schedule adds to the plan of a run: how many replications and passes it needs. */
import { ScenarioError } from "../../scenario/error.js";
import type { Measure } from "../../scenario/measures/measure.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { Model } from "../../scenario/model/model.js";
import { intervalCount, scheduleOf } from "../../scenario/model/schedule.js";
import { mayTip } from "./passes.js";
import type { ScheduleRun } from "./run.js";

/** The figures of an interval need this many independent observations. */
export const LEAST_IN_INTERVAL = 100;
/** A model that may tip needs this many passes, which show a storm that comes in one pass of 100. */
export const LEAST_PASSES = 300;
/** What one period leaves to the next shows only in a few of them. */
export const LEAST_PERIODS = 4;
const LEAST_REPLICATIONS = 8;
/** The tallies of intervals that a run keeps by default, and at most. Each takes some 50 bytes. */
const TALLIES = { usual: 4e6, most: 4e7 };
/** The plan looks at this many intervals at most, evenly spaced. */
const SAMPLED_INTERVALS = 100;

/** The tallies of intervals in one replication; 0 without a schedule. */
export function intervalTallies(model: Model): number {
  const schedule = scheduleOf(model);
  return schedule ? intervalCount(schedule) * model.measures.length : 0;
}

/** Fewer than `usual` if the intervals would fill the memory, or the budget holds no more that cost `effort` each. */
export function replicationsOf(model: Model, usual: number, effort = 0): number {
  const { replications, budget } = model.run;
  const tallies = intervalTallies(model);
  if (tallies === 0) return replications ?? usual;
  if (replications === undefined)
    return Math.max(LEAST_REPLICATIONS, Math.floor(Math.min(usual, TALLIES.usual / tallies, budget / effort)));
  const most = Math.max(LEAST_REPLICATIONS, Math.floor(TALLIES.most / tallies));
  if (replications <= most) return replications;
  const cause = `is ${replications}, but memory holds the measures of all intervals for at most ${most}`;
  throw new ScenarioError([
    { key: "run.replications", cause, remedy: "Lower it, and raise run.length for more passes." },
  ]);
}

/** How many times as many passes a model that may tip needs. It is 0 for any other. */
export function shortfallOfPasses({ model, passes }: ScheduleRun): number {
  return mayTip(model) ? LEAST_PASSES / passes : 0;
}

/** Likewise for passes so small that a run may see hardly anybody, and so no variance either. */
export function shortfallOfCustomers(run: ScheduleRun, least: number): number {
  return arrivalRate(run.model) > 0 ? least / Math.max(1, run.customers) : 0;
}

/** For some intervals and each of `measures`: how many times as long the run must be for a reliable estimate. */
export function shortfallsOfIntervals(run: ScheduleRun, measures: readonly Measure[]): number[] {
  const count = intervalCount(run.schedule);
  const sampled = Math.min(count, SAMPLED_INTERVALS);
  return Array.from({ length: sampled }, (_, i) => Math.floor((i * count) / sampled)).flatMap((interval) =>
    measures.map((measure) => LEAST_IN_INTERVAL / run.inInterval(interval).worth(measure)),
  );
}
