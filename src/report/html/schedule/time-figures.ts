/** The figures of a schedule: each measure, and each scheduled value, against time. */
import type { IntervalResult, MeasureResult, Result, SweepResult } from "../../../result.js";
import { nameAt, stationMeasureNames } from "../../../station-measures.js";
import { MOST_SHOWN, mainMeasures, scheduledNames, steadyValue } from "../../schedule/intervals.js";
import { spanOf, unitLength } from "../../schedule/span.js";
import { counted } from "../../text.js";
import { isSearch, pointLabel, variedKeysOf } from "../curves.js";
import {
  type Datum,
  distinct,
  extent,
  type Figure,
  hasData,
  MOST_GROUPS,
  type PlotSeries,
  scaledUp,
} from "../figure.js";
import { type Scale, type Units, withUnit } from "../units.js";
import { timeAxis } from "./clock.js";

/** A result with intervals, and its name in a legend. */
interface Run {
  readonly group: string;
  readonly result: Result;
  /** Turns its times into those of the axis, since variants may differ in their unit. */
  readonly factor: number;
}

type Reader = (interval: IntervalResult) => Omit<Datum, "x"> | undefined;

/** A longer curve is cut into half as many stretches, and each keeps its lowest and its highest interval. */
const MOST_STEPS = 240;

/** The points of a sweep share each figure. Of a search, only the best points are drawn. */
export function timeFigures(whole: Result | SweepResult, units: Units): Figure[] {
  const all = scheduledRuns(whole);
  if (all.length === 0) return [];
  const every = Math.ceil(all.length / MOST_GROUPS);
  const chosen = all.filter((_, index) => index % every === 0);
  const lengthOf = ({ result }: Omit<Run, "factor">): number => spanOf(result) * unitLength(result);
  const longest = chosen.reduce((best, run) => (lengthOf(run) > lengthOf(best) ? run : best)).result;
  const runs = chosen.map((run) => ({ ...run, factor: unitLength(run.result) / unitLength(longest) || 1 }));
  const x = timeAxis(longest, distinct(runs.map(({ result }) => result.intervals?.[0].label)).length === 1);
  const figure = (name: string, y: Figure["y"], full: readonly PlotSeries[]): Figure[] => {
    const series = full.filter(hasData).map((one) => ({ ...one, data: extremes(one.data) }));
    const notes = [
      full.some(({ data }) => data.length > MOST_STEPS) &&
        "Only the lowest and the highest interval of each short stretch are drawn; the CSV of the run has them all.",
      runs.length < all.length && `Not drawn: ${counted(all.length - runs.length, "more point")}.`,
    ].filter((note) => note !== false);
    const title = `${name} over time`;
    return series.length > 0 ? [{ name: title, title, x, y, series, notes }] : [];
  };
  const asked = "points" in whole ? (whole.plot?.y ?? []) : [];
  const names = distinct([...asked, ...runs.flatMap(({ result }) => plottedMeasures(result))]).slice(0, MOST_SHOWN);
  const keys = distinct(runs.flatMap(({ result }) => scheduledNames(result))).slice(0, MOST_SHOWN);
  return [
    ...names.flatMap((name) => {
      const series = runs.flatMap((run) => measureSeries(name, run, units.scaleOf(name)(run.result)));
      return figure(name, { label: withUnit(name, units.of(name)), zero: true }, series);
    }),
    ...keys.flatMap((key) => {
      const { unit, factor, scale } = units.ofSetting(key);
      return figure(key, { label: withUnit(key, unit), factor, zero: true }, scheduledSeries(key, runs, scale));
    }),
  ];
}

function scheduledRuns(whole: Result | SweepResult): Omit<Run, "factor">[] {
  if (!("points" in whole)) return whole.intervals ? [{ group: "", result: whole }] : [];
  const points = (isSearch(whole) ? [whole.best].flat() : whole.points).flatMap((it) => (it?.intervals ? it : []));
  const varied = isSearch(whole) ? whole.goal.vary : [];
  const keys = points.length > 0 ? variedKeysOf(whole).filter((key) => !varied.includes(key)) : [];
  return points.map((result) => ({ group: pointLabel(result, keys), result }));
}

/** The main ones first. Of a network's stations only the bottleneck is drawn unasked, and nothing that stays at 0. */
function plottedMeasures(result: Result): string[] {
  const { measures, network } = result;
  const ofStations = stationMeasureNames(result);
  const busiest = network?.bottleneck?.station;
  const usual = [
    ...Object.keys(measures).filter((name) => !ofStations.has(name)),
    ...(busiest === undefined ? [] : [nameAt(busiest, "utilisation"), nameAt(busiest, "system.mean")]),
  ];
  const occurs = (name: string): unknown => measures[name]?.simulation?.estimate || measures[name]?.analytic?.value;
  return [...mainMeasures(result), ...usual.filter(occurs)];
}

/** Among several points, the steady-state answer is drawn only if there is nothing else. */
function measureSeries(name: string, run: Run, up: number): PlotSeries[] {
  const { group } = run;
  const dataOf = (read: (measure: MeasureResult) => ReturnType<Reader>): Datum[] =>
    stepsOf(run, up, ({ measures }) => (Object.hasOwn(measures, name) ? read(measures[name]) : undefined));
  const bands = [false, true].map((unreliable): PlotSeries => {
    const data = dataOf(({ simulation: found }) =>
      found && (found.reliable === false) === unreliable
        ? { y: found.estimate, low: found.low, high: found.high }
        : undefined,
    );
    return { group, kind: "simulated", label: "simulated", shape: "band", data, unreliable };
  });
  const line = (
    kind: PlotSeries["kind"],
    label: string,
    read: (measure: MeasureResult) => number | undefined,
  ): PlotSeries => ({
    group,
    kind,
    label,
    shape: "steps",
    data: dataOf((measure) => ({ y: read(measure) ?? Number.NaN })),
  });
  const firm = [
    ...bands,
    line("exact", "exact", ({ analytic }) => (analytic?.kind === "exact" ? analytic.value : undefined)),
  ];
  if (group !== "" && firm.some(hasData)) return firm;
  return [
    ...firm,
    line("approximation", "each interval as a steady state (approximation)", (measure) => steadyValue(measure)?.value),
  ];
}

/** One curve serves for points that all have the same values. */
function scheduledSeries(key: string, runs: readonly Run[], scale: Scale): PlotSeries[] {
  const all = runs.map((run): PlotSeries => {
    const data = stepsOf(run, scale(run.result), ({ parameters }) => ({ y: parameters[key] ?? Number.NaN }));
    return { group: run.group, kind: "scheduled", label: "scheduled", shape: "steps", data };
  });
  const isShared = distinct(all.map(({ data }) => JSON.stringify(data))).length === 1;
  return isShared ? [{ ...all[0], group: "" }] : all;
}

function stepsOf({ result: { intervals = [] }, factor }: Run, up: number, read: Reader): Datum[] {
  return intervals.map((interval) =>
    scaledUp(
      {
        x: interval.from * factor,
        until: interval.to * factor,
        y: Number.NaN,
        ...read(interval),
      },
      up,
    ),
  );
}

/** No peak is lost, as it would be among evenly spaced intervals. A stretch without any value stays a gap. */
function extremes(data: readonly Datum[]): readonly Datum[] {
  if (data.length <= MOST_STEPS) return data;
  const size = Math.ceil((2 * data.length) / MOST_STEPS);
  return Array.from({ length: Math.ceil(data.length / size) }).flatMap((_, index) => {
    const stretch = data.slice(index * size, (index + 1) * size);
    const values = stretch.map(({ y }) => y);
    const kept = extent(values).map((value) => Math.max(0, values.indexOf(value)));
    return stretch.filter((_, at) => kept.includes(at));
  });
}
