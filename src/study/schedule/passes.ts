/** The passes of a schedule, or the periods of one that repeats, as the units of a run. */
import { denoise } from "../../scenario/expression/formula.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model } from "../../scenario/model/model.js";
import { scheduleOf, spanOfSchedule } from "../../scenario/model/schedule.js";
import type { RunSize } from "../run-sample.js";

/** A length that exceeds a whole number of periods by no more than this share is that number. */
const NOISE = 1e-12;

/** The length of one pass as `run.length` counts it. Undefined without a schedule. */
export function lengthOfPass(model: Model): number | undefined {
  const schedule = scheduleOf(model);
  return schedule && (schedule.repeat ? spanOfSchedule(schedule) : 1);
}

/** With a schedule, the length and the warm-up are rounded up to whole passes. */
export function inWholePasses(model: Model, size: RunSize): RunSize {
  const pass = lengthOfPass(model);
  if (pass === undefined) return size;
  const whole = (time: number): number => denoise(pass * Math.ceil((time / pass) * (1 - NOISE)));
  return { ...size, length: whole(size.length), warmup: whole(size.warmup) };
}

/** Whether congestion can sustain itself, as in a retry storm. A pass that tips into it is then unlike the others. */
export function mayTip(model: Model): boolean {
  const feedsBack =
    hasAny(model, "stepRetries", "retries", "rateBySystem", "speedBySystem", "restart", "resample") ||
    (hasAny(model, "finite") && hasAny(model, "timeout", "batch")) ||
    hasAny(model, "timeByBatchSize");
  return feedsBack && scheduleOf(model) !== undefined;
}

/** The value of each scheduled name in one interval or, for the whole, its average over time. */
export function scheduledValues(model: Model, interval?: number): Record<string, number> {
  return Object.fromEntries(
    Object.entries(scheduleOf(model)?.values ?? {}).map(([name, values]) => [
      name,
      interval === undefined ? (model.parameters[name] as number) : values[interval],
    ]),
  );
}
