/** Replications that consist of many short, independent paths. */

import { ScenarioError } from "../../scenario/error.js";
import { grouped } from "../../scenario/text/wording.js";
import type { ReplicateOptions } from "../simulator.js";
import type { Replication, Tallies } from "../tallies.js";
import { assembleEventKernel } from "./assemble.js";
import type { KernelContext } from "./context.js";
import { EFFORT_OF_A_RUN } from "./horizon.js";
import type { EventKernel } from "./kernel.js";
import { stepperOf } from "./stepper.js";

/** Measured customers are followed up until the path has cost `FOLLOW_UP` times its effort so far, plus the minimum. */
const FOLLOW_UP = 20;
const LEAST_FOLLOW_UP = 1e5;

/** Likewise for the emptying after a schedule. After a long overload, those in an orbit may retry very often. */
const EMPTYING = 1000;
const LEAST_EMPTYING = 1e6;
const EVENTS_PER_STEP = 32;

/** One path may always cost this much, and otherwise the budget's part for one of the usual 32 replications. */
const AFFORDABLE_PATH = { effort: 3e4, share: 1 / 32 };

export function observeAtTime(
  context: KernelContext,
  time: number,
  replication: Replication,
  options: ReplicateOptions,
): Tallies {
  return repeat(context, replication.length, replication, options, (kernel, maxEffort) => {
    kernel.advance(context.inTicks(time), maxEffort);
    kernel.observe();
  });
}

export function observeCustomer(
  context: KernelContext,
  customer: number,
  replication: Replication,
  options: ReplicateOptions,
): Tallies {
  return repeat(context, replication.length, replication, options, (kernel, maxEffort) => {
    while (kernel.customers <= customer && kernel.effort <= maxEffort && kernel.step(Number.MAX_VALUE));
  });
}

/** Passes through a schedule, each followed until everybody has left. */
export function singlePasses(context: KernelContext, replication: Replication, options: ReplicateOptions): Tallies {
  return repeat(context, replication.length, replication, options, (kernel, maxEffort) => {
    const step = stepperOf(kernel, context, EVENTS_PER_STEP);
    kernel.beginReplay();
    while (!kernel.timetable?.hasEnded && kernel.effort <= maxEffort && step());
    const most = Math.min(maxEffort, LEAST_EMPTYING + EMPTYING * kernel.effort);
    while (kernel.effort <= most && step());
  });
}

/**
 * Short runs of periodic arrivals, each with new phases. The replication's `length` is the total time to measure. From a
 * congested start it is a single path, with the replication's own warm-up.
 */
export function averageOverPhases(
  context: KernelContext,
  period: number,
  usualPeriods: { discarded: number; measured: number },
  replication: Replication,
  options: ReplicateOptions,
): Tallies {
  const [discarded, measured] = [replication.warmup, replication.length].map((time) => Math.ceil(time / period));
  const periods = replication.start ? { discarded, measured } : usualPeriods;
  const start = periods.discarded * context.inTicks(period);
  const stop = (periods.discarded + periods.measured) * context.inTicks(period);
  const runs = Math.max(1, Math.round(replication.length / (periods.measured * period)));
  return repeat(context, runs, replication, options, (kernel, maxEffort) => {
    kernel.advance(start, maxEffort);
    kernel.startMeasuring(start);
    kernel.advance(stop, maxEffort);
    kernel.stopMeasuring(stop);
  });
}

/** A path cannot be cut short, so one that alone exceeds the budget's part is refused. */
function repeat(
  context: KernelContext,
  runs: number,
  { maxEffort = Infinity, start }: Replication,
  options: ReplicateOptions,
  run: (kernel: EventKernel, maxEffort: number) => void,
): Tallies {
  const { budget } = context.model.run;
  const { recorders } = context;
  const affordable =
    maxEffort === Infinity ? Infinity : Math.max(AFFORDABLE_PATH.effort, AFFORDABLE_PATH.share * budget, maxEffort);
  const totals = { customers: 0, effort: 0, unfinished: 0 };
  const overrides = { ...options, start };
  let count = 0;
  for (; count < runs && totals.effort <= maxEffort; count++) {
    const kernel = assembleEventKernel(context, overrides);
    run(kernel, affordable);
    if (kernel.effort > affordable) {
      const cause = `is too small: a single sample path takes more than ${grouped(Math.round(affordable))} customers or events`;
      throw new ScenarioError([{ key: "run.budget", cause, remedy: "Raise it, or use slotq solve." }]);
    }
    const most = Math.min(LEAST_FOLLOW_UP + FOLLOW_UP * kernel.effort, 2 * affordable);
    while ((kernel.unfinished > 0 || recorders.awaitsPairs) && kernel.effort < most && kernel.step(Number.MAX_VALUE));
    recorders.abandonPairs();
    totals.customers += kernel.customers;
    totals.effort += EFFORT_OF_A_RUN + kernel.effort;
    totals.unfinished += kernel.unfinished;
  }
  const stopped = count < runs ? { stoppedAt: count / runs } : {};
  return { ...recorders.tallies(), ...totals, ...stopped, trend: new Float64Array(0) };
}
