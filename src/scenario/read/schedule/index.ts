/** Completes a system with its `schedule`, and refuses what cannot be combined with one. */
import { gather, mapAll } from "../../error.js";
import { LIMITS } from "../../limits.js";
import { arrivalRate } from "../../model/arrival-rate.js";
import { allValues, streamsOf } from "../../model/classes.js";
import type { Model, Timing, TraceArrivals } from "../../model/model.js";
import type { EventSystem, NetworkSystem } from "../../model/system.js";
import { traceOf } from "../../model/trace.js";
import { integersFrom } from "../../range.js";
import { SCHEDULE } from "../../schema/schedule.js";
import { valueAt } from "../../text/plain.js";
import type { Definitions } from "../definitions.js";
import type { Entry } from "../entry.js";
import { gridOfTrace, type ScheduleFields } from "./grid.js";

type Scheduling = EventSystem | NetworkSystem;

export function withSchedule(root: Entry, system: Scheduling, names: Definitions<number | Float64Array>): Scheduling {
  const fields = root.child("schedule").fields(SCHEDULE);
  const { bounds, durations, labelOf } = root.reading.grid ?? gridOfTrace(fields, traceOf(system) as TraceArrivals);
  const { repeat, backlog } = gather({
    repeat: () => fields.repeat.flag(),
    backlog: () => fields.backlog.optional((count) => count.number(integersFrom(0, LIMITS.customers))) ?? 0,
  });
  checkCombinations(root, fields, system, repeat, backlog);
  const values = names.all().filter((named): named is [string, Float64Array] => typeof named[1] !== "number");
  const labels = Array.from(durations, (_, interval) => labelOf(interval));
  return { ...system, schedule: { bounds, labels, values: Object.fromEntries(values), repeat, backlog } };
}

function checkCombinations(
  root: Entry,
  fields: ScheduleFields,
  system: Scheduling,
  repeat: boolean,
  backlog: number,
): void {
  const hasTrace = traceOf(system) !== undefined;
  const processes = streamsOf(system).map(({ arrivals }) => arrivals);
  const times = [
    ...(system.kind === "event" ? [system] : system.stations).flatMap(({ server }) => allValues<Timing>(server.time)),
    ...processes.flatMap((own) => (own.process === "renewal" ? own.interarrival : [])),
  ];
  const isNumbered = times.some((time) => time.dist === "varying" && time.variables.includes("customer"));
  const isPeriodic = processes.some(({ process }) => process === "periodic");
  const rare = valueAt(root.value, ["run", "rare"]) ?? undefined;
  // biome-ignore format: a table, one refusal a row
  const refusals: [entry: Entry, clashes: boolean, other: string, why: string][] = [
    [root.child("observe"), "observe" in system, "schedule", "a schedule gives the figures of every interval"],
    [root.detached(["run", "rare"]), rare !== undefined, "schedule", "splitting estimates the steady state of a constant system"],
    [fields.repeat, repeat && hasTrace, "a trace", "a trace is replayed once"],
    [fields.backlog, backlog > 0 && hasTrace, "a trace", "the trace lists every customer"],
    [fields.backlog, backlog > 0 && repeat, "repeat", "the long run does not depend on who was present at the start"],
    [fields.repeat, repeat && isPeriodic, "periodic sources", "those have a period of their own"],
    [fields.repeat, repeat && isNumbered, "a time that uses customer", "no two periods would then be alike"],
  ];
  mapAll(refusals, ([entry, clashes, other, why]) => {
    if (clashes) entry.fail(`cannot be used with ${other}, since ${why}`, "Remove one of the two.");
  });
  if (!hasTrace && backlog === 0 && arrivalRate(system as Model) === 0)
    root.fail(
      "nobody arrives in any interval, and nobody is present at the start, so there is nothing to measure",
      "Make the arrival rate positive in some interval, or give schedule.backlog.",
      ["arrivals"],
    );
}
