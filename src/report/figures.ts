/** The figures of a measure as cells, the same in every table. */
import { STILL_SOLVING } from "../reasons.js";
import type { AnalyticValue, Estimate, MeasureResult } from "../result.js";
import { analyticText, estimateText, percentage, significant } from "./digits.js";
import type { Cell } from "./text.js";

export const MISSING = "-";
export const INFINITE = "infinite";
export const UNRELIABLE_MARK = "*";
export const UNRELIABLE_NOTE = `${UNRELIABLE_MARK} Unreliable: the true value may lie far outside the interval.`;

/** Enough to tell a value from an expected one that it contradicts. */
const EXPECTED_DIGITS = 9;

/** `text`, with a mark if the estimate behind it is unreliable. */
export function marked(text: string, estimate: Pick<Estimate, "reliable"> | null | undefined): Cell {
  return estimate?.reliable === false ? { text: text + UNRELIABLE_MARK, style: "yellow" } : { text };
}

/** Empty for an interval of no width. */
export function span(estimate: Estimate): string {
  const { low, high } = estimateText(estimate);
  return low === high ? "" : `${low} to ${high}`;
}

/** `17.42 (17.31 to 17.53)`. */
export function withSpan(estimate: Estimate): string {
  const [{ text }, range] = [marked(estimateText(estimate).estimate, estimate), span(estimate)];
  return range === "" ? text : `${text} (${range})`;
}

/** `17.42 ± 0.11`, by the wider half of the interval. */
export function plusMinus(figure: Estimate): string {
  const { estimate, low, high } = estimateText(figure);
  const half = Math.max(figure.high - figure.estimate, figure.estimate - figure.low);
  return low === high ? estimate : `${estimate} ± ${significant(half, 2)}`;
}

/** Empty unless the value is exact. It gets more digits where it would look like the figure that it contradicts. */
export function exactText({ analytic, expected, infinite }: MeasureResult): string {
  if (infinite) return INFINITE;
  if (analytic?.kind !== "exact") return "";
  const isNearMiss =
    expected?.verdict === "disagrees" && significant(expected.estimate) === significant(analytic.value);
  return analyticText(analytic, isNearMiss ? EXPECTED_DIGITS : undefined);
}

export function expectedText({ expected }: MeasureResult): string {
  return expected ? span(expected) || significant(expected.estimate, EXPECTED_DIGITS) : "";
}

/** Each with its method, and with its error against the exact value or, without one, against the estimate. */
export function approximationsText({ approximations, analytic }: MeasureResult): string {
  const errorOf = ({ value, deviation }: AnalyticValue): string => {
    if (analytic?.kind !== "exact") return deviation === undefined ? "" : `, ${percentage(deviation)} from simulated`;
    return analytic.value === 0
      ? ""
      : `, ${percentage((value - analytic.value) / Math.abs(analytic.value))} from exact`;
  };
  const methodOf = ({ method, pole }: AnalyticValue): string =>
    pole ? method.replace("pole", `pole ${significant(pole, poleDigits(pole))}`) : method;
  return approximations.map((value) => `${analyticText(value)} (${methodOf(value)}${errorOf(value)})`).join("; ");
}

/** The tail depends on how far the pole lies above 1, so that distance gets five digits. */
function poleDigits(pole: number): number {
  return Math.min(15, 5 + Math.max(0, -Math.floor(Math.log10(pole - 1))));
}

export function isStillSolving({ reason = "" }: MeasureResult): boolean {
  return reason.includes(STILL_SOLVING);
}
