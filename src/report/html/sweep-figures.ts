/** The figures of a sweep: measures against a parameter, and the tails of its points in one plot. */
import type { MeasureResult, Plot, Point, SweepResult } from "../../result.js";
import { bottleneckMeasures, namedInPoints, overallMeasureNames } from "../points.js";
import { shownMeasures } from "../sweep.js";
import { counted } from "../text.js";
import { type Curves, curvesOf, figureOf, isSearch, pointLabel, variedKeysOf } from "./curves.js";
import {
  type Datum,
  distinct,
  extent,
  type Figure,
  firmSeries,
  type Gap,
  type GapCause,
  groupedBy,
  hasData,
  MOST_GROUPS,
  type PlotSeries,
  scaledUp,
  thinned,
} from "./figure.js";
import { approximationLabel, type Tail, tailFigure } from "./tails.js";
import { bareName, type Scale, type Units, withUnit } from "./units.js";

/** Something to put on the y axis: a measure, or the objective or a margin of a search. */
export interface Ordinate {
  readonly name: string;
  readonly unit: string;
  readonly read: (point: Point) => Pick<MeasureResult, "simulation" | "analytic" | "approximations"> | undefined;
  readonly scale?: Scale;
  /** Turns what is read into `unit`. */
  readonly factor?: number;
  /** Why a point has no value, where its being unstable or not run is not the reason. */
  readonly gap?: (point: Point) => GapCause | undefined;
}

/** Without `plot`, these come after the measures that are particular to the scenario. */
const DEFAULT_MEASURES = ["delay.p99", "failure", "loss", "wait.mean", "system.mean", "throughput", "utilisation"];
const MOST_UNASKED = 4;
const MOST_NAMED = 12;
const MOST_PANELS = 6;
const [MOST_CURVE_POINTS, MOST_DOTS, MOST_SCATTERED] = [200, 50, 1000];
/** Unless `plot` says otherwise, values that span this ratio get a logarithmic axis. */
const WIDE_RANGE = 1000;

export function measureOrdinate(name: string, units: Units): Ordinate {
  return { name, unit: units.of(name), scale: units.scaleOf(name), read: ({ measures }) => measures[name] };
}

/** The measures that `plot` names share a figure if they share a unit and there are enough colours. */
export function measureFigures(result: SweepResult, plot: Partial<Plot>, units: Units): Figure[] {
  const curves = curvesOf(result, plot, units);
  const ordinates = (plot.y ?? defaultOrdinates(result, curves)).map((name) => measureOrdinate(name, units));
  const alike = groupedBy(ordinates, ({ name, unit }) => (plot.y && unit) || name);
  const bottlenecks = plot.y ? [] : bottleneckMeasures(result.points).slice(0, MOST_UNASKED);
  return [...alike.values(), bottlenecks.map((name) => measureOrdinate(name, units))]
    .filter(({ length }) => length > 0)
    .flatMap((set) => (set.length * curves.groups.size <= MOST_GROUPS ? [set] : set.map((one) => [one])))
    .flatMap((set) => curveFigures(curves, set, plot.log));
}

/** The differences from the baseline in the measures of the table. One difference alone needs no plot. */
export function differenceFigures(result: SweepResult, units: Units): Figure[] {
  const points = result.points.filter(({ differences }) => differences);
  if (points.length < 2) return [];
  const curves = curvesOf({ ...result, points }, result.plot ?? {}, units);
  const ordinate = (name: string): Ordinate => ({
    name: `difference in ${name}`,
    unit: units.of(name),
    scale: units.scaleOf(name),
    read: ({ differences, measures }) => {
      const found = differences?.[name];
      const analytic = found?.exact === undefined ? null : { value: found.exact, kind: "exact" as const, method: "" };
      return found && { simulation: measures[name]?.simulation ? found : null, analytic, approximations: [] };
    },
  });
  const ends = curves.axis.categories ? [-0.5, curves.axis.categories.length - 0.5] : extent(points.map(curves.xOf));
  const data = ends.map((x) => ({ x, y: 0 }));
  const zero: PlotSeries = { group: "", kind: "target", label: "baseline", shape: "line", data };
  return shownMeasures(result, [])
    .slice(0, MOST_NAMED)
    .flatMap((name) => curveFigures(curves, [ordinate(name)], false))
    .map((figure) => ({ ...figure, series: [...figure.series, zero] }));
}

function defaultOrdinates({ points }: SweepResult, { name: x }: Curves): string[] {
  const named = plottedByName(points).filter((name) => name !== x);
  const rank = (name: string): number =>
    name === "delay.mean" ? -3 : named.includes(name) ? -2 : DEFAULT_MEASURES.indexOf(name);
  const names = overallMeasureNames(points).filter((name) => name !== x);
  const moving = names.filter((name) => {
    const [least, greatest] = extent(points.map((point) => figureOf(point.measures[name])));
    return greatest - least > 1e-9 * Math.abs(greatest);
  });
  const ranked = distinct([...(moving.length > 0 ? moving : names), ...named]).sort((a, b) => rank(a) - rank(b));
  return ranked.filter((name, index) => index < MOST_UNASKED || named.includes(name));
}

/** The named and derived measures that get a plot without being listed in `plot`. */
export function plottedByName(points: readonly Point[]): string[] {
  return namedInPoints(points).slice(0, MOST_NAMED);
}

/** One figure, or several if there are more curves than colours. */
export function curveFigures(curves: Curves, ordinates: readonly Ordinate[], wantsLog?: boolean): Figure[] {
  const all = [...curves.groups].flatMap(([label, points]) =>
    ordinates.map((ordinate) => {
      const group = [label, ordinates.length > 1 ? curves.labelOf(ordinate.name) : ""]
        .filter((part) => part !== "")
        .join(": ");
      return { group, points, ordinate };
    }),
  );
  const names = ordinates.map(({ name }) => name).join(", ");
  const words = ordinates.map(({ name }) => curves.labelOf(name)).join(", ");
  const panels = Math.min(MOST_PANELS, Math.ceil(all.length / MOST_GROUPS));
  const size = Math.min(MOST_GROUPS, Math.ceil(all.length / panels));
  const omitted = curves.omitted * ordinates.length + Math.max(0, all.length - panels * size);
  return Array.from({ length: panels }, (_, panel) => all.slice(panel * size, (panel + 1) * size)).flatMap(
    (part, panel) => {
      const full = part
        .flatMap(({ group, points, ordinate }) => seriesOf(group, points, ordinate, curves))
        .filter(hasData);
      const gaps = part.flatMap(({ group, points, ordinate }) => gapsOf(group, points, ordinate, curves));
      // Marks alone are worth a plot only if they account for every point.
      const isAllGaps = part.every(({ points, ordinate: { gap = gapOf } }) => points.every(gap));
      if (full.length === 0 && (gaps.length === 0 || !isAllGaps)) return [];
      const valuesOf = (some: readonly PlotSeries[]): number[] => some.flatMap(({ data }) => data.map(({ y }) => y));
      const ys = valuesOf(firmSeries(full));
      const [least, greatest] = extent(ys);
      const log =
        greatest > 0 && (wantsLog ?? (least >= 0 && greatest > WIDE_RANGE * extent(ys.filter((y) => y > 0))[0]));
      const series = full.map((one) => fitted(one, log, curves));
      const suffix = panels > 1 ? ` (${panel + 1} of ${panels})` : "";
      const notes = [
        log && extent(valuesOf(full))[0] <= 0 && "Values of 0 or less have no place on a logarithmic axis.",
        series.some(({ data }, i) => data.length < full[i].data.length) &&
          "Only some points are drawn; --csv has them all.",
        omitted > 0 && `Not drawn: ${counted(omitted, "more curve")}.`,
      ];
      const { unit, factor } = ordinates[0];
      return {
        name: `${names} by ${curves.name}${suffix}`,
        title: `${words} ${curves.axis.categories ? "by" : "against"} ${curves.labelOf(curves.name)}${suffix}`,
        x: curves.axis,
        y: { label: ordinates.length > 1 ? unit : withUnit(words, unit), heading: withUnit(words, unit), factor, log },
        series,
        gaps,
        notes: notes.filter((note) => note !== false),
      };
    },
  );
}

function gapsOf(group: string, points: readonly Point[], { gap = gapOf }: Ordinate, { xOf }: Curves): Gap[] {
  const gaps = points.flatMap((point) => {
    const [x, cause] = [xOf(point), gap(point)];
    return cause && Number.isFinite(x) ? { group, x, cause } : [];
  });
  const every = Math.ceil(gaps.length / MOST_CURVE_POINTS);
  return gaps.filter((_, index) => index % every === 0 || index === gaps.length - 1);
}

function gapOf({ stable, error }: Point): GapCause | undefined {
  return stable ? undefined : error ? "not run" : "unstable";
}

function seriesOf(
  group: string,
  points: readonly Point[],
  { read, scale }: Ordinate,
  { xOf, joined, axis }: Curves,
): PlotSeries[] {
  const readings = points.map((point) => ({
    x: xOf(point),
    factor: scale?.(point) ?? 1,
    ...(Number.isFinite(xOf(point)) && read(point)),
  }));
  type Reading = (typeof readings)[number];
  const estimates = (unreliable: boolean): Datum[] =>
    readings.map(({ x, factor, simulation: found }) =>
      found && (found.reliable === false) === unreliable
        ? scaledUp({ x, y: found.estimate, low: found.low, high: found.high }, factor)
        : { x, y: Number.NaN },
    );
  const curve = (
    kind: PlotSeries["kind"],
    label: string,
    pick: (reading: Reading) => number | undefined,
  ): PlotSeries => {
    const data = readings.map((reading) => ({ x: reading.x, y: reading.factor * (pick(reading) ?? Number.NaN) }));
    const isKnown = (i: number): boolean => Number.isFinite(data[i]?.y);
    const hasLonePoint = data.some((_, i) => isKnown(i) && !isKnown(i - 1) && !isKnown(i + 1));
    const isBare =
      kind === "exact" && (group !== "" || data.length <= MOST_DOTS) && !readings.some(({ simulation }) => simulation);
    const line = hasLonePoint || isBare ? "dotted line" : "line";
    return { group, kind, label, shape: axis.categories ? "level" : joined ? line : "dots", data };
  };
  const exact = curve("exact", "exact", ({ analytic }) => (analytic?.kind === "exact" ? analytic.value : undefined));
  // Among several curves, an approximation is drawn only if there is no exact value.
  const methods = group !== "" && hasData(exact) ? [] : readings.flatMap(({ approximations = [] }) => approximations);
  return [
    exact,
    ...distinct(methods.map(approximationLabel)).map((label) =>
      curve(
        "approximation",
        label,
        ({ approximations }) => approximations?.find((it) => approximationLabel(it) === label)?.value,
      ),
    ),
    {
      group,
      kind: "simulated",
      label: "simulated",
      shape: joined && !hasData(exact) ? "dotted line" : "dots",
      data: estimates(false),
    },
    { group, kind: "simulated", label: "simulated", shape: "dots", data: estimates(true), unreliable: true },
  ];
}

function fitted(series: PlotSeries, log: boolean, { joined, axis }: Curves): PlotSeries {
  const data = series.data.map((datum) => (log && datum.y <= 0 ? { x: datum.x, y: Number.NaN } : datum));
  const most = series.kind === "simulated" ? MOST_DOTS : MOST_CURVE_POINTS;
  return { ...series, data: thinned(data, joined ? most : MOST_SCATTERED, log, axis.log) };
}

/** The tails `wanted` of every point in one figure; by default, a figure for each quantity whose tails fit in one. */
export function tailOverlays(result: SweepResult, wanted: readonly string[] | undefined, units: Units): Figure[] {
  if (isSearch(result)) return [];
  const keys = variedKeysOf(result);
  const tails = result.points.flatMap((point) =>
    Object.keys(point.distributions).map((name): Tail => ({ group: pointLabel(point, keys), name, result: point })),
  );
  const fits = (set: readonly Tail[]): boolean => set.length > 0 && set.length <= MOST_GROUPS;
  const sets = wanted
    ? [tails.filter(({ name }) => wanted.includes(name))]
    : [...groupedBy(tails, ({ name }) => bareName(name)).values()].flatMap((set) =>
        fits(set) ? [set] : [...groupedBy(set, ({ name }) => name).values()],
      );
  return sets.filter(fits).flatMap((set) => {
    const mixed = set.some(({ name }) => name !== set[0].name);
    const named = set.map((tail) => ({
      ...tail,
      group: [tail.group, mixed ? tail.name : ""].filter(Boolean).join(": "),
    }));
    return tailFigure(named, units) ?? [];
  });
}

/** The measures that the scenario names or that its features add, and `loss` and `failure` if they are not 0. */
export function particularMeasures({ points }: SweepResult): string[] {
  const occurs = (name: string): boolean => points.some(({ measures }) => figureOf(measures[name]) > 0);
  const isDefault = (name: string): boolean => name === "delay.mean" || DEFAULT_MEASURES.includes(name);
  return overallMeasureNames(points).filter((name) =>
    ["loss", "failure"].includes(name) ? occurs(name) : !isDefault(name),
  );
}
