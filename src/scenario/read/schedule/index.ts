/** Completes a system with its `schedule`, and refuses what cannot be combined with one. */

import { gather, mapAll } from "../../error.js";
import { LIMITS } from "../../limits.js";
import { arrivalRate } from "../../model/arrival-rate.js";
import { allValues, streamsOf } from "../../model/classes.js";
import type { Model, NetworkModel, Schedule, Timing } from "../../model/model.js";
import { Outcomes } from "../../model/outcomes.js";
import { isEndless, reachOf } from "../../model/reach.js";
import { inInterval, intervalCount } from "../../model/schedule.js";
import type { EventSystem, NetworkSystem } from "../../model/system.js";
import { traceOf } from "../../model/trace.js";
import { integersFrom } from "../../range.js";
import { SCHEDULE } from "../../schema/schedule.js";
import { valueAt } from "../../text/plain.js";
import type { Definitions } from "../definitions.js";
import type { Entry, Grid } from "../entry.js";
import type { ScheduleFields } from "./grid.js";
import { placeTrace } from "./replay.js";

type Scheduling = EventSystem | NetworkSystem;

export function withSchedule(root: Entry, plain: Scheduling, names: Definitions<number | Float64Array>): Scheduling {
  const fields = root.child("schedule").fields(SCHEDULE);
  const trace = traceOf(plain);
  const { grid = root.reading.grid as Grid, arrivals = plain.arrivals } = trace ? placeTrace(fields, trace) : {};
  const { bounds, durations, labelOf } = grid;
  const system = { ...plain, arrivals };
  const { repeat, backlog } = gather({
    repeat: () => fields.repeat.flag(),
    backlog: () => fields.backlog.optional((count) => count.number(integersFrom(0, LIMITS.customers))) ?? 0,
  });
  checkCombinations(root, fields, system, repeat, backlog);
  const values = names.all().filter((named): named is [string, Float64Array] => typeof named[1] !== "number");
  const labels = Array.from(durations, (_, interval) => labelOf(interval));
  const scheduled = { ...system, schedule: { bounds, labels, values: Object.fromEntries(values), repeat, backlog } };
  if (scheduled.kind === "network" && !repeat) checkAllLeave(root.child("stations"), scheduled);
  return scheduled;
}

/** One pass ends when the last customer has left, by the routes of the last interval. */
function checkAllLeave(section: Entry, network: NetworkSystem & { schedule: Schedule }): void {
  if (isEndless(network)) return;
  const last = new Outcomes(inInterval(network as NetworkModel, intervalCount(network.schedule) - 1));
  const places = reachOf(network).classesAt.map((classes, index) => classes.map((own) => last.station(index, own)));
  last.complete();
  const trap = places.findIndex((summaries) => summaries.some(({ ends }) => ends.size === 0));
  if (trap >= 0)
    section.fail(
      "no route leads out from here in the last interval, whose values hold until all have left",
      "Give next a chance of exit in the last interval.",
      [network.stations[trap].name],
    );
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
