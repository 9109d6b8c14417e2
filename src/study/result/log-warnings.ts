/** Signs that the clock of a log was misread, which show only beside the model that replays it. They change no figure. */
import type { Model } from "../../scenario/model/model.js";
import { traceOf } from "../../scenario/model/trace.js";
import { epochUnitOf } from "../../scenario/read/files/time-axis.js";
import { toDigits } from "../../scenario/to-digits.js";

/** Milliseconds that are read as seconds divide the load by 1,000. */
const IDLE_LOAD = 0.005;
/** A shorter log is more likely an example than a measurement. */
const LEAST_ROWS = 100;
const SAMPLED_ROWS = 10_000;
const LEAST_TICKS = 10;

export function logWarnings(model: Model, load: number | null): string[] {
  const { traceSummary: log } = model;
  const times = traceOf(model)?.times;
  if (!log || !times || log.rows < LEAST_ROWS) return [];
  const { timeUnit, rate, count, unit = "s" } = { ...Object(model.scenario.arrivals), unit: model.scenario.unit };
  const warnings: string[] = [];
  const hasNoUnit = !timeUnit && !rate && Number(log.last) > 0 && epochUnitOf(Number(log.last)) === undefined;
  if (hasNoUnit && load !== null && load > 0 && load < IDLE_LOAD)
    warnings.push(
      `${log.file}: the times are plain numbers and were read in ${unit}, which gives a load of only ${toDigits(load, 2)}. ` +
        "Set arrivals.timeUnit to their unit, such as ms, to confirm or change that.",
    );
  // In slots, arrivals are meant to share their times.
  const group = (model.kind === "event" || model.kind === "network") && !count ? rowsPerTick(times) : 0;
  if (group >= 2)
    warnings.push(
      `${log.file}: the clock is so coarse that about ${Math.round(group)} rows share each time. They arrive together, which may overstate the waits. ` +
        "Set arrivals.count to 1 to spread them over the step of the clock, and also arrivals.interval to 0 if they did come together.",
    );
  return warnings;
}

/** 0 unless most of the different times are one step apart, since true groups come at irregular times. */
function rowsPerTick(times: Float64Array): number {
  const first = times.subarray(0, SAMPLED_ROWS);
  const steps = first
    .subarray(1)
    .map((time, row) => time - first[row])
    .filter((step) => step > 0)
    .sort();
  const isRegular = steps.length >= LEAST_TICKS && steps[steps.length >> 1] <= 1.1 * steps[0];
  return isRegular ? first.length / (steps.length + 1) : 0;
}
