/** Numbers with only the digits that mean something. */
import type { AnalyticValue, Estimate } from "../result.js";
import { toDigits } from "../scenario/to-digits.js";

const EXACT_DIGITS = 6;
const APPROXIMATE_DIGITS = 4;
const MOST_DIGITS = 15;
/** Outside this range a number is easier to read with an exponent. */
const SMALLEST_PLAIN = 1e-4;
const LARGEST_PLAIN = 1e12;
/** An interval this narrow, relative to its estimate, is rounding error. */
const NO_WIDTH = 1e-12;
/** A bound this close to a round number, relative to its size, differs from it only by numerical error. */
const BOUND_NOISE = 1e-9;

type EstimateText = Record<"estimate" | "low" | "high", string>;

/** At most `digits` significant digits, or more to keep the integer part, or to keep a value below 1. */
export function significant(value: number, digits = EXACT_DIGITS): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const rounded = toDigits(value, digitsFor(value, digits));
  return isPlain(value) ? String(rounded) : tidyExponent(rounded.toExponential());
}

function digitsFor(value: number, digits: number): number {
  if (!isPlain(value)) return digits;
  const nines = value < 1 && 1 - value > NO_WIDTH ? 1 - exponentOf(1 - value) : 0;
  return Math.max(digits, nines, exponentOf(value) + 1);
}

/** As `significant`, but rounded up or down, so that a bound is still true as it is printed. */
export function boundText(value: number, digits: number, side: "upper" | "lower"): string {
  const [text, sign] = [significant(value, digits), side === "upper" ? 1 : -1];
  if (!(sign * (value - Number(text)) > BOUND_NOISE * Math.abs(value))) return text;
  const kept = digitsFor(value, digits);
  return significant(Number(text) + sign * 10 ** (exponentOf(value) + 1 - kept), kept);
}

/** Rounded to the second digit of the interval's half-width; the ends are rounded outwards. */
export function estimateText({ estimate, low, high }: Estimate): EstimateText {
  const integers = [estimate, low, high].every((value) => Number.isInteger(value) && Math.abs(value) < LARGEST_PLAIN);
  if (integers || high - low <= NO_WIDTH * Math.abs(estimate)) {
    return { estimate: significant(estimate), low: significant(low), high: significant(high) };
  }
  const place = exponentOf((high - low) / 2) - 1;
  const plain = isPlain(Math.max(Math.abs(low), Math.abs(high)));
  const text = (value: number, round: (steps: number) => number): string => {
    const rounded = round(toDigits(value / 10 ** place, MOST_DIGITS)) * 10 ** place;
    if (rounded === 0) return "0";
    if (plain) return rounded.toFixed(Math.max(0, -place));
    return tidyExponent(rounded.toExponential(Math.min(MOST_DIGITS, Math.max(0, exponentOf(rounded) - place))));
  };
  return { estimate: text(estimate, Math.round), low: text(low, Math.floor), high: text(high, Math.ceil) };
}

/** An exact value to the digits that its numerical error allows; an approximation or a bound with `~`, `<=` or `>=`. */
export function analyticText({ value, kind, error = 0 }: AnalyticValue, digits = EXACT_DIGITS): string {
  if (kind === "approximation") return `~${significant(value, APPROXIMATE_DIGITS)}`;
  if (kind === "upper-bound") return `<= ${boundText(value, APPROXIMATE_DIGITS, "upper")}`;
  if (kind === "lower-bound") return `>= ${boundText(value, APPROXIMATE_DIGITS, "lower")}`;
  if (value === 0 || error === 0) return significant(value, digits);
  if (error >= Math.abs(value)) return `${significant(value, 1)} ± ${significant(error, 1)}`;
  return significant(value, Math.max(1, Math.min(digits, exponentOf(value / error))));
}

/** `+1.2%` for 0.012. Only a fall to 0 is `-100%`. */
export function percentage(share: number): string {
  const size = Math.abs(100 * share);
  const digits = share < 0 ? digitsFor(-share, 2) : 2;
  return `${share < 0 && size >= 0.05 ? "-" : "+"}${size < 10 ? size.toFixed(1) : significant(size, digits)}%`;
}

/** As `percentage`, for the change from one setting to another, which keeps its sign and a digit however small it is. */
export function changeText(share: number): string {
  return Math.abs(share) < 5e-4
    ? `${share < 0 ? "-" : "+"}${significant(Math.abs(100 * share), 1)}%`
    : percentage(share);
}

function isPlain(value: number): boolean {
  return Math.abs(value) >= SMALLEST_PLAIN && Math.abs(value) < LARGEST_PLAIN;
}

/** 2 for 345. */
function exponentOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)) + 1e-12);
}

function tidyExponent(text: string): string {
  return text.replace("e+", "e");
}
