/** Checks the text of a scenario at once, without running it and without reading the files that it names. */
import { Design, type DesignOptions } from "../scenario/design/design.js";
import type { PointSetting } from "../scenario/design/instance.js";
import { variantsFile } from "../scenario/design/variants.js";
import { combinedError, type Problem, ScenarioError } from "../scenario/error.js";
import type { Log, LogRequest } from "../scenario/model/trace.js";
import { copyOf, readRoot } from "../scenario/read/root.js";
import { namesIn } from "../scenario/read/trace-columns.js";
import { TABLE } from "../scenario/schema/design.js";
import { DURATION_FORMATS } from "../scenario/text/duration.js";
import { DuplicateKeys, type Locate, type ParsedScenario, parseText } from "../scenario/text/parse.js";
import { isMapping, type Mapping, valueAt } from "../scenario/text/plain.js";
import { findValidInstance, SAMPLE } from "../study/sweep/valid-instance.js";
import type { ScenarioDefinition } from "./define.js";

export interface ParseOptions {
  /** The name of the text in messages, and the `file` of each problem. */
  readonly file?: string;
}

/** The choices of a search that are tried at each point of its sweep, until one is valid. */
const CHOICES = 50;

/** The sections whose plain values mean the same whatever a trace or a schedule holds. */
const SYSTEM_KEY = /^(parameters|arrivals|queue|server|stations|tree|access|frame|run)\b/;

/** The keys that hold a station or a unit, where a name cannot be that of a column. */
const WORD_KEY = /\.(next|path|calls|to|among|parallel|whenFull|timeUnit)(\.\d+)*$/;

/** Whether a problem, at a point that has this scenario, is to be reported. */
type Filter = (problem: Problem, scenario: Mapping) => boolean;

/**
 * The scenario in a text of YAML or JSON, as it is written. Throws a `ScenarioError` whose `problems` have the line, the
 * cause and the remedy of each mistake. As in a run, a sweep is refused only if none of its points is valid. What depends
 * on the contents of a file is left for the run to check.
 *
 * @example
 * const result = await simulate(parseScenario(text, { file: "link.yaml" }));
 */
export function parseScenario(text: string, { file }: ParseOptions = {}): ScenarioDefinition {
  if (typeof text !== "string") {
    const remedy = 'Give YAML or JSON as a string, as readFile(path, "utf8") does.';
    throw new ScenarioError([{ file, cause: "the scenario to parse is not text", remedy }]);
  }
  const [parsed, duplicates] = documentIn(text, file);
  const problems = [...duplicates, ...mistakesIn(parsed)];
  if (problems.length > 0) throw combinedError(problems);
  return parsed.input as unknown as ScenarioDefinition;
}

function documentIn(text: string, file?: string): [ParsedScenario, duplicates: readonly Problem[]] {
  try {
    return [parseText(text, { file }), []];
  } catch (error) {
    if (error instanceof DuplicateKeys) return [error.parsed, error.problems];
    throw error;
  }
}

/**
 * The reader cannot get past a file. So it is run once up to the first file, and once more with stand-ins for a trace
 * and a schedule. Of that second reading, only the problems that no file could mend are kept.
 */
function mistakesIn({ input, locate }: ParsedScenario): readonly Problem[] {
  if (variantsFile(input.variants) !== undefined) return mistakesBesideTable(input, locate);
  let namesFile = false;
  const stop = (): never => {
    namesFile = true;
    return unread();
  };
  const found = problemsOf(input, { locate, openLog: stop, openSample: stop, openSchedule: stop }, () => true);
  return namesFile ? [...found, ...problemsWithStandIns(input, locate, isIndependentOfFiles)] : found;
}

/** A table of variants may replace any value, so only a misspelling is certain to be a mistake. */
function mistakesBesideTable({ variants, baseline, ...base }: Mapping, locate: Locate): Problem[] {
  const inTable = thrownBy(() => {
    if (isMapping(variants))
      readRoot(copyOf({ variants }, locate), { locate }, new Set(), (root) => root.child("variants").fields(TABLE));
  });
  return [...inTable, ...problemsWithStandIns(base, locate, isMisspelling)];
}

function isMisspelling({ key = "", cause }: Problem): boolean {
  if (/^measures\b/.test(key)) return cause.endsWith("is not a measure");
  return cause === "unknown key" || cause.endsWith("is not one of the values of this key");
}

/** Any name in an expression may be that of a column. */
function isIndependentOfFiles(problem: Problem, scenario: Mapping): boolean {
  const { key = "", cause } = problem;
  if (isMisspelling(problem)) return true;
  if (!SYSTEM_KEY.test(key)) return false;
  const value = valueAt(scenario, key.split("."));
  if (value === undefined) return cause === "is missing";
  return namesIn(value).length === 0 || (typeof value === "string" && WORD_KEY.test(key));
}

function problemsWithStandIns(input: Mapping, locate: Locate, matters: Filter): readonly Problem[] {
  const isInFile = valueAt(input, ["schedule", "file"]) !== undefined;
  const schedule = isInFile ? { step: 1, length: 1, repeat: valueAt(input, ["schedule", "repeat"]) } : input.schedule;
  return problemsOf({ ...input, schedule }, { locate, openLog: standInLog, openSample: unread }, matters);
}

/** The problems that keep every point from being run. */
function problemsOf(input: Mapping, options: DesignOptions, matters: Filter): readonly Problem[] {
  /** Throws only those problems of `read` that matter, and gives nothing if there are others alone. */
  const filtered = <Value>(read: () => Value, scenario = input): Value | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      const problems = error.problems.filter((problem) => matters(problem, scenario));
      if (problems.length > 0) throw new ScenarioError(problems);
    }
  };
  return thrownBy(() => {
    const finding = input.find !== undefined && input.find !== null;
    const design = filtered(() => new Design(input, { ...options, finding }));
    if (!design) return;
    if (design.isSingle && !finding) return filtered(() => design.firstModel());
    const pointAt = (index: number): { checked: ScenarioError | undefined } => {
      const instance = filtered(() => design.instance(settingAt(design, index)));
      const problems = instance ? thrownBy(() => filtered(() => instance.model, instance.scenario)) : [];
      return { checked: problems.length > 0 ? new ScenarioError(problems) : undefined };
    };
    const count = design.size * (finding ? CHOICES : 1);
    // A larger sweep may have valid points outside the sample.
    if (!findValidInstance(count, pointAt) && count <= SAMPLE) throw pointAt(0).checked;
  });
}

/** In a search, the choices are scattered over `find.vary`, by another irrational step on each axis. */
function settingAt(design: Design, index: number): PointSetting {
  const setting = design.setting(index % design.size);
  if (!design.goal) return setting;
  const { axes, at } = design.choices(setting);
  const draw = Math.floor(index / design.size);
  return at(axes.map(({ size }, axis) => Math.floor(size * ((draw * Math.E ** (axis + 1)) % 1))));
}

/** Ends the reading of the key that names a file, without a problem to report. */
function unread(): never {
  throw new ScenarioError([]);
}

/** Two rows, with every column that is asked for. */
function standInLog({ columns, classes, timeUnit }: LogRequest): Log {
  const [first, last] = [0, 1].map((value) => ({ text: String(value), line: value + 1, value, offset: 0 }));
  return {
    header: [],
    time: "",
    dated: DURATION_FORMATS.some((format) => format === timeUnit),
    origin: 0,
    lead: 0,
    resolution: 1,
    times: Float64Array.of(0, 1),
    columns: new Map(columns.map((name) => [name, Float64Array.of(1, 2)])),
    classes: classes && new Uint16Array(2),
    findings: { first, last, rows: 2, leftOut: 0, kinds: new Map(), warnings: [] },
  };
}

function thrownBy(check: () => unknown): readonly Problem[] {
  try {
    check();
    return [];
  } catch (error) {
    if (error instanceof ScenarioError) return error.problems;
    throw error;
  }
}
