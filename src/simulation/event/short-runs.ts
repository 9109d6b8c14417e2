/** Replications that consist of many short, independent paths. */
import type { ReplicateOptions } from "../simulator.js";
import type { Tallies } from "../tallies.js";
import { assembleEventKernel } from "./assemble.js";
import type { ReplicationContext } from "./context.js";
import { EFFORT_OF_A_RUN, periodsOf } from "./horizon.js";
import type { EventKernel } from "./kernel.js";

/** Measured customers are followed up until the path has cost `FOLLOW_UP` times its effort so far, plus the minimum. */
const FOLLOW_UP = 20;
const LEAST_FOLLOW_UP = 1e5;

export function observeAtTime(
  context: ReplicationContext,
  time: number,
  runs: number,
  options: ReplicateOptions,
): Tallies {
  return repeat(context, runs, options, (kernel) => {
    kernel.advance(context.inTicks(time));
    kernel.observe();
  });
}

export function observeCustomer(
  context: ReplicationContext,
  customer: number,
  runs: number,
  options: ReplicateOptions,
): Tallies {
  return repeat(context, runs, options, (kernel) => {
    while (kernel.customers <= customer && kernel.step(Number.MAX_VALUE));
  });
}

/** Short runs of periodic arrivals, each with new phases. `length` is the total time to measure. */
export function averageOverPhases(
  context: ReplicationContext,
  period: number,
  length: number,
  options: ReplicateOptions,
): Tallies {
  const { discarded, measured } = periodsOf(context.model, period);
  const start = discarded * context.inTicks(period);
  const stop = (discarded + measured) * context.inTicks(period);
  return repeat(context, Math.max(1, Math.round(length / (measured * period))), options, (kernel) => {
    kernel.advance(start);
    kernel.startMeasuring(start);
    kernel.advance(stop);
    kernel.stopMeasuring(stop);
  });
}

function repeat(
  context: ReplicationContext,
  runs: number,
  options: ReplicateOptions,
  run: (kernel: EventKernel) => void,
): Tallies {
  const totals = { customers: 0, effort: 0, unfinished: 0 };
  for (let count = 0; count < runs; count++) {
    const kernel = assembleEventKernel(context, options);
    run(kernel);
    const most = LEAST_FOLLOW_UP + FOLLOW_UP * kernel.effort;
    while (kernel.unfinished > 0 && kernel.effort < most && kernel.step(Number.MAX_VALUE));
    totals.customers += kernel.customers;
    totals.effort += EFFORT_OF_A_RUN + kernel.effort;
    totals.unfinished += kernel.unfinished;
  }
  return { ...context.recorders.tallies(), ...totals, trend: new Float64Array(0) };
}
