/** Signs, in how the times of a log are spaced, that they are not those of its arrivals. They only ever warn. */
import { type Problem, quote } from "../../scenario/error.js";
import { denoise } from "../../scenario/expression/formula.js";
import type { LogRequest, LogTime } from "../../scenario/model/trace.js";
import { epochUnitOf } from "../../scenario/read/files/time-axis.js";
import { timestampText } from "../../scenario/text/clock.js";
import { DAY } from "../../scenario/text/zones.js";
import type { TimeOrder } from "./time-order.js";

/** The rows that were kept. */
export interface SortedRows {
  /** In ticks since the first. */
  readonly times: Float64Array;
  /** Where sorting moved each row, if it moved any. */
  readonly places?: Uint32Array;
  /** The ticks in a unit of the file, and the nanoseconds in that unit. */
  readonly resolution: number;
  readonly unit: number;
  readonly dated: boolean;
  readonly first: LogTime;
  readonly last: LogTime;
  readonly order: TimeOrder;
  readonly heading: string;
  readonly request: LogRequest;
}

const YEAR = 365 * DAY;
const GAP_HEADING = /inter.?arrival|between|since.?(last|prev)|(^|[^a-z])(gaps?|iat|delta|dt|diff|headway)([^a-z]|$)/i;
/** In random order, sorting puts two neighbouring rows a third of the file apart on average. */
const SHUFFLED = 0.2;
const LEAST_SHUFFLED = 8;
/** Rows are strays if the gap to them is this many times as long as the rest of the log. */
const FAR = 100;
const LEAST_BESIDE_STRAYS = 10;

/** `isDoubted` says that a warning has already named a cause. */
export function spacingDoubts(rows: SortedRows, isDoubted: boolean): Problem[] {
  if (rows.request.gaps !== undefined) return [];
  const likeGaps = rows.request.count ? undefined : gapDoubt(rows);
  const doubts = likeGaps
    ? [likeGaps]
    : [isDoubted ? undefined : (burstDoubt(rows) ?? disorderDoubt(rows)), ...strays(rows)];
  return doubts.filter((doubt) => doubt !== undefined);
}

function countsFrom1970({ dated, first, last }: SortedRows): boolean {
  return dated ? last.value > YEAR : (epochUnitOf(first.value) ?? epochUnitOf(last.value)) !== undefined;
}

function isShuffled({ places, order: { rises, falls } }: SortedRows): boolean {
  if (!places || places.length < LEAST_SHUFFLED || Math.min(rises, falls) < 0.25 * (rises + falls)) return false;
  let distance = 0;
  for (let row = 1; row < places.length; row++) distance += Math.abs(places[row] - places[row - 1]);
  return distance > SHUFFLED * places.length ** 2;
}

function gapDoubt(rows: SortedRows): Problem | undefined {
  const { heading, first, last, times } = rows;
  // Gaps start near 0, compared with the longest.
  const canBeGaps = !countsFrom1970(rows) && times.length > 1 && first.value >= 0;
  const isNamed = GAP_HEADING.test(heading) && !(rows.order.falls === 0 && rows.order.rises >= LEAST_SHUFFLED);
  if (!canBeGaps || !(isNamed || (isShuffled(rows) && first.value < 0.9 * last.value))) return undefined;
  return {
    line: first.line,
    cause: `${isNamed ? "the heading suggests gaps" : "the times are in no order at all"}, but the values were sorted and replayed as the times of the arrivals`,
    remedy: `If they are the times between arrivals, write arrivals.gaps: ${heading} in place of arrivals.time.`,
  };
}

function burstDoubt({ times, first, request }: SortedRows): Problem | undefined {
  if (times.length < 2 || times[times.length - 1] > 0 || request.count) return undefined;
  return {
    line: first.line,
    cause: `all ${times.length} rows have the time ${quote(first.text)}, so they arrive in one burst`,
    remedy: "If they should not, name the column that holds their times in arrivals.time.",
  };
}

function disorderDoubt(rows: SortedRows): Problem | undefined {
  if (!isShuffled(rows)) return undefined;
  return {
    line: rows.first.line,
    cause: "the times are in no order at all, and were sorted",
    remedy:
      "That is right if the file is sorted by something else. Otherwise name the column of arrival times in arrivals.time.",
  };
}

/** At each end of the log, the rows, up to one in a hundred, that lie far from the rest. */
function strays(rows: SortedRows): Problem[] {
  const { times, resolution, unit } = rows;
  const { length } = times;
  const most = Math.ceil(length / 100);
  const year = countsFrom1970(rows) ? (YEAR * 1e9 * resolution) / unit : Infinity;
  return (["from", "to"] as const).flatMap((key) => {
    const inward = (row: number): number => (key === "from" ? times[row] : -times[length - 1 - row]);
    const rest = inward(length - 1 - (length > 4 ? most : 0)) - inward(Math.min(most, length - 1));
    const isFar = (gap: number): boolean =>
      (length > 2 && gap > year && gap > 3 * rest) || (length > LEAST_BESIDE_STRAYS && rest > 0 && gap > FAR * rest);
    let count = Math.min(most, length - 1);
    while (count > 0 && !isFar(inward(count) - inward(count - 1))) count--;
    if (count === 0) return [];
    const { text, line, offset } = key === "from" ? rows.first : rows.last;
    // The cut lies in the gap, and clear of the next row even if that is on another offset from UTC.
    const margin = Math.min((inward(count) - inward(count - 1)) / 2, (DAY * 1e9 * resolution) / unit);
    const cut = rows.first.value + Math.abs(inward(count) - margin) / resolution;
    const others = count > 1 ? ` and ${count - 1} more lie` : " lies";
    return {
      line,
      cause: `${quote(text)}${others} far ${key === "from" ? "before" : "after"} all other rows, which lowers the rate and the load`,
      remedy: `To leave ${count > 1 ? "them" : "it"} out, write arrivals.${key}: ${written(cut, offset, rows)}.`,
    };
  });
}

/** A time as `from` and `to` take it. */
function written(time: number, offset: number, rows: SortedRows): string {
  if (!rows.dated) return String(Math.abs(time) > 1e6 ? Math.round(time) : denoise(time));
  if (countsFrom1970(rows)) return timestampText(time + offset);
  return `${Math.floor(time / 3600)}${timestampText(time).slice(13)}`;
}
