/**
 * Measured arrivals: the interface through which the reader gets the contents of a file, and a trace's duration and
 * rate.
 */
import type { Model, TraceArrivals } from "./model.js";

export const DATE_ORDERS = ["dmy", "mdy"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** The file and columns to read, and how to read ambiguous dates and numbers. */
export interface LogRequest {
  readonly file: string;
  readonly sheet?: string;
  /** May be left out if the file has one column. */
  readonly time?: string;
  /** Those that the file lacks are left out of the log. */
  readonly columns: readonly string[];
  /** The column that holds each row's class, and the names that it may hold. */
  readonly classes?: { readonly column: string; readonly names: readonly string[] };
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
}

/**
 * The times of a file, in its own unit and sorted, with the other columns. Resume files hold a digest of these fields.
 */
export interface Log {
  readonly header: readonly string[];
  /** The name of the column of times. */
  readonly time: string;
  /** Whether the times were dates or times of day, which are given in seconds. */
  readonly dated: boolean;
  /** The first time is `origin + lead / resolution`; `origin` is an integer. */
  readonly origin: number;
  readonly lead: number;
  /** Ticks per unit of the file: the power of ten that makes all times integers, up to 1e9. */
  readonly resolution: number;
  /** In ticks since the first. */
  readonly times: Float64Array;
  readonly columns: ReadonlyMap<string, Float64Array>;
  /** The index of each row's class. Present only if it was asked for. */
  readonly classes?: Uint16Array;
}

/** `Float64Array` for the times and columns of a trace, or `Uint16Array` for its classes. */
export interface ArrayType<Values extends Float64Array | Uint16Array> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: SharedArrayBuffer): Values;
}

export type OpenLog = (request: LogRequest) => Log;

/** The column of a file that holds the values of an empirical distribution. */
export interface SampleRequest {
  readonly file: string;
  readonly sheet?: string;
  /** May be left out if the file has one column. */
  readonly column?: string;
  readonly decimal?: DecimalMark;
}

/** Gives the values in ascending order, in the unit of the file. */
export type OpenSample = (request: SampleRequest) => Float64Array;

export function traceOf(model: Pick<Model, "kind">): TraceArrivals | undefined {
  const { arrivals } = model as { arrivals?: { process: string } };
  return arrivals?.process === "trace" ? (arrivals as TraceArrivals) : undefined;
}

/**
 * Where sorting moved the rows of a trace: the new index of each, by the array of sorted times. No figure depends on it,
 * so it stays out of the model, and thus out of jobs and of the digests in resume files.
 */
export const SORTED_PLACES = new WeakMap<Float64Array, Uint32Array>();

/** For an index into the trace's times, the index of that row as it was written. */
export function writtenRows({ times }: TraceArrivals): (index: number) => number {
  const places = SORTED_PLACES.get(times);
  if (!places) return (index) => index;
  const written = new Uint32Array(places.length);
  for (let row = 0; row < places.length; row++) written[places[row]] = row;
  return (index) => written[index];
}

/** The time from the first arrival to the last. */
export function traceDuration({ times, ticksPerUnit }: TraceArrivals): number {
  return times[times.length - 1] / ticksPerUnit;
}

/** The arrival rate, as 1 / the mean interarrival time; Infinity if all arrive at once. */
export function traceRate(trace: TraceArrivals): number {
  const duration = traceDuration(trace);
  return duration > 0 ? (trace.times.length - 1) / duration : Infinity;
}
