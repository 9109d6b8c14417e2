/** What the tables of sweeps and searches share. */
import { valueText } from "../point.js";
import type { Estimate, MeasureResult, Point } from "../result.js";
import { analyticText, estimateText, significant } from "./digits.js";
import { timeUnit } from "./table.js";
import type { TableColumn } from "./text.js";

const PARAMETER_DIGITS = 8;

export function measureNames(points: readonly Point[]): string[] {
  return keysOf(points.map(({ measures }) => measures));
}

export function parameterNames(points: readonly Pick<Point, "parameters">[]): string[] {
  return keysOf(points.map(({ parameters }) => parameters));
}

function keysOf(records: readonly object[]): string[] {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  return [...names];
}

/** A sentence to append, if all points have the same unit. */
export function unitNote(points: readonly Point[]): string {
  const units = new Set(points.filter(({ stable }) => stable).map(({ scenario }) => timeUnit(scenario)));
  return units.size === 1 ? ` Times in ${[...units][0]}.` : "";
}

export function parameterText(value: unknown): string {
  return typeof value === "number" ? significant(value, PARAMETER_DIGITS) : valueText(value ?? "-");
}

/** The variant, and the value of each of `keys`. */
export function settingColumns<Row extends Pick<Point, "variant" | "parameters">>(
  keys: readonly string[],
): TableColumn<Row>[] {
  return [
    { heading: "variant", cell: ({ variant }) => variant ?? "" },
    ...keys.map((key) => ({ heading: key, right: true, cell: (row: Row) => parameterText(row.parameters[key]) })),
  ];
}

/** `17.42 ± 0.11`, by the wider half of the interval. */
export function plusMinus(figure: Estimate): string {
  const { estimate, low, high } = estimateText(figure);
  const half = Math.max(figure.high - figure.estimate, figure.estimate - figure.low);
  return low === high ? estimate : `${estimate} ± ${significant(half, 2)}`;
}

export function analyticCell(measure: MeasureResult | undefined): string {
  return measure?.analytic ? analyticText(measure.analytic) : "";
}
