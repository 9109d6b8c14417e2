/** Reference cases: scenarios with the true values of some measures. */
import { type Problem, ScenarioError } from "../../scenario/error.js";
import { isMapping } from "../../scenario/text/plain.js";

export interface ReferenceCase {
  readonly id: string;
  readonly scenario: Readonly<Record<string, unknown>>;
  readonly expect: Readonly<Record<string, number>>;
  /** With a schedule: like `expect`, for each interval. */
  readonly intervals?: readonly Readonly<Record<string, number>>[];
  /** A relative tolerance. */
  readonly tolerance?: number;
  readonly absolute?: number;
  /** With `false`, only the simulator is checked against `expect`. */
  readonly analytic?: boolean;
  readonly origin?: string;
}

const FORM =
  'A case file is a JSON list such as [{ "id": "a", "scenario": {...}, "expect": { "delay.mean": 4.2 }, "tolerance": 1e-7 }].';

/** Throws `ScenarioError` with every mistake in the form of the cases. Their scenarios are checked when they run. */
export function readCases(text: string, file: string): ReferenceCase[] {
  const list = parseList(text, file);
  const problems = list.flatMap((entry, index): Problem[] => {
    const key = isMapping(entry) && typeof entry.id === "string" ? entry.id : `case ${index + 1}`;
    return mistakesIn(entry).map((cause) => ({ file, key, cause, remedy: FORM }));
  });
  if (problems.length > 0) throw new ScenarioError(problems);
  return list as ReferenceCase[];
}

/** The cases whose id contains any of `patterns`. A pattern with a `*` must match the whole id. */
export function selectCases(cases: readonly ReferenceCase[], patterns: readonly string[]): ReferenceCase[] {
  return cases.filter(({ id }) => patterns.some((pattern) => matches(id, pattern)));
}

function matches(id: string, pattern: string): boolean {
  if (!pattern.includes("*")) return id.includes(pattern);
  const literals = pattern.split(/\*+/).map((part) => part.replace(/\W/g, "\\$&"));
  return new RegExp(`^${literals.join(".*")}$`).test(id);
}

function parseList(text: string, file: string): unknown[] {
  let cause = "this is not a list of cases";
  try {
    const list: unknown = JSON.parse(text);
    if (Array.isArray(list) && list.length > 0) return list;
  } catch (error) {
    cause = `this is not JSON: ${(error as Error).message}`;
  }
  throw new ScenarioError([{ file, cause, remedy: FORM }]);
}

function mistakesIn(entry: unknown): string[] {
  if (!isMapping(entry)) return ["a case must be an object"];
  const { id, scenario, expect, intervals = [], tolerance, absolute, analytic = true, origin = "" } = entry;
  const values = isMapping(expect) ? Object.values(expect) : [];
  const tolerances = [tolerance, absolute].filter((value) => value !== undefined);
  const rules: [holds: boolean, cause: string][] = [
    [typeof id === "string" && id !== "", "id must be a text"],
    [isMapping(scenario), "scenario must be an object"],
    [!(isMapping(scenario) && "expect" in scenario), "expect belongs beside the scenario, not in it"],
    [values.length > 0 && values.every(Number.isFinite), "expect must give a number for each of some measures"],
    [
      Array.isArray(intervals) && intervals.every((own) => isMapping(own) && Object.values(own).every(Number.isFinite)),
      "intervals must be a list like expect, with an entry for each interval of the schedule",
    ],
    [
      tolerances.length > 0 && tolerances.every((value) => Number.isFinite(value) && (value as number) >= 0),
      "it needs a relative tolerance or an absolute one, 0 or more",
    ],
    [typeof analytic === "boolean", "analytic must be true or false"],
    [typeof origin === "string", "origin must be a text"],
  ];
  return rules.filter(([holds]) => !holds).map(([, cause]) => cause);
}
