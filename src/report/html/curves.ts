/** The points of a sweep, arranged into curves. */
import { settingLabel, writtenValue } from "../../point.js";
import type { FindResult, MeasureResult, Plot, Point, SweepResult } from "../../result.js";
import { ownHeading, parameterText } from "../points.js";
import { distinct, type Figure, groupedBy, MOST_GROUPS } from "./figure.js";
import { type Units, withUnit } from "./units.js";

export interface Curves {
  readonly name: string;
  /** The words that the scenario has for the name on an axis. */
  readonly labelOf: (name: string) => string;
  readonly axis: Figure["x"];
  readonly xOf: (point: Point) => number;
  /** By their names in a legend, each in the order in which it is drawn. Unstable points are gaps in them. */
  readonly groups: ReadonlyMap<string, readonly Point[]>;
  /** How many more there are. */
  readonly omitted: number;
  /** Whether neighbours may be joined by a line. */
  readonly joined: boolean;
}

const VARIANT = "variant";
const KEPT_CURVES = 5;

export function isSearch(result: SweepResult): result is FindResult {
  return "searches" in result;
}

/** The keys in which the points differ, "variant" last. */
export function variedKeysOf(result: SweepResult): string[] {
  const keys = distinct([...(isSearch(result) ? result.goal.vary : []), ...result.swept, VARIANT]);
  return keys.filter((key) => valuesOf(result.points, key).length > 1);
}

export function pointLabel(point: Point, keys: readonly string[]): string {
  const variant = keys.includes(VARIANT) ? point.variant : null;
  return settingLabel(
    { ...point, variant },
    keys.filter((key) => key !== VARIANT),
  );
}

export function curvesOf(result: SweepResult, { x: wanted, labels = {} }: Partial<Plot>, units: Units): Curves {
  const { points } = result;
  const dimensions = variedKeysOf(result);
  const isNumeric = (key: string): boolean => points.every((point) => typeof settingOf(point, key) === "number");
  const numeric = dimensions.filter(isNumeric).sort((a, b) => valuesOf(points, b).length - valuesOf(points, a).length);
  const name = wanted ?? numeric[0] ?? dimensions[0] ?? result.swept[0] ?? VARIANT;
  const isLoad = namesLoad(name, points);
  const isMeasure = isLoad || points.some(({ measures }) => Object.hasOwn(measures, name));
  const categories = isMeasure || isNumeric(name) ? undefined : valuesOf(points, name);
  const places = new Map(categories?.map((category, index) => [category, index]));
  const { unit, factor, scale } = isMeasure
    ? { unit: isLoad ? "" : units.of(name), scale: units.scaleOf(name) }
    : units.ofSetting(name);
  const xOf = (point: Point): number => {
    if (isLoad) return point.load ?? Number.NaN;
    if (isMeasure) return scale(point) * figureOf(point.measures[name]);
    return categories
      ? (places.get(parameterText(settingOf(point, name))) ?? Number.NaN)
      : scale(point) * Number(settingOf(point, name));
  };

  // A curve runs along x itself or, if that is not swept, along the first key that moves it.
  const across = (key: string | undefined): Map<string, Point[]> => {
    const others = dimensions.filter((other) => other !== key);
    return groupedBy(points, (point) => pointLabel(point, others));
  };
  const movesX = (key: string): boolean =>
    [...across(key).values()].some((group) => distinct(group.map(xOf).filter(Number.isFinite)).length > 1);
  const along = dimensions.includes(name) ? name : [...numeric, ...dimensions].find(movesX);
  const order = (point: Point): number => (isMeasure ? Number(settingOf(point, along ?? name)) : xOf(point));
  const groups = across(along);
  for (const group of groups.values()) group.sort((a, b) => order(a) - order(b) || 0);

  const { shown, scattered } = fewer(groups, result);
  const labelOf = (key: string): string => (Object.hasOwn(labels, key) ? labels[key] : key);
  return {
    name,
    labelOf,
    axis: categories
      ? { label: labelOf(name), categories: categoryNames(points, name) }
      : {
          label: withUnit(labelOf(name), unit),
          factor,
          ...(!isMeasure && !isSearch(result) && spansDecades(points.map(xOf)) && { log: true }),
        },
    xOf,
    groups: shown,
    omitted: scattered ? 0 : groups.size - shown.size,
    joined: !scattered && !categories && (!isMeasure || numeric.some((key) => key === along)),
  };
}

/** Whether the values span a factor of 1,000, and a linear axis would crowd half of them into its first tenth. */
function spansDecades(values: readonly number[]): boolean {
  const sorted = distinct(values).sort((a, b) => a - b);
  const [least, middle, greatest] = [0, (sorted.length - 1) >> 1, sorted.length - 1].map((index) => sorted[index]);
  return sorted.length > 2 && least > 0 && greatest >= 1000 * least && middle <= greatest / 10 && greatest < Infinity;
}

/**
 * A search over several keys has too many curves. For a single grid search a few are kept, among them the one with the
 * best point. Otherwise all points are drawn as one scatter plot.
 */
function fewer(groups: Curves["groups"], result: SweepResult): { shown: Curves["groups"]; scattered: boolean } {
  if (!isSearch(result) || result.goal.vary.length < 2 || groups.size <= MOST_GROUPS)
    return { shown: groups, scattered: false };
  const [{ method, best }, ...others] = result.searches;
  if (method !== "grid" || others.length > 0) return { shown: new Map([["", result.points]]), scattered: true };
  const all = [...groups];
  const every = Math.ceil(all.length / KEPT_CURVES);
  const winning = Math.max(
    0,
    all.findIndex(([, points]) => best !== null && points.includes(result.points[best])),
  );
  return { shown: new Map(all.filter((_, index) => (index - winning) % every === 0)), scattered: false };
}

/** A parameter or a derived measure called `load` keeps that name. */
export function namesLoad(name: string | undefined, points: readonly Point[]): boolean {
  return name === "result.load" || name === ownHeading("load", points);
}

/** The exact value, or else the estimate. */
export function figureOf(measure: Pick<MeasureResult, "analytic" | "simulation"> | undefined): number {
  return (measure?.analytic?.kind === "exact" ? measure.analytic.value : measure?.simulation?.estimate) ?? Number.NaN;
}

function settingOf({ variant, parameters }: Point, key: string): unknown {
  return key === VARIANT ? variant : parameters[key];
}

/** `valuesOf`, each in the unit in which it was written. */
function categoryNames(points: readonly Point[], key: string): string[] {
  return [...groupedBy(points, (point) => parameterText(settingOf(point, key)))].map(([text, [point]]) => {
    const value = settingOf(point, key);
    return typeof value === "number" && point.parameterUnits ? writtenValue(point, key, value) : text;
  });
}

function valuesOf(points: readonly Point[], key: string): string[] {
  return distinct(points.map((point) => parameterText(settingOf(point, key))));
}
