/** Sets up the reading of a scenario: its root entry, the scope of its parameters, and the list of its mistakes. */

import { combinedError, Fault, type Problem, ScenarioError } from "../error.js";
import type { Dimension } from "../expression/dimensions.js";
import type { Scope } from "../expression/fold.js";
import { nanosecondsIn } from "../expression/units.js";
import type { TraceArrivals } from "../model/model.js";
import type { OpenLog, OpenSample } from "../model/trace.js";
import { ANY } from "../range.js";
import { SCHEDULE } from "../schema/schedule.js";
import type { Locate } from "../text/parse.js";
import { isMapping, type KeyPath, type Mapping, plainCopy, startsWith } from "../text/plain.js";
import { Definitions } from "./definitions.js";
import { Entry, type ReadingContext } from "./entry.js";
import { readSeries } from "./schedule/changing.js";
import { readGrid } from "./schedule/grid.js";
import { readValues } from "./schedule/values.js";
import { isTrace } from "./trace-columns.js";

export interface ReadingOptions {
  /** The keys that overrides have set already, which therefore have no line in the file. */
  readonly overridden?: readonly KeyPath[];
  /** From `parseScenario`: gives mistakes their file and line. */
  readonly locate?: Locate;
  /** Gives the contents of `arrivals.file`. Without it, a trace must have `times`. */
  readonly openLog?: OpenLog;
  /** In place of `openLog`: the arrivals as another machine has already read them from that file. */
  readonly trace?: TraceArrivals;
  /** Gives the values in the file of an `empirical` distribution. */
  readonly openSample?: OpenSample;
  /** In place of `openSample`: the `samples` of a model that another machine has read. */
  readonly samples?: Readonly<Record<string, Float64Array>>;
  /** The dimensions of the values that come from a range, by dotted key. */
  readonly ranges?: ReadingContext["ranges"];
  /** Is called with each mistake that is an unknown key. The mistake is thrown with the others all the same. */
  readonly onUnknownKey?: (problem: Problem) => void;
}

export function copyOf(input: unknown, locate?: Locate): Mapping {
  try {
    const copy = plainCopy(input);
    if (isMapping(copy)) return copy;
    throw new Fault("a scenario must be an object", "Give one with keys such as arrivals and server.");
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new ScenarioError([{ ...locate?.([]), cause: error.message, remedy: error.remedy }]);
  }
}

/** Calls `read` on the root entry. Throws a `ScenarioError` with all mistakes, including those that did not stop it. */
export function readRoot<Value>(
  scenario: Mapping,
  options: ReadingOptions,
  warnings: Set<string>,
  read: (root: Entry) => Value,
): Value {
  const reading = startReading(options, warnings);
  try {
    const value = read(new Entry(reading, { scenario }, "scenario", []));
    if (reading.problems.length === 0) return value;
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    reading.problems.push(...error.problems);
  }
  throw combinedError(reading.problems);
}

function startReading(options: ReadingOptions, warnings: Set<string>): ReadingContext {
  const { overridden = [], locate, openLog, openSample, samples, trace, ranges, onUnknownKey } = options;
  const problem = (path: KeyPath, cause: string, remedy?: string): Problem => {
    const key = path.join(".");
    const isOverridden = overridden.some((changed) => startsWith(path, changed));
    if (isOverridden) return { file: locate?.([]).file, key, cause: `${cause} (set by an override)`, remedy };
    return { ...locate?.(path), key, cause, remedy };
  };
  const scope: Scope = {
    nanoseconds: 1e9,
    parameterNames: new Set(),
    dimensions: new Map(),
    parameter: () => NaN,
    warn: (message) => warnings.add(message),
  };
  return {
    scope,
    openLog,
    openSample,
    samples: { ...samples },
    trace,
    ranges,
    onUnknownKey,
    used: new Set(),
    inert: {},
    problems: [],
    problem,
  };
}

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
    nanoseconds: unit.locateFaults(() => nanosecondsIn(unit.orElse("s").text())),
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
