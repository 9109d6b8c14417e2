/** The meaning of names and units in the expressions of a scenario. */

import { Fault } from "../error.js";
import type { Dimension } from "../expression/dimensions.js";
import { nanosecondsIn } from "../expression/units.js";
import { ANY } from "../range.js";
import { SCHEDULE } from "../schema/schedule.js";
import { Definitions } from "./definitions.js";
import type { Entry } from "./entry.js";
import { averageOf, readSeries } from "./schedule/changing.js";
import { inlineFile } from "./schedule/file.js";
import { readGrid } from "./schedule/grid.js";
import { readValues } from "./schedule/values.js";
import { isTrace } from "./trace-columns.js";

const WHERE_SCHEDULED =
  "A scheduled name can be used in a Poisson rate, server.count, server.time, a single server.speed, queue.capacity, queue.join, the probabilities of routes and steps, parameters and derived measures.";

/**
 * Gives parameters, scheduled names and units their meaning in every expression that is read from now on. A scheduled
 * name, and a parameter that uses one, has a value for each interval.
 */
export function enterScope(root: Entry): Definitions<number | Float64Array> {
  const { reading } = root;
  const [parameters, unit, section] = ["parameters", "unit", "schedule"].map((key) => root.child(key));
  const schedule = section.optional(() => section.fields(SCHEDULE));
  reading.scope = { ...reading.scope, nanoseconds: unit.locateFaults(() => nanosecondsIn(unit.orElse("s").text())) };
  if (schedule) inlineFile(root, schedule);
  const dimensions = new Map<string, readonly Dimension[]>();
  const read = (entry: Entry): number | Float64Array => {
    const name = entry.path[entry.path.length - 1];
    if (entry.path[0] === "schedule") {
      if (!reading.grid) return entry.fail("cannot be used in schedule.step or schedule.length", WHERE_SCHEDULED);
      const own = readValues(entry, reading.grid);
      dimensions.set(name, own.dimensions);
      return own.values;
    }
    if (entry.isUnlimited()) return Infinity;
    let isScheduled = false;
    const series = readSeries(entry, () => {
      const value = entry.number(ANY);
      isScheduled = Boolean(reading.interval?.used.size);
      return value;
    });
    dimensions.set(name, entry.dimensions());
    return isScheduled && reading.grid ? reading.grid.durations.map((_, row) => series[row] ?? series[0]) : series[0];
  };
  const sections = [parameters, ...(schedule ? [schedule.values] : [])].map((own) => own.as("any"));
  const definitions = new Definitions(sections, (entry) => {
    // A name is read when it is first used, which may be within an interval of another key.
    const { interval } = reading;
    reading.interval = undefined;
    try {
      return read(entry);
    } finally {
      reading.interval = interval;
    }
  });
  reading.scope = {
    ...reading.scope,
    parameterNames: definitions.names,
    dimensions,
    isScheduled(name) {
      reading.used.add(name);
      return typeof definitions.get(name) !== "number";
    },
    parameter(name) {
      reading.used.add(name);
      const value = definitions.get(name);
      if (typeof value === "number") return value;
      if (!reading.interval) throw new Fault(`${name} changes with the schedule, but this key cannot`, WHERE_SCHEDULED);
      reading.interval.used.set(name, value);
      return value[reading.interval.index];
    },
  };
  if (schedule) reading.grid = readGrid(schedule, isTrace(root.child("arrivals")));
  return definitions;
}

/** The value of each name, in the scenario's unit. That of a scheduled name is its average over time. */
export function parameterValues(root: Entry, definitions = enterScope(root)): Record<string, number> {
  return Object.fromEntries(
    definitions.all().map(([name, own]) => [name, typeof own === "number" ? own : averageOf(root, own)]),
  );
}
