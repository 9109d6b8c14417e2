import { denoise } from "../../expression/formula.js";
import type { TraceSummary } from "../../model/log-rows.js";
import type { TraceArrivals } from "../../model/model.js";
import { type Log, type LogTime, traceDuration, traceRate } from "../../model/trace.js";
import { SECONDS_A_DAY, timestampText } from "../../text/clock.js";
import { epochUnitOf } from "./time-axis.js";

/** Clock times and stopwatches stay below this many seconds, and dates lie above. */
const A_YEAR = 365 * SECONDS_A_DAY;

/** `unit` is that of the scenario, in nanoseconds. */
export function summaryOf(file: string, log: Log, trace: TraceArrivals, unit: number): TraceSummary {
  const { first, last, rows, leftOut } = log.findings;
  const hasDates = log.dated && last.value > A_YEAR;
  const written = denoise((log.resolution * unit) / trace.ticksPerUnit);
  const epoch = epochUnitOf(last.value) === written ? written : undefined;
  const shown = ({ text, value, offset }: LogTime): string =>
    hasDates ? timestampText(value + offset) : epoch ? `${timestampText((value * epoch) / 1e9)} UTC` : text;
  const [duration, rate] = [traceDuration(trace), traceRate(trace)];
  const arrivals = trace.times.length;
  return {
    file,
    rows,
    leftOut,
    arrivals,
    first: shown(first),
    last: shown(last),
    duration,
    rate: duration > 0 ? rate : null,
  };
}
