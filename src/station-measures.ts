/** The measures that every station of a network has, as a result names them. */
import type { MeasureResult, Result, StationSummary } from "./result.js";

export const STATION_MEASURES = ["utilisation", "throughput", "system.mean", "wait.mean", "delay.mean"] as const;
export type StationMeasure = (typeof STATION_MEASURES)[number];

/** `wait[db].mean` for `wait.mean` at `db`. */
export function nameAt(station: string, measure: StationMeasure): string {
  return measure.replace(/^\w+/, (bare) => `${bare}[${station}]`);
}

export function measureAt(
  { measures }: Pick<Result, "measures">,
  station: string,
  measure: StationMeasure,
): MeasureResult | undefined {
  return measures[nameAt(station, measure)];
}

/** The names of all such measures in a result. */
export function stationMeasureNames({ network }: Pick<Result, "network">): Set<string> {
  return new Set(network?.stations.flatMap(({ name }) => STATION_MEASURES.map((measure) => nameAt(name, measure))));
}

/** The exact value, else the estimate, else an approximation. NaN without any: a bound is no value. */
export function bestValue(measure: MeasureResult | undefined): number {
  if (measure?.infinite) return Infinity;
  const { analytic, simulation } = measure ?? {};
  if (analytic?.kind === "exact") return analytic.value;
  return simulation?.estimate ?? (analytic?.kind === "approximation" ? analytic.value : Number.NaN);
}

/** The share of the time that a station's servers spend on service itself, and not held. NaN if it is not known. */
export function workingShare(result: Pick<Result, "measures">, station: StationSummary): number {
  const { name, replicas, servers, holds, service = Number.NaN } = station;
  if (!holds) return bestValue(measureAt(result, name, "utilisation"));
  return (bestValue(measureAt(result, name, "throughput")) * service) / (replicas * (servers ?? Number.NaN));
}
