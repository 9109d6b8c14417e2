/** Reads `queue.patience`: a distribution, or an expression in the columns of a trace. */

import type { DistributionSpec } from "../../distributions/spec.js";
import { empiricalOf } from "../families/empirical.js";
import { allValues, isByClass } from "../model/classes.js";
import type { EventModel, Timing, TraceArrivals } from "../model/model.js";
import { sharedBuffer } from "../model/trace.js";
import { TraceServiceTime } from "../model/trace-service-time.js";
import { type KnownClasses, readByClass } from "./classes.js";
import { readTiming } from "./distribution.js";
import type { Entry } from "./entry.js";
import { columnNames } from "./trace-columns.js";

export function readPatience(
  entry: Entry,
  classes: KnownClasses,
  trace?: TraceArrivals,
): Pick<EventModel["queue"], "patience" | "patienceByRow"> {
  const variables = trace ? columnNames(trace, entry) : [];
  const read = (own: Entry): Timing | undefined => {
    const timing = own.limit(() => readTiming(own, variables));
    if (timing?.dist === "varying" && timing.template.dist !== "constant")
      own.fail("cannot be drawn from a distribution that uses a column", "Give the column, or an expression in it.");
    return timing;
  };
  const timings = readByClass(entry.as("time"), classes, read, () => undefined);
  const lawOf = (timing: Timing | undefined, classIndex?: number): DistributionSpec | undefined =>
    timing?.dist === "varying" ? lawOverRows(timing, trace as TraceArrivals, classIndex) : timing;
  const patience = isByClass<Timing | undefined>(timings)
    ? { ...timings, byClass: timings.byClass.map(lawOf) }
    : lawOf(timings);
  const isByRow = allValues(timings).some((timing) => timing?.dist === "varying");
  return { ...(patience && { patience }), ...(isByRow && { patienceByRow: timings }) };
}

/** The expression of one class need not give a valid time for the rows of another. */
function lawOverRows(
  timing: Timing & { dist: "varying" },
  trace: TraceArrivals,
  classIndex?: number,
): DistributionSpec {
  const rows = new TraceServiceTime(timing, trace, false);
  const values = new Float64Array(sharedBuffer(trace.times.byteLength));
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (classIndex !== undefined && trace.classes && trace.classes[row] !== classIndex) continue;
    rows.add(row);
    values[count++] = rows.takeMean();
  }
  return empiricalOf(values.subarray(0, Math.max(1, count)).sort());
}
