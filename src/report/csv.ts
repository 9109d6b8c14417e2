/** Results as CSV (RFC 4180), a line at a time. */
import { valueText } from "../point.js";
import type { DistributionResult, Point } from "../result.js";
import { measureNames, parameterNames } from "./points.js";

const MISSING = "nan";

interface Field {
  readonly heading: string;
  readonly value: (point: Point) => unknown;
}

/** One row a point. `winners` makes it a search, with two more columns. */
export function* pointsCsv(points: readonly Point[], winners?: ReadonlySet<Point | null>): Generator<string> {
  const fields = [...settingFields(points), ...measureNames(points).flatMap(measureFields)];
  if (winners) {
    fields.push(
      { heading: "feasible", value: ({ feasible }) => (typeof feasible === "boolean" ? Number(feasible) : null) },
      { heading: "best", value: (point) => Number(winners.has(point)) },
    );
  }
  yield csvLine(fields.map(({ heading }) => heading));
  for (const point of points) yield csvLine(fields.map(({ value }) => value(point)));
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

/** A column of numbers cannot show which of them are only approximations or bounds. */
export function inexactColumns(points: readonly Point[]): string[] {
  const isInexact = (name: string): boolean =>
    points.some(({ measures }) => (measures[name]?.analytic?.kind ?? "exact") !== "exact");
  return measureNames(points)
    .filter(isInexact)
    .map((name) => `${name}.analytic`);
}

function settingFields(points: readonly Point[]): Field[] {
  return [
    { heading: "variant", value: ({ variant }) => variant },
    ...parameterNames(points).map((name): Field => ({ heading: name, value: ({ parameters }) => parameters[name] })),
  ];
}

function measureFields(name: string): Field[] {
  return [
    { heading: name, value: ({ measures }) => measures[name]?.simulation?.estimate },
    { heading: `${name}.low`, value: ({ measures }) => measures[name]?.simulation?.low },
    { heading: `${name}.high`, value: ({ measures }) => measures[name]?.simulation?.high },
    { heading: `${name}.analytic`, value: ({ measures }) => measures[name]?.analytic?.value },
  ];
}

export function csvLine(values: readonly unknown[]): string {
  return `${values.map(cell).join(",")}\n`;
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
