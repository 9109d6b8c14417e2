/** Reads the keys that choose the rows of a log, and say what a row stands for. */
import { gather, mapAll } from "../../error.js";
import { nanosecondsIn } from "../../expression/units.js";
import type { CountRequest, RowRequest, StretchEnd } from "../../model/log-rows.js";
import { ANY, NON_NEGATIVE } from "../../range.js";
import type { Entry } from "../entry.js";
import { readTimeUnit } from "./time-axis.js";
import { readWhere } from "./where.js";

export const ROW_KEYS = ["where", "count", "interval", "cumulative", "gaps", "from", "to"] as const;

type Keys = Record<(typeof ROW_KEYS)[number] | "time" | "timeUnit", Entry>;

/** A number, a clock time or a date, which only the log's reader can place. */
const WRITTEN_TIME = /^[-+]?[\d.]+$|\d:\d|\d{8}T\d|\d[-/.]\w+[-/.]\d|[a-z]{3}.* \d{4}$/i;

export function readRowKeys(keys: Keys, headingOf: (name: string) => string): RowRequest {
  // An override may add gaps to a scenario whose time names the same column.
  if (keys.gaps.present && keys.gaps.value !== keys.time.value)
    keys.time.forbid("cannot be used with arrivals.gaps, which gives the times");
  const request = gather({
    where: () => keys.where.optional((where) => readWhere(where, headingOf)),
    count: () => readCount(keys, headingOf),
    gaps: () => keys.gaps.optional((gaps) => headingOf(gaps.text())),
    from: () => keys.from.optional(readStretchEnd),
    to: () => keys.to.optional(readStretchEnd),
  });
  if (!request.count && !request.from && !request.to) return request;
  const { timeUnit } = keys;
  const hasUnit = timeUnit.present && !readTimeUnit(timeUnit)?.includes(":");
  const column = hasUnit ? timeUnit.locateFaults(() => nanosecondsIn(timeUnit.text())) : undefined;
  return { ...request, units: { scenario: timeUnit.reading.scope.nanoseconds, column } };
}

function readCount(
  { count, interval, cumulative }: Keys,
  headingOf: (name: string) => string,
): CountRequest | undefined {
  if (!count.present) {
    mapAll([interval, cumulative], (key) => key.forbid("needs arrivals.count", "Name the column of counts."));
    return undefined;
  }
  const column = String(count.value) === "1" ? undefined : headingOf(count.text());
  if (cumulative.optional(() => cumulative.flag())) {
    if (column === undefined) count.fail("must be a column if it is cumulative", "Name the column of running totals.");
    interval.forbid("cannot be used with cumulative, whose intervals run from one row to the next");
    return { column, cumulative: true };
  }
  if (!interval.present) return { column };
  if (interval.value === "next") return { column, interval: "next" };
  return { column, interval: interval.as("time").number(NON_NEGATIVE) * interval.reading.scope.nanoseconds };
}

function readStretchEnd(entry: Entry): StretchEnd {
  const text = typeof entry.value === "number" ? String(entry.value) : entry.text().trim();
  if (typeof entry.value === "number" || WRITTEN_TIME.test(text)) return { text };
  const value = entry.as("time").number(ANY);
  const hasUnit = entry.dimensions().length > 0;
  return hasUnit ? { text, nanoseconds: value * entry.reading.scope.nanoseconds } : { text: String(value) };
}
