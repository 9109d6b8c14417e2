/** Tails on a logarithmic scale, alone or several in one figure. */
import type { AnalyticValue, DistributionResult, Result } from "../../result.js";
import {
  type Datum,
  distinct,
  extent,
  type Figure,
  hasData,
  hasUnreliable,
  type PlotSeries,
  thinned,
} from "./figure.js";
import { bareName, type Units, withUnit } from "./units.js";

/** The distribution `name` of `result`, under `group` in the legend. */
export interface Tail {
  readonly group: string;
  readonly name: string;
  readonly result: Result;
}

const MOST_CURVE_POINTS = 250;
const [MOST_DOTS, MOST_DOTS_AMONG_OTHERS] = [30, 16];
/** Exact tails are drawn down to at least this probability: beside a simulation, and without one. */
const [SIMULATED_FLOOR, EXACT_FLOOR] = [1e-6, 1e-9];

const TOO_RARE = "Simulated points end where their intervals reach 0.";

export function tailFigure(tails: readonly Tail[], units: Units): Figure | undefined {
  const names = distinct(tails.map(({ name }) => name));
  const name = names.length === 1 ? names[0] : distinct(names.map(bareName)).join(", ");
  const floor = Math.min(...tails.map(floorOf));
  const inCommonUnit = (tail: Tail): PlotSeries[] => {
    const factor = units.scaleOf(tail.name)(tail.result);
    return seriesOf(tail, floor, tails.length === 1).map((own) => ({
      ...own,
      data: own.data.map((datum) => ({ ...datum, x: datum.x * factor })),
    }));
  };
  const series = tails.flatMap(inCommonUnit).filter(hasData);
  if (series.length === 0) return undefined;
  const alone = tails.length === 1;
  const unit = units.of(names[0]);
  const laws = tails.map(({ name, result }) => result.distributions[name]);
  return {
    name: `${name} ${alone ? "tail" : "tails"}`,
    title: `${alone ? "Tail" : "Tails"} of ${name}`,
    x: { label: withUnit("x", unit), heading: withUnit(name, unit), tail: true },
    y: { label: `P(${name} > x)`, log: true, floor },
    series,
    notes: laws.some((law) => resolved(law).length < seen(law).length) ? [TOO_RARE] : [],
  };
}

export function approximationLabel({ kind, method }: Pick<AnalyticValue, "kind" | "method">): string {
  return `${method} (${kind.replace("-", " ")})`;
}

/** A decade below what was simulated, and below every tail that the scenario asks for. */
function floorOf({ name, result }: Tail): number {
  const asked = Object.entries(result.measures)
    .filter(([measure]) => measure.startsWith(`P(${name}>`))
    .map(([, { analytic, simulation }]) => analytic?.value ?? simulation?.estimate ?? 0);
  const simulated = resolved(result.distributions[name]).map(({ y }) => y);
  const [least] = extent([...asked, ...simulated].filter((tail) => tail > 0));
  return Math.min(simulated.length > 0 ? SIMULATED_FLOOR : EXACT_FLOOR, 10 ** (Math.floor(Math.log10(least)) - 1));
}

function seen({ values, tail }: DistributionResult): Datum[] {
  return values
    .map((x, i) => ({ x, y: tail.simulation?.[i] ?? 0, low: tail.low?.[i], high: tail.high?.[i] }))
    .filter(({ y }) => y > 0);
}

/** The simulated points whose interval stays above 0. The others have no lower end on a log scale, and hide curves. */
function resolved(law: DistributionResult): Datum[] {
  const all = seen(law);
  const bounded = all.filter(({ low }) => low !== 0);
  return bounded.length > 0 ? bounded : all;
}

function seriesOf({ group, name, result }: Tail, floor: number, alone: boolean): PlotSeries[] {
  const { values, tail } = result.distributions[name];
  const start = alone ? firstOfInterest(result.distributions[name]) : -Infinity;
  const needsSymbols = !alone && !tail.simulation;
  const shown = (tails: readonly (number | null)[] | null): Datum[] =>
    values.map((x, i) => ({ x, y: tails?.[i] ?? 0 })).filter(({ x, y }) => x >= start && y >= floor && y <= 1);
  const curve = (kind: PlotSeries["kind"], label: string, tails: readonly (number | null)[] | null): PlotSeries => {
    const data = thinned(shown(tails), MOST_CURVE_POINTS, true);
    return { group, kind, label, shape: data.length === 1 || needsSymbols ? "dotted line" : "line", data };
  };
  const dots = thinned(
    resolved(result.distributions[name]).filter(({ x }) => x >= start),
    alone ? MOST_DOTS : MOST_DOTS_AMONG_OTHERS,
    true,
  );
  const approximations = alone || !tail.analytic ? tail.approximations : [];
  return [
    curve("exact", "exact", tail.analytic),
    ...approximations.map((it) => curve("approximation", approximationLabel(it), it.tail)),
    {
      group,
      kind: "simulated",
      label: "simulated",
      shape: "dots",
      data: [...dots, ...bySplitting(name, result)],
      unreliable: hasUnreliable(result),
    },
  ];
}

/** A tail that stays at 1 for most of its length is drawn from where it starts to fall. */
function firstOfInterest({ values, tail }: DistributionResult): number {
  const tails = tail.analytic ?? tail.simulation ?? [];
  const falling = tails.findIndex((y) => y < 0.999);
  const length = tails.findLastIndex((y) => y > SIMULATED_FLOOR);
  return falling > length / 2 && length - falling > MOST_DOTS ? values[falling] : -Infinity;
}

/** The one tail that `run.rare` estimated, far beyond the others. */
function bySplitting(name: string, { run, measures }: Result): Datum[] {
  const measure = run?.splitting?.measure ?? "";
  const x = measure.startsWith(`P(${name}>`) ? Number(measure.slice(name.length + 3, -1)) : Number.NaN;
  const found = Number.isFinite(x) ? measures[measure]?.simulation : null;
  return found && found.estimate > 0 ? [{ x, y: found.estimate, low: found.low, high: found.high }] : [];
}
