/** The figures of one run: its distributions and its warm-up. */
import type { DistributionResult, Result } from "../../result.js";
import { type Figure, groupedBy, MOST_GROUPS } from "./figure.js";
import { histogram } from "./histogram.js";
import { type Tail, tailFigure } from "./tails.js";
import { bareName, type Units, withUnit } from "./units.js";

/** A sentence in place of the plots, if the distribution has only one value or bin on both sides. */
export function soleValue(
  name: string,
  { values, simulation, analytic }: DistributionResult,
  units: Units,
): string | undefined {
  const taken = values.flatMap((_, i) => (simulation?.[i] || analytic?.[i] ? [i] : []));
  const [at] = taken;
  if (taken.length !== 1 || (analytic ?? simulation ?? [])[at] < 1 - 1e-12) return undefined;
  const isExact = at === 0 || (units.isIntegerValued(name) && values[at] - values[at - 1] === 1);
  const place = isExact ? `${values[at]}` : `above ${values[at - 1]} and at most ${values[at]}`;
  return `It ${analytic ? "is always" : "was always seen to be"} ${place}`;
}

export function lawFigures(name: string, result: Result, units: Units): Figure[] {
  if (soleValue(name, result.distributions[name], units) !== undefined) return [];
  const figures = [histogram(name, result, units), tailFigure([{ group: "", name, result }], units)];
  return figures.filter((figure) => figure !== undefined);
}

/** The tails of one quantity, by class or phase, side by side. */
export function classFigures(result: Result, units: Units): Figure[] {
  const tails = Object.keys(result.distributions).map((name): Tail => ({ group: name, name, result }));
  return [...groupedBy(tails, ({ name }) => bareName(name)).values()]
    .filter(({ length }) => length > 1 && length <= MOST_GROUPS)
    .flatMap((alike) => tailFigure(alike, units) ?? []);
}

export function warmupFigures({ run, measures, scenario, intervals }: Result, units: Units): Figure[] {
  if (!run?.trend?.times.length || (intervals && run.warmup === 0)) return [];
  const { times, system } = run.trend;
  const name = scenario.chain ? "state" : "system";
  const steady = measures[`${name}.mean`]?.analytic;
  // Under a schedule the trend is taken at the ends of periods, where the mean is not that over time.
  const level =
    steady?.kind === "exact" && !intervals ? [0, times[times.length - 1]].map((x) => ({ x, y: steady.value })) : [];
  const trend = times.map((x, i) => ({ x, y: system[i] }));
  return [
    {
      name: "warm-up",
      title: `The mean of ${name} ${intervals ? "at the end of each period" : "over time"}`,
      x: { label: withUnit("time", units.time) },
      y: { label: withUnit(name, units.of(name)), zero: true },
      series: [
        { group: "", kind: "simulated", label: `mean of ${run.replications} replications`, shape: "line", data: trend },
        { group: "", kind: "exact", label: "exact steady state", shape: "line", data: level },
      ],
      ...(run.warmup > 0 && { shade: { to: run.warmup, label: "warm-up, not counted" } }),
      notes: [],
    },
  ];
}
