/** The range of each axis, and its ticks. */

import { roundStep } from "../../round-step.js";
import { grouped } from "../../scenario/text/wording.js";
import { toDigits } from "../../scenario/to-digits.js";
import { printable } from "../text.js";
import { type Datum, extent, type Figure, firmSeries, type PlotSeries } from "./figure.js";
import { keptDistinct, shortened } from "./text-width.js";

export interface PlotAxis {
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  readonly text: (tick: number) => string;
}

const MOST_TICKS = 7;
const MOST_CATEGORY_TICKS = 14;
/** In pixels. */
const LONGEST_CATEGORY = 140;
/** An outlying interval or approximation may stretch the y axis by this much of its length, and is cut off there. */
const STRETCH = 0.25;

export function xAxis({
  x: { categories, tail, clock, log },
  y: { floor = -Infinity },
  series,
  gaps = [],
  shade,
}: Figure): PlotAxis {
  if (clock) {
    const texts = new Map(clock.ticks.map(({ at, text }) => [at, text]));
    return { domain: clock.domain, ticks: [...texts.keys()], text: (tick) => texts.get(tick) ?? "" };
  }
  if (categories) {
    const every = Math.ceil(categories.length / MOST_CATEGORY_TICKS);
    const ticks = [...categories.keys()].filter((index) => index % every === 0);
    const texts = keptDistinct(
      ticks.map((tick) => printable(categories[tick])),
      (text) => shortened(text, LONGEST_CATEGORY),
    );
    return { domain: [-0.5, categories.length - 0.5], ticks, text: (tick) => texts[tick / every] };
  }
  const placesOf = (some: readonly PlotSeries[]): number[] =>
    drawn(some)
      .filter(({ y }) => y >= floor)
      .flatMap(({ x, bin }) => bin ?? x);
  const [first, last] = extent([...placesOf(series), ...gaps.map(({ x }) => x), ...(shade ? [0] : [])]);
  if (log && first < last) return logarithmic(Math.log10(first), Math.log10(last));
  // A tail ends at the floor. That of a loose bound gets there so late that it would squeeze the others into a corner.
  const [, firmEnd] = extent(placesOf(firmSeries(series)));
  const isTail = tail && firmEnd > first;
  const [least, greatest] = [first, isTail ? Math.min(last, firmEnd + STRETCH * (firmEnd - first)) : last];
  const integerValued = [...drawn(series), ...gaps].every(({ x }) => Number.isInteger(x));
  const axis = linear(least, greatest, integerValued);
  if (least === greatest) return axis;
  const ticks = axis.ticks.filter((tick) => tick >= least && tick <= greatest);
  const every = Math.max(...ticks.map((tick) => axis.text(tick).length)) > 6 && ticks.length > 4 ? 2 : 1;
  return { ...axis, domain: [least, greatest], ticks: ticks.filter((_, index) => index % every === 0) };
}

export function yAxis({ y: { log, zero, floor = 0 }, series }: Figure): PlotAxis {
  const scaled = (data: readonly Datum[], pick: (datum: Datum) => number[]): [number, number] =>
    extent(data.flatMap(pick).map((y) => (log ? Math.log10(y) : y)));
  if (drawn(series).length === 0) return { domain: [log ? 0.1 : 0, 1], ticks: [], text: plainText };
  const [from, to] = scaled(drawn(firmSeries(series)), ({ y }) => [y]);
  const [lowest, highest] = scaled(drawn(series), ({ y, low = y, high = y }) => [low, y, high]);
  const slack = STRETCH * (to - from || Infinity);
  const [least, greatest] = [Math.max(lowest, from - slack), Math.min(highest, to + slack)];
  if (log) return logarithmic(Math.max(least, Math.log10(floor)), greatest);
  return linear(least >= 0 && (zero || least < greatest / 2) ? 0 : least, greatest, false);
}

function drawn(series: readonly PlotSeries[]): Datum[] {
  return series.flatMap(({ data }) => data.filter(({ y }) => Number.isFinite(y)));
}

function linear(least: number, greatest: number, integerValued: boolean): PlotAxis {
  if (greatest - least <= 1e-9 * Math.abs(greatest)) {
    const margin = Math.max(Math.abs(greatest) / 10, integerValued || greatest === 0 ? 1 : 0);
    return linear(least === 0 ? 0 : least - margin, greatest + margin, integerValued);
  }
  const step = Math.max(roundStep((greatest - least) / MOST_TICKS), integerValued ? 1 : 0);
  const [first, last] = [Math.floor(least / step + 1e-9), Math.ceil(greatest / step - 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => tidy((first + index) * step));
  return { domain: [ticks[0], ticks[ticks.length - 1]], ticks, text: plainText };
}

/** Between two exponents of ten. */
function logarithmic(least: number, greatest: number): PlotAxis {
  const first = Math.floor(least + 1e-9);
  const last = Math.max(first + 1, Math.ceil(greatest - 1e-9));
  const every = Math.max(1, roundStep((last - first) / (MOST_TICKS + 2)));
  const exponents = Array.from({ length: last - first + 1 }, (_, index) => last - index);
  const digits = greatest - least < 2.5 ? [5, 2, 1] : [1];
  const all = exponents.flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`))).reverse();
  const from = all.findLast((tick) => Math.log10(tick) <= least + 1e-9) ?? all[0];
  const to = all.find((tick) => Math.log10(tick) >= greatest - 1e-9 && tick > from) ?? 10 * from;
  const ticks = all.filter((tick, index) => tick >= from && tick <= to && (all.length - 1 - index) % every === 0);
  return { domain: [from, to], ticks, text: from < 1e-3 || to > 1e5 ? powerText : plainText };
}

function plainText(tick: number): string {
  const size = Math.abs(tick);
  return tick === 0 || (size >= 1e-4 && size < 1e7) ? grouped(tick) : powerText(tick);
}

/** `2×10⁻⁶`. */
function powerText(tick: number): string {
  const [digits, exponent] = tick.toExponential().replace("+", "").split("e");
  const raised = exponent.replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"["0123456789-".indexOf(sign)]);
  return exponent === "0" ? digits : `${digits === "1" ? "" : `${digits}×`}10${raised}`;
}

function tidy(value: number): number {
  return toDigits(value, 13);
}
