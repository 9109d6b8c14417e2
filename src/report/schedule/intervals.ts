/** What the table, the CSV and the plots read from the intervals of a schedule. */
import type { AnalyticValue, IntervalResult, MeasureResult, Result } from "../../result.js";
import { OWN_STEADY_STATE } from "../../scenario/model/schedule.js";
import { bestValue, nameAt } from "../../station-measures.js";
import { isMeasure, namedMeasures } from "../named.js";
import type { Cell } from "../text.js";
import { verdictCell } from "../verdicts.js";

/** More measures or scheduled names than these are left to the CSV. */
export const MOST_SHOWN = 12;

/** What the interval would give as a steady state of its own. */
export function steadyValue(measure: MeasureResult | undefined): AnalyticValue | undefined {
  return measure?.approximations.find(({ method }) => method === OWN_STEADY_STATE);
}

/** The analytic value, unless that is only the steady-state answer, which may be far from the truth. */
export function ownAnalytic(measure: MeasureResult | undefined): AnalyticValue | undefined {
  return measure?.analytic && measure.analytic.method !== OWN_STEADY_STATE ? measure.analytic : undefined;
}

/** A steady-state answer does not count. */
export function hasFigure(measure: MeasureResult | undefined): boolean {
  return Boolean(measure?.simulation || ownAnalytic(measure));
}

/** The exact value, or else the estimate. NaN without either. */
export function knownValue(measure: MeasureResult | undefined): number {
  return hasFigure(measure) ? bestValue(measure) : Number.NaN;
}

export function scheduledNames({ intervals }: Result): string[] {
  return Object.keys(intervals?.[0]?.parameters ?? {});
}

/** The measures that the scenario names, in its order, or, without any, a few usual ones. The first is the main one. */
export function mainMeasures(result: Result): string[] {
  const { measures, network } = result;
  const has = (name: string): boolean => Object.hasOwn(measures, name);
  const written = [result.scenario.measures].flat().map(String);
  const inOrder = written.flatMap((text) => namedMeasures(result).filter((name) => isMeasure(text, name)));
  const named = [...new Set([...inOrder, ...namedMeasures(result)])].filter(has);
  if (named.length > 0) return named;
  const losses = ["failure", "abandonment", "loss"].filter((name) => bestValue(measures[name]) > 0).slice(0, 1);
  const busiest = network?.bottleneck ? [nameAt(network.bottleneck.station, "utilisation")] : [];
  const usual = [network ? "delay.mean" : "wait.mean", ...losses, "system.mean", ...busiest];
  return usual.filter(has);
}

export function disagrees({ measures }: IntervalResult): boolean {
  return Object.values(measures).some(({ verdict }) => verdict === "disagrees");
}

/** As for a point of a sweep. A measure without a figure is not judged, and with only such the cell is empty. */
export function intervalVerdict(interval: IntervalResult, { run }: Result, names: readonly string[]): Cell {
  const { measures } = interval;
  const verdict = disagrees(interval) ? "disagrees" : "unchecked";
  const judged = names.filter((name) => hasFigure(measures[name]));
  if (judged.length === 0 && verdict !== "disagrees") return { text: "" };
  return verdictCell({ stable: true, verdict, run, measures }, judged);
}
