/** The figures of a fit: the traffic over time, and the tails of each fit beside those of the log. */
import type { Fit, FitResult, SampledTail, ServiceFit } from "../../../fit-result.js";
import type { Result } from "../../../result.js";
import { startAt } from "../../../scenario/read/schedule/labels.js";
import { SECONDS_A_DAY } from "../../../scenario/text/clock.js";
import { significant } from "../../digits.js";
import { spanUnit, unitLength } from "../../schedule/span.js";
import { timeUnit } from "../../setting.js";
import { type Figure, hasData, type PlotSeries } from "../figure.js";
import { timeAxis } from "../schedule/clock.js";
import { withUnit } from "../units.js";

const THE_LOG = "the log";

export function trafficFigure({ overTime: { start, step, counts, expected }, traffic, scenario }: FitResult): Figure {
  // The axis of a schedule's result serves, which needs only the unit, and the span and label of each interval.
  const seconds = (step * unitLength({ scenario })) / 1e9;
  const intervals = counts.map((_, index) => {
    const clock = start === null ? "" : startAt(start + index * seconds, start >= SECONDS_A_DAY);
    return { from: index * step, to: (index + 1) * step, label: seconds < 60 ? clock : clock.slice(0, -3) };
  });
  const timed = { scenario, intervals } as Result;
  const { unit, factor } = spanUnit({ scenario, intervals: [{ from: 0, to: 2 * step }] } as Result);
  const steps = (label: string, kind: PlotSeries["kind"], values: readonly number[]): PlotSeries => ({
    group: "",
    kind,
    label,
    shape: "steps",
    data: values.map((y, index) => ({ x: intervals[index].from, until: intervals[index].to, y })),
  });
  return {
    name: "traffic",
    title: "Arrivals over time",
    x: timeAxis(timed, start !== null),
    y: { label: `arrivals in ${significant(step * factor)} ${unit}`, zero: true },
    series: [
      steps(
        "the mean rate",
        "target",
        counts.map(() => traffic.rate * step),
      ),
      steps(THE_LOG, "exact", counts),
      ...Object.entries(expected).map(([name, values], index) =>
        steps(name, index === 0 ? "simulated" : "approximation", values),
      ),
    ],
    notes: ["The log may cover only a part of the first and of the last interval."],
  };
}

/** None if the log is too short for two lengths of window. */
export function burstFigures({ traffic: { windows }, scenario }: FitResult): Figure[] {
  const series = (label: string, kind: PlotSeries["kind"], values: number[]): PlotSeries => ({
    group: "",
    kind,
    label,
    shape: kind === "exact" ? "dotted line" : "line",
    data: values.map((y, x) => ({ x, y })),
  });
  const figure: Figure = {
    name: "bursts",
    title: "Bursts at each time scale",
    x: { label: withUnit("window", timeUnit(scenario)), categories: windows.map(({ length }) => significant(length)) },
    y: { label: "variance / mean of the arrivals in a window", zero: true },
    series: [
      series(
        THE_LOG,
        "exact",
        windows.map(({ dispersion }) => dispersion),
      ),
      series(
        "Poisson arrivals",
        "target",
        windows.map(() => 1),
      ),
    ],
    notes: ["A curve that rises shows bursts, or a rate that changes."],
  };
  return windows.length > 1 ? [figure] : [];
}

/** None if nobody waits, in the log or in the fit. */
export function waitFigures(fit: Fit, { replay, judgedBy: [mean], traffic, scenario }: FitResult): Figure[] {
  const curves = [curve(THE_LOG, "exact", replay.tail), curve("the fit", "simulated", fit.tail)];
  const quantity = mean.replace(/\.mean$/, "");
  const figure = tails(`${fit.name}: ${fit.verdict}`, quantity, curves, traffic.customers, scenario);
  const notes = hasData(curves[0]) ? [] : ["Nobody waits in the log."];
  return fit.tail && figure.series.length > 0 ? [{ ...figure, name: `${quantity} ${fit.name}`, notes }] : [];
}

export function serviceFigures({ key, tail, candidates }: ServiceFit, { traffic, scenario }: FitResult): Figure[] {
  const families = candidates.filter(({ name }) => name !== "empirical" && name !== "constant");
  const curves = [curve(THE_LOG, "exact", tail), ...families.map((it) => curve(it.name, "approximation", it.tail))];
  const quantity = key.includes("queue.patience") ? "patience" : "service";
  return families.length > 0 ? [tails(`Tail of ${key}`, quantity, curves, traffic.customers, scenario)] : [];
}

function curve(label: string, kind: PlotSeries["kind"], tail: SampledTail | null): PlotSeries {
  const data = tail?.values.map((x, index) => ({ x, y: tail.probabilities[index] })) ?? [];
  return { group: "", kind, label, shape: data.length === 1 ? "dotted line" : "line", data };
}

/** The curves end at the power of ten below the share of one customer, since the log shows nothing rarer. */
function tails(
  title: string,
  quantity: string,
  curves: PlotSeries[],
  customers: number,
  scenario: FitResult["scenario"],
): Figure {
  const floor = 10 ** Math.floor(-Math.log10(customers));
  const unit = timeUnit(scenario);
  return {
    name: title,
    title,
    x: { label: withUnit("x", unit), heading: withUnit(quantity, unit), tail: true },
    y: { label: `P(${quantity} > x)`, log: true, floor },
    series: curves.map((one) => ({ ...one, data: one.data.filter(({ y }) => y >= floor) })).filter(hasData),
    notes: [],
  };
}
