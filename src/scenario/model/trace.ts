/**
 * Measured arrivals: the interface through which the reader gets the contents of a file, and a trace's duration and
 * rate.
 */
import type { Problem } from "../error.js";
import type { DurationFormat } from "../text/duration.js";
import type { RowRequest, RowSelection } from "./log-rows.js";
import type { CountedIntervals, Model, TraceArrivals } from "./model.js";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** How to read the cells that leave something open. */
export interface CellFormat {
  /** What stands before the names of these keys in a message, such as `arrivals.` */
  readonly prefix: string;
  readonly dateOrder?: DateOrder;
  readonly timeZone?: string;
  readonly durationFormat?: DurationFormat;
  readonly decimal?: DecimalMark;
}

/** What a column of values holds. Durations are in nanoseconds, and timestamps in nanoseconds since one of them. */
export type ValueKind = "number" | "duration" | "timestamp";

/** The file and columns to read. */
export interface LogRequest extends CellFormat, RowRequest {
  readonly file: string;
  readonly sheet?: string;
  /** May be left out if the file has one column. The cells of several are joined. */
  readonly time?: readonly string[];
  /** What the key of that name says, as far as it matters for reading the cells. */
  readonly timeUnit?: "days" | "other" | DurationFormat;
  /** Those that the file lacks are left out of the log. */
  readonly columns: readonly string[];
  /** The column that holds each row's class, and the names that it may hold. */
  readonly classes?: { readonly column: string; readonly names: readonly string[] };
}

/** The time of one row. */
export interface LogTime {
  /** As the file has it. */
  readonly text: string;
  readonly line: number;
  /** In the unit of the file. If the log is `dated`, in seconds since 1970 or, without a date, since midnight. */
  readonly value: number;
  /** The seconds by which the log's clock is ahead of UTC, or 0 if that is not known. */
  readonly offset: number;
}

/** What the reader has learnt about a log. Resume files leave it out of their digest, so it may grow. */
export interface Findings {
  /** The earliest time and the latest. */
  readonly first: LogTime;
  readonly last: LogTime;
  /** The rows that were used, and the others. */
  readonly rows: number;
  readonly leftOut: number;
  readonly kinds: ReadonlyMap<string, ValueKind>;
  readonly warnings: readonly Problem[];
}

/**
 * The times of a file, in its own unit and sorted, with the other columns. Resume files hold a digest of all but `findings`.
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
  readonly intervals?: CountedIntervals;
  readonly findings: Findings;
}

/** `Float64Array` for the times and columns of a trace, or `Uint16Array` for its classes. */
export interface ArrayType<Values extends Float64Array | Uint16Array> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike): Values;
}

/** Threads share this memory rather than copy it, except in the many pages that are not allowed to share any. */
export function sharedBuffer(bytes: number): ArrayBufferLike {
  return typeof SharedArrayBuffer === "undefined" ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes);
}

export type OpenLog = (request: LogRequest) => Log;

/** The column of a file that holds the values of an empirical distribution. */
export interface SampleRequest extends CellFormat {
  readonly file: string;
  readonly sheet?: string;
  /** May be left out if the file has one column. It may be the difference of two, as in `ended - started`. */
  readonly column?: string;
  /** The unit of the file, into which durations are converted. */
  readonly nanoseconds: number;
  /** Whether `timeUnit` states that unit. */
  readonly hasUnit?: boolean;
  readonly where?: RowSelection;
}

/** What the reader has to say about a sample, by its values. */
export const SAMPLE_WARNINGS = new WeakMap<Float64Array, readonly Problem[]>();

/** Gives the values in ascending order, in the unit of the file. */
export type OpenSample = (request: SampleRequest) => Float64Array;

export function traceOf(model: Pick<Model, "kind">): TraceArrivals | undefined {
  const { arrivals } = model as { arrivals?: { process: string } };
  return arrivals?.process === "trace" ? (arrivals as TraceArrivals) : undefined;
}

/**
 * The row of the file that each arrival of a trace comes from, by the array of times. No figure depends on it,
 * so it stays out of the model, and thus out of jobs and of the digests in resume files.
 */
export const WRITTEN_ROWS = new WeakMap<Float64Array, Uint32Array>();

/** For an index into the trace's times, the index of that row as it was written. */
export function writtenRows({ times }: TraceArrivals): (index: number) => number {
  const written = WRITTEN_ROWS.get(times);
  return written ? (index) => written[index] : (index) => index;
}

/** The time from the first arrival to the last or, with counts, that which their intervals span. */
export function traceDuration({ times, ticksPerUnit, intervals }: TraceArrivals): number {
  const last = (values: Float64Array): number => values[values.length - 1];
  return (intervals ? last(intervals.starts) + last(intervals.lengths) : last(times)) / ticksPerUnit;
}

/** The arrival rate, as 1 / the mean interarrival time, or as the total count over its span; Infinity if all arrive at once. */
export function traceRate(trace: TraceArrivals): number {
  const duration = traceDuration(trace);
  return duration > 0 ? (trace.times.length - (trace.intervals ? 0 : 1)) / duration : Infinity;
}
