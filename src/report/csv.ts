/** Results as CSV (RFC 4180), a line at a time. */
import { valueText } from "../point.js";
import type { AnalyticValue, Difference, DistributionResult, MeasureResult, Point } from "../result.js";
import { listed } from "../scenario/text/wording.js";
import { decisiveMeasures } from "./named.js";
import { measureNames, ownHeading, parameterNames } from "./points.js";
import { intervalVerdict, mainMeasures, ownAnalytic, steadyValue } from "./schedule/intervals.js";
import { counted } from "./text.js";
import { isUnreliable, statusOf } from "./verdicts.js";

const MISSING = "nan";
/** In a warning. A network may have thousands of measures. */
const MOST_NAMES = 30;

interface Field<Row = Point> {
  readonly heading: string;
  readonly value: (row: Row) => unknown;
}

type Measured = Pick<Point, "measures">;

/** What goes into the column `M.analytic`. */
type AnalyticOf = (measure: MeasureResult | undefined) => AnalyticValue | null | undefined;

const anyAnalytic: AnalyticOf = (measure) => measure?.analytic;

interface CsvOptions {
  /** Whether the points are those of a sweep or a search, whose rows end in `load`, `stable` and `verdict`. */
  readonly many?: boolean;
  /** Makes it a search, with the columns `feasible` and `best`. */
  readonly winners?: ReadonlySet<Point | null>;
}

/** One row a point. New columns go at the end, since programs may read the others by position. */
export function* pointsCsv(points: readonly Point[], { many, winners }: CsvOptions = {}): Generator<string> {
  const fields: Field[] = [
    ...settingFields(points),
    ...measureNames(points).flatMap((name) => measureFields(name, anyAnalytic)),
  ];
  if (winners) {
    fields.push(
      { heading: "feasible", value: ({ feasible }) => (typeof feasible === "boolean" ? Number(feasible) : null) },
      { heading: "best", value: (point) => Number(winners.has(point)) },
    );
  }
  if (many) {
    fields.push(
      { heading: ownHeading("load", points), value: ({ load }) => load },
      { heading: ownHeading("stable", points), value: ({ stable }) => Number(stable) },
      { heading: ownHeading("verdict", points), value: ({ verdict }) => verdict },
    );
  }
  if (points.some(({ network }) => network))
    fields.push({ heading: ownHeading("bottleneck", points), value: ({ network }) => network?.bottleneck?.station });
  const compared = measureNames(points).filter((name) => points.some(({ differences }) => differences?.[name]));
  for (const name of compared) fields.push(...differenceFields(name));
  yield csvLine(fields.map(({ heading }) => heading));
  for (const point of points) yield csvLine(fields.map(({ value }) => value(point)));
}

/**
 * One row for each interval of each point, with the scheduled values in the columns of their parameters.
 * The steady-state answer has a column of its own, and is never in `M.analytic`.
 */
export function* intervalsCsv(points: readonly Point[]): Generator<string> {
  const samples = points.map((point) => ({
    ...point,
    parameters: { ...point.parameters, ...point.intervals?.[0].parameters },
  }));
  const [keys, names] = [parameterNames(samples), measureNames(samples)];
  const [label, from, to, verdict] = ["label", "from", "to", "verdict"].map((name) => ownHeading(name, samples));
  const figures = names.flatMap((name): Field<Measured>[] => [
    ...measureFields(name, ownAnalytic),
    { heading: `${name}.steadyState`, value: ({ measures }) => steadyValue(measures[name])?.value },
  ]);
  yield csvLine(["variant", label, from, to, ...keys, ...figures.map(({ heading }) => heading), verdict]);
  for (const point of points) {
    const judged = mainMeasures(point);
    for (const row of point.intervals ?? []) {
      const values = keys.map((key) => (Object.hasOwn(row.parameters, key) ? row : point).parameters[key]);
      const outcome = intervalVerdict(row, point, judged).text || "unchecked";
      yield csvLine([
        point.variant,
        row.label,
        row.from,
        row.to,
        ...values,
        ...figures.map(({ value }) => value(row)),
        outcome,
      ]);
    }
  }
}

const LAW_COLUMNS: Readonly<Record<string, (law: DistributionResult) => readonly number[] | null>> = {
  value: (law) => law.values,
  probability: (law) => law.simulation,
  "probability.analytic": (law) => law.analytic,
  tail: (law) => law.tail.simulation,
  "tail.low": (law) => law.tail.low,
  "tail.high": (law) => law.tail.high,
  "tail.analytic": (law) => law.tail.analytic,
};

/** One row for each value of each distribution of each point. */
export function* distributionsCsv(points: readonly Point[]): Generator<string> {
  const fields = settingFields(points);
  yield csvLine([...fields.map(({ heading }) => heading), "quantity", ...Object.keys(LAW_COLUMNS)]);
  for (const point of points) {
    const setting = fields.map(({ value }) => value(point));
    for (const [quantity, law] of Object.entries(point.distributions)) {
      const lists = Object.values(LAW_COLUMNS).map((column) => column(law));
      yield law.values.map((_, row) => csvLine([...setting, quantity, ...lists.map((list) => list?.[row])])).join("");
    }
  }
}

/** What the cells of `pointsCsv` cannot show: which are not exact, which are unreliable or infinite, and what was not checked. */
export function pointsWarnings(points: readonly Point[], { many }: CsvOptions = {}): string[] {
  const doubted = points
    .filter(({ verdict }) => many && verdict === "agrees")
    .map((point) => decisiveMeasures(point).filter((name) => statusOf(point.measures[name]) !== "agrees"))
    .filter((names) => names.length > 0);
  return [
    ...cellWarnings(points, anyAnalytic),
    doubted.length > 0 &&
      `In ${counted(doubted.length, "row")}, the verdict "agrees" does not cover ${listed([...new Set(doubted.flat())])}. ` +
        "--json has the verdict of each measure.",
  ].filter((warning) => warning !== false);
}

/** As `pointsWarnings`, for `intervalsCsv`. */
export function intervalsWarnings(points: readonly Point[]): string[] {
  const { length } = points.filter(({ intervals }) => !intervals);
  return [
    ...cellWarnings(
      points.flatMap(({ intervals = [] }) => intervals),
      ownAnalytic,
    ),
    ...(length > 0 ? [`There are no rows for ${counted(length, "point")} without a schedule or without figures.`] : []),
  ];
}

function cellWarnings(rows: readonly Measured[], analyticOf: AnalyticOf): string[] {
  const inexact = measuresWhere(rows, (measure) => (analyticOf(measure)?.kind ?? "exact") !== "exact");
  const unreliable = measuresWhere(rows, isUnreliable);
  const infinite = measuresWhere(rows, (measure) => measure.infinite === true);
  return [
    inexact.length > 0 &&
      `Some values are approximations or bounds in ${some(inexact.map((name) => `${name}.analytic`))}. --json says which.`,
    unreliable.length > 0 && `Some estimates are unreliable in ${some(unreliable)}. --json says which, and why.`,
    infinite.length > 0 && `Some values are missing in ${some(infinite)} because they are infinite. --json says which.`,
  ].filter((warning) => warning !== false);
}

/** A distribution comes from the same run as the measures, so what makes them unreliable applies to it too. */
export function distributionsWarnings(points: readonly Point[]): string[] {
  const unreliable = measuresWhere(points, isUnreliable);
  if (unreliable.length === 0) return [];
  return [
    `Some estimates of ${some(unreliable)} are unreliable, so the simulated distributions may be too. --json says why.`,
  ];
}

/** Most forms have no column for a verdict, and none says which measure it concerns. */
export function disagreementWarnings(points: readonly Point[]): string[] {
  const rows = points
    .filter(({ verdict }) => verdict === "disagrees")
    .flatMap(({ measures, checks, intervals = [] }) => [{ measures }, { measures: checks }, ...intervals]);
  const names = measuresWhere(rows, ({ verdict }) => verdict === "disagrees");
  return names.length > 0 ? [`The verdict is "disagrees" for ${some(names)}. --json says where, and why.`] : [];
}

function some(names: readonly string[]): string {
  return names.length > MOST_NAMES ? listed(names, MOST_NAMES) : names.join(", ");
}

function measuresWhere(points: readonly Measured[], test: (measure: MeasureResult) => boolean): string[] {
  return measureNames(points).filter((name) =>
    points.some(({ measures }) => Object.hasOwn(measures, name) && test(measures[name])),
  );
}

function settingFields(points: readonly Point[]): Field[] {
  return [
    { heading: "variant", value: ({ variant }) => variant },
    ...parameterNames(points).map((name): Field => ({ heading: name, value: ({ parameters }) => parameters[name] })),
  ];
}

function measureFields(name: string, analyticOf: AnalyticOf): Field<Measured>[] {
  return [
    { heading: name, value: ({ measures }) => measures[name]?.simulation?.estimate },
    { heading: `${name}.low`, value: ({ measures }) => measures[name]?.simulation?.low },
    { heading: `${name}.high`, value: ({ measures }) => measures[name]?.simulation?.high },
    { heading: `${name}.analytic`, value: ({ measures }) => analyticOf(measures[name])?.value },
  ];
}

function differenceFields(name: string): Field[] {
  const field = (suffix: string, value: (difference: Difference) => unknown): Field => ({
    heading: `${name}.difference${suffix}`,
    value: ({ differences }) => differences?.[name] && value(differences[name]),
  });
  return [
    field("", ({ estimate }) => estimate),
    field(".low", ({ low }) => low),
    field(".high", ({ high }) => high),
    field(".exact", ({ exact }) => exact),
    field(".real", ({ real }) => Number(real)),
  ];
}

export function csvLine(values: readonly unknown[]): string {
  return `${values.map(cell).join(",")}\n`;
}

/** Text in quotes, whether it needs them or not. */
export function quotedCell(text: string): string {
  const safe = cell(text);
  return safe.startsWith('"') ? safe : `"${safe}"`;
}

/** A leading apostrophe keeps a spreadsheet from running text as a formula. */
function cell(value: unknown): string {
  if (value === undefined || value === null) return MISSING;
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : MISSING;
  const text = valueText(value).replace(/[^\P{Cc}\t\r\n]/gu, "\ufffd");
  const isFormula = /^([\t\r]|\s*[=+\-@])/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
  // Where the list separator is a semicolon, what follows one starts a cell.
  const safe = (isFormula ? `'${text}` : text).replace(/;(?=\s*"*[=+\-@])/g, ";'");
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
