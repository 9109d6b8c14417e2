/** What the tables of sweeps and searches share. */
import { valueText, writtenValue } from "../point.js";
import type { AnalyticValue, MeasureResult, Point } from "../result.js";
import { nameAt, stationMeasureNames } from "../station-measures.js";
import { analyticText, significant } from "./digits.js";
import { exactText, expectedText, MISSING, marked, plusMinus, withSpan } from "./figures.js";
import { namedMeasures } from "./named.js";
import { timeUnit } from "./setting.js";
import { bottleneckName } from "./stations.js";
import type { Cell, TableColumn } from "./text.js";

/** As many as `writtenValue` gives, so that close values stay distinct. */
const PARAMETER_DIGITS = 12;

export function measureNames(points: readonly Pick<Point, "measures">[]): string[] {
  return keysOf(points.map(({ measures }) => measures));
}

export function parameterNames(points: readonly Pick<Point, "parameters">[]): string[] {
  return keysOf(points.map(({ parameters }) => parameters));
}

export function namedInPoints(points: readonly Point[]): string[] {
  return [...new Set(points.flatMap(namedMeasures))];
}

/** The heading of one of our own columns, such as `load`. A parameter or derived measure of that name keeps it. */
export function ownHeading(name: string, points: readonly Point[]): string {
  const isTaken = points.some((point) => Object.hasOwn(point.parameters, name) || Object.hasOwn(point.measures, name));
  return isTaken ? `result.${name}` : name;
}

function keysOf(records: readonly object[]): string[] {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  return [...names];
}

export function timeUnits(points: readonly Point[]): string[] {
  return [...new Set(points.filter(({ stable }) => stable).map(({ scenario }) => timeUnit(scenario)))];
}

/** A sentence to append, if all points have the same unit. */
export function unitNote(points: readonly Point[]): string {
  const units = timeUnits(points);
  return units.length === 1 ? ` Times in ${units[0]}.` : "";
}

/** Empty unless the points differ in their unit. */
export function unitColumn(points: readonly Point[]): TableColumn<Point> {
  const differ = timeUnits(points).length > 1;
  return { heading: "times in", cell: ({ scenario, stable }) => (differ && stable ? timeUnit(scenario) : "") };
}

export function parameterText(value: unknown): string {
  return typeof value === "number" ? significant(value, PARAMETER_DIGITS) : valueText(value ?? "-");
}

type Setting = Pick<Point, "variant" | "parameters" | "parameterUnits">;

/** The value of `key` as it was written: `700/s`. */
export function settingText(setting: Setting, key: string): string {
  const value = setting.parameters[key];
  return Object.hasOwn(setting.parameterUnits ?? {}, key) && value != null
    ? writtenValue(setting, key, value)
    : parameterText(value);
}

/** The variant, and the value of each of `keys`. */
export function settingColumns(keys: readonly string[]): TableColumn<Setting>[] {
  return [
    { heading: "variant", cell: ({ variant }) => variant ?? "" },
    ...keys.map((key) => ({ heading: key, right: true, cell: (row: Setting) => settingText(row, key) })),
  ];
}

/** Empty but for networks. */
export function bottleneckColumn(points: readonly Point[]): TableColumn<Point> {
  return { heading: ownHeading("bottleneck", points), cell: bottleneckName };
}

/** The names of the measures, without the usual ones of stations unless the scenario asks for them. */
export function overallMeasureNames(points: readonly Point[]): string[] {
  const ofStations = new Set(points.flatMap((point) => [...stationMeasureNames(point)]));
  for (const name of namedInPoints(points)) ofStations.delete(name);
  return measureNames(points).filter((name) => !ofStations.has(name));
}

/** The utilisations of the stations that are the bottleneck at some point. */
export function bottleneckMeasures(points: readonly Point[]): string[] {
  const stations = points.flatMap(({ network }) => [network?.bottleneck?.station, network?.bottleneck?.heldBy]);
  return [...new Set(stations)].flatMap((station) => (station === undefined ? [] : nameAt(station, "utilisation")));
}

/** A measure's estimate and what it was compared with, each kind of value under its own heading. */
export function measureColumns(name: string, points: readonly Point[]): TableColumn<Point>[] {
  const column = (heading: string, cell: (measure: MeasureResult) => string | Cell): TableColumn<Point> => ({
    heading,
    right: true,
    cell: ({ measures, stable }) =>
      (Object.hasOwn(measures, name) && cell(measures[name])) || (stable && heading === name ? MISSING : ""),
  });
  const inexact = ({ analytic }: MeasureResult, ...kinds: AnalyticValue["kind"][]): string =>
    analytic && kinds.includes(analytic.kind) ? analyticText(analytic) : "";
  const expected = column("expected", expectedText);
  if (!points.some(({ measures }) => measures[name]?.simulation)) {
    const solved = (measure: MeasureResult): string =>
      exactText(measure) || inexact(measure, "approximation", "upper-bound", "lower-bound");
    return [column(name, solved), expected];
  }
  return [
    column(name, ({ simulation }) => (simulation ? marked(plusMinus(simulation), simulation) : "")),
    column("confirmation run", ({ confirmation }) => (confirmation ? withSpan(confirmation) : "")),
    column("exact", exactText),
    column("approximation", (measure) => inexact(measure, "approximation")),
    column("bound", (measure) => inexact(measure, "upper-bound", "lower-bound")),
    expected,
  ];
}
