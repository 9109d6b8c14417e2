/** Reads how a schedule cuts time into intervals: `step`, `length`, and the lengths of its lists. */
import { gather, mapAll } from "../../error.js";
import { denoise } from "../../expression/formula.js";
import { LIMITS } from "../../limits.js";
import type { TraceArrivals } from "../../model/model.js";
import { traceDuration } from "../../model/trace.js";
import { POSITIVE } from "../../range.js";
import type { SCHEDULE } from "../../schema/schedule.js";
import { toDigits } from "../../to-digits.js";
import type { Entry, Fields, Grid } from "../entry.js";
import { readLabels } from "./labels.js";

export type ScheduleFields = Fields<typeof SCHEDULE>;

/** Nothing, if only a trace can settle the number of intervals. */
export function readGrid(fields: ScheduleFields, hasTrace: boolean): Grid | undefined {
  const { step, length, labels, values } = fields;
  if (!step.present && step.reading.scheduleFile)
    step.fail(
      `is missing, and ${step.reading.scheduleFile.name} has no column of clock times or dates to give it`,
      "Give the length of an interval, such as 30min.",
    );
  const named = values.present ? values.keys().map((name) => values.child(name)) : [];
  const count = commonLength([...named, step, labels].filter(({ value }) => Array.isArray(value)));
  const { steps, span } = gather({
    steps: () => (Array.isArray(step.value) ? step.as("time").numbers(POSITIVE) : readStep(step)),
    span: () => length.optional(() => length.as("time").number(POSITIVE)),
  });
  const intervals = count ?? (span === undefined ? undefined : stepsIn(length, span, steps as number));
  if (intervals === undefined) {
    if (hasTrace && named.length === 0) return undefined;
    return length.fail("is missing, and no list tells the number of intervals", "Give the whole span, such as 8h.");
  }
  const bounds = typeof steps === "number" ? evenBounds(steps, 0, intervals) : unevenBounds(steps);
  const end = bounds[intervals];
  if (span !== undefined && Math.abs(span - end) > 1e-9 * end)
    length.fail(`is ${span}, but the ${intervals} intervals of the lists last ${end}`, "Leave it out.");
  const ofFile = step.reading.scheduleFile?.step ?? bounds[1];
  if (Math.abs(ofFile - bounds[1]) > 1e-6 * ofFile)
    step.warn(`is ${bounds[1]}, but the times in the file are ${ofFile} apart. Leave it out to follow them.`);
  return gridOf(fields, bounds);
}

/** From the last whole step at or before the first arrival to the step that holds the last. */
export function gridOfTrace(fields: ScheduleFields, trace: TraceArrivals): Grid {
  const step = readStep(fields.step);
  // Nobody arrives at the very end of an interval of counts.
  const end = trace.start + traceDuration(trace) - (trace.intervals ? 1e-6 * Math.min(step, traceDuration(trace)) : 0);
  const [first, last] = [trace.start, end].map((time) => {
    const guess = Math.floor(denoise(time / step));
    return denoise(guess * step) > time ? guess - 1 : guess;
  });
  checkCount(fields.step, last - first + 1);
  return gridOf(fields, evenBounds(step, first, last - first + 1));
}

function gridOf(fields: ScheduleFields, bounds: Float64Array): Grid {
  const durations = bounds.slice(1).map((end, index) => end - bounds[index]);
  const lost = durations.findIndex((duration) => !(duration > 0));
  if (lost >= 0)
    fields.step.fail(`the step in row ${lost + 1} is too short beside the time before it`, "Lengthen or remove it.");
  if (bounds[durations.length] > LIMITS.magnitude)
    fields.step.fail("the schedule lasts more than 1e15 units", "Choose a longer unit.");
  return { bounds, durations, labelOf: readLabels(fields, bounds) };
}

export function readStep(step: Entry): number {
  return step.as("time").number(POSITIVE);
}

function commonLength(lists: readonly Entry[]): number | undefined {
  const [count, ...others] = lists.map(({ value }) => (value as unknown[]).length);
  mapAll(lists, (list, index) => {
    const own = others[index - 1] ?? count;
    checkCount(list, own);
    if (own === 0) list.fail("the list is empty", "Give a value for each interval.");
    if (own !== count && count > 0)
      list.fail(
        `has ${own} ${own === 1 ? "entry" : "entries"}, but ${lists[0].path.join(".")} has ${count}, so row ${Math.min(own, count) + 1} is incomplete`,
        "Give each list a value for each interval, and write decimals with a point: 0,7 counts as two entries.",
      );
  });
  return count;
}

function stepsIn(length: Entry, span: number, step: number): number {
  const count = Math.round(span / step);
  checkCount(length, count);
  if (Math.abs(span / step - count) <= 1e-9 * count) return count;
  const above = Math.ceil(span / step);
  return length.fail(
    `must be a whole number of steps, but is ${toDigits(span / step, 10)} of them`,
    `Change it or the step: ${above} ${above === 1 ? "step lasts" : "steps last"} ${denoise(above * step)}.`,
  );
}

function checkCount(entry: Entry, count: number): void {
  if (count > LIMITS.intervals)
    entry.fail(
      `makes ${count} intervals, but there may be at most ${LIMITS.intervals}`,
      "Take longer steps, or a shorter span.",
    );
}

function evenBounds(step: number, first: number, count: number): Float64Array {
  return new Float64Array(count + 1).map((_, index) => denoise((first + index) * step));
}

function unevenBounds(steps: readonly number[]): Float64Array {
  const bounds = new Float64Array(steps.length + 1);
  for (const [index, step] of steps.entries()) bounds[index + 1] = denoise(bounds[index] + step);
  return bounds;
}
