/** The columns of a trace as variables in `server.time` and `queue.patience`. */

import { Fault } from "../error.js";
import { VARIABLES } from "../expression/fold.js";
import { type Expression, parseExpression } from "../expression/parser.js";
import { AGGREGATE, referencesIn, spell } from "../expression/references.js";
import type { EventArrivals, SlottedArrivals, TraceArrivals } from "../model/model.js";
import { plainSpelling } from "../suggest.js";
import { isMapping } from "../text/plain.js";
import type { Entry } from "./entry.js";
import { FILE_KEYS } from "./sample.js";

/** The expressions of a key, however deep. Mistakes are left to the reader of that key. */
export function expressionsIn(value: unknown): Expression[] {
  if (typeof value === "object" && value !== null) {
    const words = "dist" in value ? ["dist", "policy", ...FILE_KEYS] : [];
    return Object.entries(value).flatMap(([key, part]) => (words.includes(key) ? [] : expressionsIn(part)));
  }
  try {
    return typeof value === "string" ? [parseExpression(value)] : [];
  } catch (error) {
    if (error instanceof Fault) return [];
    throw error;
  }
}

/** The names in the expressions of a key. */
export function namesIn(value: unknown): string[] {
  const references = expressionsIn(value).flatMap(referencesIn);
  const names = references.map((reference) => (reference.statistic ? spell(reference) : reference.name));
  return [...new Set(names.map((name) => name.replace(AGGREGATE, "$2")))];
}

/**
 * Reads the arrivals with `read`. A trace is read at once, since the server cannot be read without its columns; other
 * arrivals are left for later, so that their mistakes are reported together with the server's.
 */
export function arrivalsAndColumns<Arrivals extends SlottedArrivals | EventArrivals>(
  arrivals: Entry,
  servers: readonly Entry[],
  read: (entry: Entry, serviceTimes?: readonly Entry[]) => Arrivals,
  queues: readonly Entry[] = [],
): { arrivals: () => Arrivals; columns: (server: Entry) => string[]; trace?: TraceArrivals } {
  if (!isTrace(arrivals)) return { arrivals: () => read(arrivals), columns: () => [] };
  const patiences = queues.filter(({ value }) => isMapping(value)).map((queue) => queue.child("patience"));
  const loaded = read(arrivals, [...servers.map((server) => server.child("time")), ...patiences]);
  const trace = loaded as TraceArrivals;
  return { arrivals: () => loaded, columns: (server) => columnVariables(trace, server), trace };
}

export function isTrace({ value: arrivals }: Entry): boolean {
  return isMapping(arrivals) && plainSpelling(String(arrivals.process)) === "trace";
}

/** Whether `name` can stand for a column. */
export function isFreeName(name: string, { reading }: Entry): boolean {
  return !(reading.scope.parameterNames.has(name) || VARIABLES.has(name) || name in Object.prototype);
}

/** Columns that were not loaded are included, to be suggested for a misspelt name. Any that is used has been loaded. */
export function columnNames(trace: TraceArrivals, user: Entry): string[] {
  const headings = trace.header.filter((name) => isFreeName(name, user));
  return [...new Set([...Object.keys(trace.columns), ...headings])];
}

function columnVariables(trace: TraceArrivals, server: Entry): string[] {
  const names = columnNames(trace, server);
  return server.child("batch").present ? names.flatMap((name) => [`sum(${name})`, `max(${name})`]) : names;
}
