/** The figures of a search: its objective and each target over the points that it tried, with the best marked. */
import type { FindResult, Plot, Point, Reading } from "../../result.js";
import { measureNames } from "../points.js";
import { outcomesOf } from "../search-outcome.js";
import { isUnreliable } from "../verdicts.js";
import { type Curves, curvesOf, figureOf } from "./curves.js";
import {
  type Datum,
  distinct,
  extent,
  type Figure,
  type GapCause,
  hasData,
  type PlotSeries,
  thinned,
} from "./figure.js";
import { curveFigures, measureOrdinate, type Ordinate, plottedByName } from "./sweep-figures.js";
import type { Units } from "./units.js";

const MOST_MARKS = 200;
const FLOOR_BELOW_TARGET = 1e-4;

export function searchFigures(result: FindResult, plot: Partial<Plot>, units: Units): Figure[] {
  const { points, goal, searches } = result;
  // A plan has no place on an axis. It is drawn against time.
  if (goal.each) return [];
  const winners = searches.flatMap(({ best }) => (best === null ? [] : (points[best] ?? [])));
  const curves = curvesOf(result, { ...plot, x: plot.x ?? goal.vary[0] }, units);
  const measures = measureNames(points);
  const ordinate = (name: string, read: (point: Point) => Reading | undefined): Ordinate =>
    measures.includes(name)
      ? measureOrdinate(name, units)
      : { ...readingOrdinate(name, read), ...units.ofSetting(name) };

  const figures = (shown: Ordinate, limit?: number): Figure[] => {
    const log = plot.y?.includes(shown.name) ? plot.log : undefined;
    return curveFigures(curves, [shown], (limit ?? 1) > 0 && log).map((figure) => {
      const own = new Set(
        [...figure.series, ...(figure.gaps ?? [])].flatMap(({ group }) => curves.groups.get(group) ?? []),
      );
      const best = marked(
        "best",
        "best",
        winners.filter((point) => own.has(point)),
        shown,
        curves,
      );
      if (limit !== undefined) return withTarget(figure, limit, best);
      const missed = [...own].filter(({ feasible }) => feasible === false);
      const crosses = marked("infeasible", "misses a target", missed, shown, curves);
      return { ...figure, series: [...figure.series, crosses, best].filter(hasData) };
    });
  };

  const targets = (points.find((point) => point.targets?.length)?.targets ?? []).map(({ target }, index) => {
    const sides = points.flatMap((point) => point.targets?.[index]?.right ?? []);
    const side = /^(.*?)\s*(?:[<>]=?)(?![^(]*\))/.exec(target)?.[1].replaceAll(" ", "") ?? "";
    // A target whose right side moves is drawn as its margin, which must stay above 0.
    if (distinct(sides).length === 1 && measures.includes(side))
      return { shown: measureOrdinate(side, units), limit: sides[0] };
    return { shown: readingOrdinate(`margin of ${target}`, (point) => point.targets?.[index]?.margin), limit: 0 };
  });
  const isPlain = goal.objective === curves.name && targets.length > 0;
  const drawn = [goal.objective, ...targets.map(({ shown }) => shown.name)];
  return [
    ...bestBySetting(result, units),
    ...(isPlain ? [] : figures(ordinate(goal.objective, ({ objective }) => objective))),
    ...targets.flatMap(({ shown, limit }) => figures(shown, limit)),
    ...(plot.y ?? plottedByName(points))
      .filter((name) => !drawn.includes(name))
      .flatMap((name) => figures(measureOrdinate(name, units))),
  ];
}

/** With a sweep: how the choice moves with it. A search without an answer keeps its place, and is marked. */
function bestBySetting(result: FindResult, units: Units): Figure[] {
  const { format, version, scenario, swept, verdict, goal, searches, parameterUnits } = result;
  if (searches.length < 2 || result.points.length === 0) return [];
  const failures = new Map<Point, GapCause | undefined>();
  const outcomes = outcomesOf(result);
  const points = searches.map((search) => {
    if (search.best !== null) return result.points[search.best];
    const { parameters, variant } = search;
    const standIn: Point = { ...result.points[0], parameters, variant, parameterUnits, measures: {} };
    failures.set(standIn, outcomes.get(search)?.failure);
    return standIn;
  });
  const curves = curvesOf({ format, version, scenario, swept, verdict, warnings: [], points }, {}, units);
  return goal.vary.flatMap((key) => {
    const choice = readingOrdinate(`best ${key}`, (point) => {
      const value = failures.has(point) ? undefined : point.parameters[key];
      return typeof value === "number" ? { value, low: value, high: value, source: "exact" } : undefined;
    });
    if (!result.points.some(({ parameters }) => typeof parameters[key] === "number")) return [];
    const ordinate: Ordinate = { ...choice, ...units.ofSetting(key), gap: (point) => failures.get(point) };
    return curveFigures(curves, [ordinate], false).map((figure) => ({
      ...figure,
      series: figure.series.map((series) => ({
        ...series,
        label: "chosen",
        shape: curves.axis.categories ? "dots" : series.shape,
      })),
    }));
  });
}

function readingOrdinate(name: string, readingOf: (point: Point) => Reading | undefined): Ordinate {
  const read: Ordinate["read"] = (point) => {
    const { value = null, low, high, source } = readingOf(point) ?? {};
    if (value === null) return undefined;
    const estimate = { estimate: value, low: low ?? -Infinity, high: high ?? Infinity };
    return {
      simulation:
        source === "simulation" ? { ...estimate, ...(restsOnUnreliable(point) && { reliable: false }) } : null,
      analytic: source === "exact" ? { value, kind: "exact", method: "" } : null,
      approximations: [],
    };
  };
  return { name, unit: "", read };
}

/** A formula of a search uses only named measures, and takes the exact value of each that has one. */
function restsOnUnreliable({ measures, named = [] }: Point): boolean {
  const used = Object.entries(measures).filter(([name]) => named.includes(name));
  return used.some(([, measure]) => isUnreliable(measure) && measure.analytic?.kind !== "exact");
}

function marked(
  kind: PlotSeries["kind"],
  label: string,
  points: readonly Point[],
  { read, scale }: Ordinate,
  { xOf }: Curves,
): PlotSeries {
  const data = points.map((point): Datum => ({ x: xOf(point), y: (scale?.(point) ?? 1) * figureOf(read(point)) }));
  const placed = data.filter(({ x, y }) => Number.isFinite(x + y));
  return { group: "", kind, label, shape: "dots", data: thinned(placed, MOST_MARKS, false) };
}

/** A logarithmic axis ends a few decades below the target, however far the curve goes on. */
function withTarget(figure: Figure, limit: number, best: PlotSeries): Figure {
  const floor = figure.y.log
    ? FLOOR_BELOW_TARGET * extent([limit, ...best.data.map(({ y }) => y || limit)])[0]
    : -Infinity;
  const { categories } = figure.x;
  const placed = [...figure.series.flatMap(({ data }) => data.filter(({ y }) => y >= floor)), ...(figure.gaps ?? [])];
  const xs = placed.map(({ x }) => x);
  const ends = categories ? [-0.5, categories.length - 0.5] : extent(xs);
  const data = ends.filter(Number.isFinite).map((x) => ({ x, y: limit }));
  const target: PlotSeries = { group: "", kind: "target", label: "target", shape: "line", data };
  return { ...figure, y: { ...figure.y, floor }, series: [...figure.series, target, best].filter(hasData) };
}
