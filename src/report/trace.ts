/** What was read from the file of a trace, in words. */
import type { Result } from "../result.js";
import { grouped } from "../scenario/text/wording.js";
import { significant } from "./digits.js";
import { counted } from "./text.js";

type Point = Pick<Result, "trace">;

/** One sentence, or none if there is no trace, or if the points have read different rows. `per` is as in "per s". */
export function readingLines(points: readonly Point[], per: string): string[] {
  const trace = points.find((point) => point.trace)?.trace;
  if (!trace) return [];
  const text = JSON.stringify(trace);
  if (points.some((point) => point.trace && JSON.stringify(point.trace) !== text)) return [];
  const { file, rows, leftOut, arrivals, first, last, rate } = trace;
  const notes = [
    arrivals !== rows && ` with ${counted(arrivals, "arrival")}`,
    leftOut > 0 && ` (${grouped(leftOut)} more left out)`,
  ];
  const times = rate === null ? `all at ${first}` : `${first} to ${last}, ${significant(rate, 4)} ${per}`;
  return [`Read ${counted(rows, "row")} of ${file}${notes.filter(Boolean).join("")}: ${times}.`];
}
