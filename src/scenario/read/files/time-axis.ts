/** The keys that say what a log's times are, and where those lie on the scenario's clock. */
import { denoise } from "../../expression/formula.js";
import { LONG_UNITS, nanosecondsIn } from "../../expression/units.js";
import type { TraceArrivals } from "../../model/model.js";
import type { Log, LogRequest } from "../../model/trace.js";
import { DURATION_FORMATS } from "../../text/duration.js";
import type { Entry, FirstArrival } from "../entry.js";
import { readTimeZone, warnOfUnitInHeading } from "./cell-format.js";

type Keys = Record<"file" | "rate" | "time" | "timeUnit" | "timeZone", Entry>;

/** Seconds since 1970 in the years 2000 to 2099. */
const EPOCH_SECONDS = { from: 946684800, to: 4102444800 };
const EPOCH_UNITS = ["s", "ms", "us", "ns"];
/**
 * A first arrival later than this is taken for a clock reading, and the trace is moved to start within the first unit.
 */
export const LATEST_START = 1e6;

export function readTimeColumns(time: Entry): string[] {
  return Array.isArray(time.value) ? time.list((name) => name.text()) : [time.text()];
}

export function readTimeUnit(timeUnit: Entry): LogRequest["timeUnit"] {
  const unit = timeUnit.text().trim();
  if (unit.includes(":")) return timeUnit.choice(DURATION_FORMATS);
  return LONG_UNITS.get(unit) === LONG_UNITS.get("d") ? "days" : "other";
}

export function timeAxis(log: Log, keys: Keys): Pick<TraceArrivals, "start" | "ticksPerUnit"> {
  const unit = keys.file.reading.scope.nanoseconds;
  const written = nanosecondsWritten(log, keys) ?? unit;
  const ticksPerUnit = denoise((log.resolution * unit) / written);
  const first = denoise(((log.origin + log.lead / log.resolution) * written) / unit);
  // Slots follow the local clock, as it stood at the first arrival.
  const origin = log.origin + (log.dated && keys.timeZone.present ? log.findings.first.offset : 0);
  if (!keys.rate.present && (log.dated || epochUnitOf(log.origin) === written))
    keys.file.reading.firstArrival = firstArrivalOf(log, written, keys.timeZone);
  if (!log.dated && first >= 0 && first <= LATEST_START) return { start: first, ticksPerUnit };
  // Slot boundaries stay at multiples of the unit on the log's clock. A date in nanoseconds needs a BigInt.
  const exact = Number.isInteger(written) && Number.isInteger(unit);
  const past = exact ? Number((BigInt(origin) * BigInt(written)) % BigInt(unit)) / unit : 0;
  const start = denoise(past + log.lead / ticksPerUnit);
  return { start: start - Math.floor(start), ticksPerUnit };
}

/** `written` is the unit of the log's times, in nanoseconds. */
function firstArrivalOf(log: Log, written: number, timeZone: Entry): FirstArrival {
  const perSecond = 1e9 / written;
  const whole = Math.floor(log.origin / perSecond);
  const fraction = (log.origin - whole * perSecond + log.lead / log.resolution) / perSecond;
  if (!timeZone.present) return { whole, fraction, unusedOffset: log.findings.first.offset };
  return { whole: whole + readTimeZone(timeZone).offsetAt(whole), fraction, unusedOffset: 0 };
}

/** The unit, in nanoseconds, in which `time` is a plausible time since 1970. */
export function epochUnitOf(time: number): number | undefined {
  return EPOCH_UNITS.map((unit) => nanosecondsIn(unit)).find((unit) => {
    const seconds = (time * unit) / 1e9;
    return seconds >= EPOCH_SECONDS.from && seconds < EPOCH_SECONDS.to;
  });
}

/** The unit of the column of times, in nanoseconds; undefined if it is the scenario's unit. */
function nanosecondsWritten(log: Log, { rate, time, timeUnit }: Keys): number | undefined {
  if (log.dated) {
    if (timeUnit.optional(readTimeUnit) === "other") timeUnit.forbid("has no meaning for dates and times of day");
    return nanosecondsIn("s");
  }
  if (timeUnit.present) return timeUnit.locateFaults(() => nanosecondsIn(timeUnit.text()));
  const epoch = EPOCH_UNITS.find((unit) => nanosecondsIn(unit) === epochUnitOf(log.origin));
  if (epoch === undefined) {
    if (!rate.present) warnOfUnitInHeading(time, log.time, (unit) => `set arrivals.timeUnit to ${unit}`);
    return undefined;
  }
  // If the scenario's unit is finer, the number could also be a time in that unit since some recent start.
  if (nanosecondsIn(epoch) > time.reading.scope.nanoseconds) {
    time.warn(`${log.origin} was read as ${epoch} since 1970. Set arrivals.timeUnit to confirm or change that.`);
  }
  return nanosecondsIn(epoch);
}
