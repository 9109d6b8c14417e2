/** Places `from` and `to` on the clock of a log, whose times have all been read. */
import { Fault, quote, ScenarioError } from "../../scenario/error.js";
import type { StretchEnd } from "../../scenario/model/log-rows.js";
import type { LogRequest, LogTime } from "../../scenario/model/trace.js";
import { epochUnitOf, LATEST_START } from "../../scenario/read/files/time-axis.js";
import { timestampText } from "../../scenario/text/clock.js";
import { DAY } from "../../scenario/text/zones.js";
import { compactStamp, SERIAL_DAYS, serialMilliseconds } from "../cells/numeric-dates.js";
import { writtenInstant } from "./row-filter.js";

/** The times of a log. Their values are counted from `origin`. */
export interface LogClock {
  readonly dated: boolean;
  readonly origin: number;
  readonly earliest: LogTime;
  readonly latest: LogTime;
}

/** Whether a row is kept, by its time less the origin, and the offset of its clock. */
export type Stretch = (time: number, offset: number) => boolean;

/** A local one is compared with what the log's clock showed, whatever its zone. */
interface Bound {
  readonly time: number;
  readonly isLocal?: boolean;
}

/** The unit of a log's times, in nanoseconds. */
export function unitOfClock({ dated, origin, earliest, latest }: LogClock, { units }: LogRequest): number {
  const epoch = epochUnitOf(origin + earliest.value) ?? epochUnitOf(origin + latest.value);
  return dated ? 1e9 : (units?.column ?? epoch ?? units?.scenario ?? 1e9);
}

/** The stretch has its start but not its end, except that the last reading of a counter closes an interval. */
export function stretchOf(clock: LogClock, request: LogRequest, file: string): Stretch {
  const [from, to] = (["from", "to"] as const).map((key): Bound => {
    const end = request[key];
    try {
      return end ? boundOf(end, clock, request) : { time: key === "from" ? -Infinity : Infinity };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new ScenarioError([{ file, key: `arrivals.${key}`, cause: error.message, remedy: error.remedy }]);
    }
  });
  const rounding = (bound: Bound): number => Math.min(1, 4 * Number.EPSILON * Math.abs(bound.time));
  const start = from.time - rounding(from);
  const end = request.count?.cumulative ? to.time + rounding(to) + Number.MIN_VALUE : to.time - rounding(to);
  return (time, offset) => time + (from.isLocal ? offset : 0) >= start && time + (to.isLocal ? offset : 0) < end;
}

function boundOf({ text, nanoseconds }: StretchEnd, clock: LogClock, request: LogRequest): Bound {
  const { dated, origin, earliest, latest } = clock;
  const unit = unitOfClock(clock, request);
  const showsClock = dated ? !request.gaps && origin + latest.value > 0 : origin + earliest.value > LATEST_START;
  const since = (length: number): Bound => ({ time: (showsClock ? earliest.value : -origin) + length });
  if (nanoseconds !== undefined) return since(nanoseconds / unit);
  const number = Number(text);
  if (Number.isNaN(number) || (dated && compactStamp(text))) return stampedBound(text, clock, request);
  const [, whole = text, fraction = "0"] = /^(\d+)(\.\d+)$/.exec(text) ?? [];
  const asWritten = { time: Number(whole) - origin + Number(fraction) };
  if (!dated) return showsClock && number < (origin + earliest.value) / 1000 ? since(number) : asWritten;
  if (epochUnitOf(number) === 1e9) return asWritten;
  const isSerial = number >= SERIAL_DAYS.from && Math.abs(number - Number.parseFloat(earliest.text)) < 3660;
  if (isSerial) return { time: serialMilliseconds(number) / 1000 - origin, isLocal: true };
  return since((number * (request.units?.scenario ?? 1e9)) / 1e9);
}

function stampedBound(text: string, clock: LogClock, request: LogRequest): Bound {
  const { dated, origin, earliest, latest } = clock;
  const isMinutes = request.timeUnit === "mm:ss" && /^\d+:\d\d$/.test(text);
  const stamp = writtenInstant(isMinutes ? `0:${text.padStart(5, "0")}` : text, request);
  const example = `Write it as the log does, such as ${earliest.text}, or as a length of time, such as 10min.`;
  if (!stamp) throw new Fault(`${quote(text)} is not a time`, example);
  const perSecond = 1e9 / unitOfClock(clock, request);
  const [first, last] = [earliest, latest].map(({ value, offset }) => (origin + value) / perSecond + offset);
  const hasDates = last > 365 * DAY;
  if (stamp.hasDate && !hasDates) throw new Fault(`${quote(text)} has a date, but the log's times have none`, example);
  let { seconds } = stamp;
  if (!stamp.hasDate && (hasDates || (dated && seconds < first - DAY / 2))) {
    if (last - first > DAY)
      throw new Fault(
        `${quote(text)} has no date, but the log covers more than a day`,
        `Add it, as in ${timestampText(first).slice(0, 10)} ${text}.`,
      );
    // It is meant on the day that brings it nearest to the middle of the log.
    seconds += DAY * Math.round(((first + last) / 2 - seconds) / DAY);
  }
  return { time: seconds * perSecond - origin + Number(`0.${stamp.fraction}`) * perSecond, isLocal: !stamp.hasZone };
}
