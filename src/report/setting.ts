/** The lines that open a table or a page: the title, what was read from a trace, the load and the unit of time. */
import type { Result } from "../result.js";
import { grouped } from "../scenario/text/wording.js";
import { significant } from "./digits.js";
import { spanSentence } from "./schedule/span.js";
import { counted, printable, styled } from "./text.js";

export function titleLines({ title }: Result["scenario"], colour: boolean): string[] {
  return typeof title === "string" ? [styled(printable(title), "bold", colour)] : [];
}

/** One sentence, or none if there is no trace, or if the points have read different rows. */
export function traceLines(points: readonly Pick<Result, "trace">[], scenario: Result["scenario"]): string[] {
  const trace = points.find((point) => point.trace)?.trace;
  if (!trace) return [];
  const text = JSON.stringify(trace);
  if (points.some((point) => point.trace && JSON.stringify(point.trace) !== text)) return [];
  const { file, rows, leftOut, arrivals, first, last, rate } = trace;
  const notes = [
    arrivals !== rows && ` with ${counted(arrivals, "arrival")}`,
    leftOut > 0 && ` (${grouped(leftOut)} more left out)`,
  ];
  const times =
    rate === null ? `all at ${first}` : `${first} to ${last}, ${significant(rate, 4)} ${rateUnit(timeUnit(scenario))}`;
  return [`Read ${counted(rows, "row")} of ${file}${notes.filter(Boolean).join("")}: ${times}.`];
}

export function setting(result: Result): string {
  const { load, scenario, intervals } = result;
  const loading =
    load === null || isClosedNetwork(result) ? "" : `Load ${significant(load, 4)}${intervals ? " on average" : ""}.`;
  return [spanSentence(result), loading, `Times in ${timeUnit(scenario)}.`].filter(Boolean).join(" ");
}

/** Its load is not shown: that is what its customers would offer if they were never held up, which tells nothing. */
export function isClosedNetwork({ network, scenario }: Result): boolean {
  const { classes, ...arrivals } = Object(scenario.arrivals);
  const streams = [arrivals, ...Object.values(classes ?? {})].filter((stream) => Object(stream).process);
  return network !== undefined && streams.length > 0 && streams.every(({ process }) => process === "finite");
}

/** The scenario of a sweep or a search is as it was written, so `stations` may stand for its `model`. */
export function hasRealTime({ model, stations }: Result["scenario"]): boolean {
  return model === "event" || model === "network" || Boolean(stations);
}

/** `per slot` for `slots`. */
export function rateUnit(time: string): string {
  return `per ${time.replace(/^(slot|unit|step)s/, "$1")}`;
}

export function timeUnit({ model, stations, chain, unit = "s" }: Result["scenario"]): string {
  if (Object(chain).transitions) return "steps";
  const multiple = /^[\d.]/.test(String(unit));
  if (hasRealTime({ model, stations })) return multiple ? `units of ${unit}` : String(unit);
  return unit === "s" ? "slots" : `slots of ${multiple ? unit : `1 ${unit}`}`;
}
