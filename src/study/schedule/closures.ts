/**
 * A closure is a stretch of a schedule without servers. Whoever still waits when it begins waits through all of it, so a
 * customer too rare for a run to have seen may yet move the mean wait by far more than its standard error.
 */

import { lazyBy } from "../../numerics/lazy.js";
import { type Measure, momentOrderOf } from "../../scenario/measures/measure.js";
import { memoised } from "../../scenario/memoised.js";
import { allValues } from "../../scenario/model/classes.js";
import type { EventModel, Model, NetworkModel, Schedule } from "../../scenario/model/model.js";
import { queuesOf } from "../../scenario/model/network.js";
import { durationOf, scheduleOf } from "../../scenario/model/schedule.js";
import { type Estimator, widened } from "../../statistics/estimator.js";
import type { Run } from "../run.js";
import { renamed } from "../run-sample.js";

const TIMES = ["wait", "delay", "totalDelay"];
/** A customer may meet a closure that begins within this many times the longest wait seen. */
const REACH = 2;

/** The first closure at or after an interval. It begins `gap` after the interval's end. */
interface Closure {
  readonly gap: number;
  readonly length: number;
}

/** Raises the upper end by what t² customers would add who waited through a closure. */
export function allowingForClosures(
  estimator: Estimator | undefined,
  measure: Measure,
  run: Run,
  model: Model,
  interval?: number,
): Estimator | undefined {
  if (!estimator || !("quantity" in measure) || momentOrderOf(measure) === 0) return estimator;
  const { name, key, station } = measure.quantity;
  if (!TIMES.includes(name)) return estimator;
  const wait = renamed(key, "wait");
  const reach = REACH * run.largest(name === "delay" && run.observations(wait) !== undefined ? wait : key);
  const length = closuresOf(model)(station)
    .flatMap((own) => (interval === undefined ? own : own[interval]))
    .reduce((longest, { gap, length }) => (gap <= reach ? Math.max(longest, length) : longest), 0);
  const each = length ** momentOrderOf(measure) / (run.observations(key) as number);
  return each > 0 ? widened(estimator, (t) => ({ below: 0, above: each * t * t })) : estimator;
}

/** For one station, or for all: the next closure of each interval. Impatient customers do not wait through one. */
const closuresOf = memoised((model: Model) =>
  lazyBy((station: number | undefined): Closure[][] => {
    const all = queuesOf(model as EventModel | NetworkModel);
    return (station === undefined ? all : [all[station]]).flatMap(({ queue, server }) => {
      const counts = server.scheduled?.count;
      const waitsThrough = counts?.includes(0) && !allValues(queue.patience).every(Boolean);
      return counts && waitsThrough ? [nextClosures(scheduleOf(model) as Schedule, counts)] : [];
    });
  }),
);

/** The servers of a single pass may never come back, and then nobody who waits for them has a wait. */
function nextClosures(schedule: Schedule, counts: readonly number[]): Closure[] {
  const found: Closure[] = [];
  const next = { start: Infinity, length: 0 };
  let [opens, time] = [Infinity, 0];
  // Two periods backwards, so that the second knows the closures that follow it.
  for (let i = (schedule.repeat ? 2 : 1) * counts.length - 1; i >= 0; i--) {
    const interval = i % counts.length;
    const end = time;
    time -= durationOf(schedule, interval);
    if (counts[interval] > 0) opens = time;
    else if (opens < Infinity) Object.assign(next, { start: time, length: opens - time });
    found[interval] = { gap: next.start - end, length: next.length };
  }
  return found;
}
