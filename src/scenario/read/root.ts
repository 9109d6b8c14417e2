/** Sets up the reading of a scenario: its root entry, and the list of its mistakes. */

import { combinedError, Fault, type Problem, ScenarioError } from "../error.js";
import type { Scope } from "../expression/fold.js";
import type { TraceArrivals } from "../model/model.js";
import type { OpenSchedule } from "../model/schedule-table.js";
import type { OpenLog, OpenSample } from "../model/trace.js";
import type { Locate } from "../text/parse.js";
import { isMapping, type KeyPath, type Mapping, plainCopy, startsWith } from "../text/plain.js";
import { Entry, type ReadingContext } from "./entry.js";

export interface ReadingOptions {
  /** The keys that overrides have set already, which therefore have no line in the file. */
  readonly overridden?: readonly KeyPath[];
  /** From `parseText`: gives mistakes their file and line. */
  readonly locate?: Locate;
  /** Gives the contents of `arrivals.file`. Without it, a trace must have `times`. */
  readonly openLog?: OpenLog;
  /** In place of `openLog`: the arrivals as another machine has already read them from that file. */
  readonly trace?: TraceArrivals;
  /** Gives the values in the file of an `empirical` distribution. */
  readonly openSample?: OpenSample;
  /** Names that only `find` or `plot` uses, and that must be columns of `schedule.file`. */
  readonly wantedColumns?: readonly string[];
  /** Gives the contents of `schedule.file`. */
  readonly openSchedule?: OpenSchedule;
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
  const { overridden = [], locate, openLog, openSample, openSchedule, samples, trace, ranges, onUnknownKey } = options;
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
    openSchedule,
    wantedColumns: options.wantedColumns,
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
