/** The labels of a schedule's intervals: as given, or else the time at which each begins. */

import { quote } from "../../error.js";
import { denoise } from "../../expression/formula.js";
import { UNITS } from "../../expression/units.js";
import { clockIn, SECONDS_A_DAY as DAY } from "../../text/clock.js";
import { toDigits } from "../../to-digits.js";
import type { Entry } from "../entry.js";

export function readLabels(
  { labels, start }: Record<"labels" | "start", Entry>,
  bounds: Float64Array,
): (interval: number) => string {
  const clock = start.optional(readStart);
  if (labels.present) {
    const texts = labels.list((label) => label.text());
    return (interval) => texts[interval];
  }
  const { nanoseconds } = start.reading.scope;
  const starts = bounds.subarray(0, -1);
  if (!clock) return timeLabels(starts.map((time) => denoise(time * nanoseconds)));
  return clockLabels(
    starts.map((time) => denoise(clock.seconds + ((time - bounds[0]) * nanoseconds) / 1e9)),
    clock.dated,
  );
}

/** In seconds since midnight or, if it has a date, since 1970. */
export function readStart(entry: Entry): { seconds: number; dated: boolean } {
  const [, date, time] = /^(?:(\d{4}-\d\d-\d\d)(?:[ T]|$))?(.*)$/s.exec(entry.text().trim()) as string[];
  const seconds = (date ? Date.parse(date) / 1000 : 0) + (clockIn(time || (date && "0:00")) ?? NaN);
  if (!Number.isNaN(seconds)) return { seconds, dated: date !== undefined };
  return entry.fail(`${quote(entry.text())} is not a clock time`, "Write, for example, 08:00 or 2025-03-01 08:00.");
}

/** `start` for a time in seconds since midnight or since 1970. */
export function startAt(seconds: number, dated: boolean): string {
  const text = new Date(Math.round(seconds * 1000)).toISOString();
  return text.slice(dated ? 0 : 11, text.endsWith(".000Z") ? 19 : 23).replace("T", " ");
}

/** Each label has the parts that any of them needs: the day, the seconds, and their decimals. */
function clockLabels(seconds: Float64Array, dated: boolean): (interval: number) => string {
  const fits = (size: number): boolean => seconds.every((time) => Number.isInteger(denoise(time / size)));
  const decimals = [0, 3, 6].find((digits) => fits(10 ** -digits)) ?? (seconds[1] - seconds[0] >= 1 ? 0 : 6);
  const [hasSeconds, isDaily] = [!fits(60), seconds.length > 1 && fits(DAY)];
  const hasDays = seconds[seconds.length - 1] - seconds[0] >= DAY;
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  return (interval) => {
    const time = Number(seconds[interval].toFixed(decimals));
    const days = Math.floor(time / DAY);
    const day = dated ? new Date(days * DAY * 1000).toJSON()?.slice(0, 10) : hasDays && `day ${days + 1}`;
    const rest = hasSeconds ? `:${two(time % 60)}${(time % 1).toFixed(decimals).slice(1)}` : "";
    const clock = `${two((time % DAY) / 3600)}:${two((time % 3600) / 60)}${rest}`;
    return [day, !isDaily && clock].filter(Boolean).join(" ");
  };
}

/** In the longest unit of which every time is a whole number, up to a second if there is none. */
function timeLabels(nanoseconds: Float64Array): (interval: number) => string {
  const sizeOf = (unit: string): number => UNITS.get(unit) as number;
  const fits = (unit: string): boolean => nanoseconds.every((time) => Number.isInteger(denoise(time / sizeOf(unit))));
  const unit =
    (nanoseconds.length > 1 && ["d", "h", "min"].find(fits)) ||
    (["s", "ms", "us"].find((own) => !(nanoseconds[1] - nanoseconds[0] < sizeOf(own) / 10)) ?? "ns");
  return (interval) => `${toDigits(nanoseconds[interval] / sizeOf(unit), 10)}${unit}`;
}
