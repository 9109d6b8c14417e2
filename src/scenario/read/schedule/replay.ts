/** Lays a trace on the time axis of a schedule. */
import { denoise } from "../../expression/formula.js";
import type { TraceArrivals } from "../../model/model.js";
import { traceDuration } from "../../model/trace.js";
import { countBelow } from "../../sorted.js";
import { SECONDS_A_DAY } from "../../text/clock.js";
import type { Grid } from "../entry.js";
import { gridOfTrace, readStep, type ScheduleFields } from "./grid.js";
import { readLabels, readStart, startAt } from "./labels.js";

export function placeTrace(fields: ScheduleFields, given: TraceArrivals): { grid: Grid; arrivals: TraceArrivals } {
  const listed = fields.step.reading.grid;
  const arrivals = onClock(fields, given, listed);
  if (!listed) return { grid: gridOfTrace(fields, arrivals), arrivals };
  const { start, times, ticksPerUnit } = arrivals;
  const end = listed.bounds[listed.durations.length];
  const late = times.length - countBelow(times, denoise((end - start) * ticksPerUnit));
  const remedy = "Lengthen the schedule, or give only its step.";
  const section = fields.step.detached(["schedule"]);
  if (late === times.length) section.fail(`ends at ${end}, before the first arrival of the trace at ${start}`, remedy);
  if (late > 0) section.warn(`ends before ${late} of the ${times.length} arrivals, which are left out. ${remedy}`);
  else if (arrivals.intervals && denoise(start + traceDuration(arrivals)) > end)
    section.warn(`ends before the last interval of the counts, whose later arrivals are left out. ${remedy}`);
  return { grid: { ...listed, labelOf: readLabels(fields, listed.bounds) }, arrivals };
}

/**
 * A trace with a clock is counted from `start`, or else from the last whole step on its own clock. That
 * time is written into the scenario, since a worker that is sent the trace knows nothing of its dates.
 */
function onClock({ start, step }: ScheduleFields, trace: TraceArrivals, listed?: Grid): TraceArrivals {
  const { firstArrival, scope } = step.reading;
  if (!firstArrival) return trace;
  const { whole, fraction, unusedOffset } = firstArrival;
  const secondsIn = (time: number): number => denoise((time * scope.nanoseconds) / 1e9);
  const from = (lead: number): TraceArrivals => ({ ...trace, start: denoise((lead * 1e9) / scope.nanoseconds) });
  const clock = start.optional(readStart);
  const sinceMidnight = whole - Math.floor(whole / SECONDS_A_DAY) * SECONDS_A_DAY;
  const length = secondsIn(listed?.durations[0] ?? readStep(step));
  const lead = Number(((sinceMidnight + fraction) % length).toFixed(9)) % length;
  const ownStart = startAt(whole + fraction - lead, whole >= SECONDS_A_DAY);
  if (!clock) {
    start.replace(ownStart);
    return from(lead);
  }
  if (unusedOffset !== 0 && !clock.dated)
    start.warn("is taken in UTC, though the trace's timestamps are not. For their local time, set arrivals.timeZone.");
  const since =
    fraction + (clock.dated ? whole - clock.seconds : (sinceMidnight - clock.seconds + SECONDS_A_DAY) % SECONDS_A_DAY);
  if (since >= 0 && since < (listed ? secondsIn(listed.bounds[listed.durations.length]) : length)) return from(since);
  start.warn(`only labels the intervals. On the clock of the trace, the first begins at ${ownStart}.`);
  return from(lead);
}
