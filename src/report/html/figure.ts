/** What a plot shows, apart from how it is drawn. */
import type { Result } from "../../result.js";
import { addUp } from "../../scenario/add-up.js";
import { toDigits } from "../../scenario/to-digits.js";
import type { Failure } from "../search-outcome.js";
import { isUnreliable } from "../verdicts.js";

export interface Datum {
  /** On an axis of categories, the index of one. */
  readonly x: number;
  /** NaN leaves a gap in a curve. */
  readonly y: number;
  readonly low?: number;
  readonly high?: number;
  /** The stretch of x that a bin of a histogram covers. */
  readonly bin?: readonly [from: number, to: number];
  /** The end of the interval of a schedule, which starts at `x`. */
  readonly until?: number;
}

type SeriesKind = "exact" | "simulated" | "approximation" | "scheduled" | "target" | "infeasible" | "best";

export interface PlotSeries {
  /** The variant, class or measure that it belongs to; empty if the figure has only one. */
  readonly group: string;
  readonly kind: SeriesKind;
  /** Its name in a legend: "exact", or the method of an approximation. */
  readonly label: string;
  readonly shape: "line" | "dots" | "dotted line" | "bars" | "outline" | "level" | "steps" | "band";
  readonly data: readonly Datum[];
  /** Whether these are estimates whose intervals cannot be trusted. */
  readonly unreliable?: boolean;
}

export type GapCause = "unstable" | "not run" | Failure;

/** A setting that has a place on the x axis, but no value. */
export interface Gap {
  readonly group: string;
  readonly x: number;
  readonly cause: GapCause;
}

interface Axis {
  readonly label: string;
  /** The heading of its column in a CSV, where the label would not do. */
  readonly heading?: string;
  /** The data are in the scenario's `unit`. Times this, they are in the unit that the label names. */
  readonly factor?: number;
}

export interface Tick {
  readonly at: number;
  /** It may have two lines. */
  readonly text: string;
}

/** An axis of time brings its own range and ticks. */
interface Clock {
  readonly domain: readonly [number, number];
  readonly ticks: readonly Tick[];
}

export interface Figure {
  /** What a file of it is called. */
  readonly name: string;
  readonly title: string;
  /** The x axis of a `tail` has no end of its own, so an approximation may be cut off. */
  readonly x: Axis & {
    readonly log?: boolean;
    readonly categories?: readonly string[];
    readonly tail?: boolean;
    readonly clock?: Clock;
  };
  readonly y: Axis & { readonly log?: boolean; readonly zero?: boolean; readonly floor?: number };
  readonly series: readonly PlotSeries[];
  readonly gaps?: readonly Gap[];
  /** A shaded stretch from x = 0. */
  readonly shade?: { readonly to: number; readonly label: string };
  readonly notes: readonly string[];
}

/** More groups than colours cannot be told apart in one figure. */
export const MOST_GROUPS = 8;

/** Whether a run has an unreliable estimate. Its distributions come from the same customers, and share the doubt. */
export function hasUnreliable({ measures }: Result): boolean {
  return Object.values(measures).some(isUnreliable);
}

export function hasData({ data }: PlotSeries): boolean {
  return data.some(({ y }) => Number.isFinite(y));
}

/**
 * The series that set the scales: all but the approximations of what also has exact values or only reliable estimates.
 * Beside an unreliable estimate, an approximation may be the nearer of the two to the truth.
 */
export function firmSeries(series: readonly PlotSeries[]): PlotSeries[] {
  const isKnown = (group: string): boolean => {
    const own = series.filter((it) => it.group === group);
    const has = (kind: SeriesKind): boolean => own.some((it) => it.kind === kind);
    return has("exact") || (has("simulated") && !own.some(({ unreliable }) => unreliable));
  };
  return series.filter(({ kind, group }) => kind !== "approximation" || !isKnown(group));
}

/** The datum with its y and its interval times `factor`. */
export function scaledUp<Own extends Pick<Datum, "y" | "low" | "high">>(datum: Own, factor: number): Own {
  const { y, low, high } = datum;
  return factor === 1 ? datum : { ...datum, y: y * factor, low: low && low * factor, high: high && high * factor };
}

/** The figure with its data in the units that its axes name. */
export function inWrittenUnits(figure: Figure): Figure {
  const [across, up] = [figure.x, figure.y].map(
    ({ factor = 1 }) =>
      (value: number): number =>
        factor === 1 ? value : toDigits(value * factor, 14),
  );
  const converted = ({ x, y, low, high, ...rest }: Datum): Datum => ({
    x: across(x),
    y: up(y),
    low: low && up(low),
    high: high && up(high),
    ...rest,
  });
  return {
    ...figure,
    x: { ...figure.x, factor: 1 },
    y: { ...figure.y, factor: 1 },
    series: figure.series.map((series) => ({ ...series, data: series.data.map(converted) })),
    gaps: figure.gaps?.map((gap) => ({ ...gap, x: across(gap.x) })),
  };
}

export function distinct<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

export function groupedBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The least and the greatest of the finite values; [Infinity, -Infinity] without any. */
export function extent(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  return [finite.reduce((a, b) => Math.min(a, b), Infinity), finite.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** About `most` of the data, evenly spaced along the curve as it is drawn, so that a steep part keeps its points. */
export function thinned(data: readonly Datum[], most: number, log: boolean, logX = false): readonly Datum[] {
  if (data.length <= most) return data;
  const [xs, ys] = [data.map(({ x }) => (logX ? Math.log(x) : x)), data.map(({ y }) => (log ? Math.log(y) : y))];
  const [width, height] = [xs, ys].map(extent).map(([least, greatest]) => greatest - least || 1);
  const steps = xs.map((x, i) => Math.hypot((x - xs[i - 1]) / width, (ys[i] - ys[i - 1]) / height));
  const spacing = addUp(steps.filter(Number.isFinite)) / (most - 1);
  let travelled = 0;
  return data.filter((_, i) => {
    // A step that is not finite is the start of the curve, or the edge of a gap.
    travelled += steps[i];
    if (travelled <= spacing && i < data.length - 1) return false;
    travelled = 0;
    return i === 0 || Number.isFinite(ys[i]) || Number.isFinite(ys[i - 1]);
  });
}
