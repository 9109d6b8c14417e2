/** The form in which a job is sent: a scenario and some numbers, from which the worker builds its own model. */
import { deserialize, serialize } from "node:v8";
import type { Job } from "../../jobs.js";
import type { CountedIntervals, Model, TraceArrivals } from "../../scenario/model/model.js";
import { traceOf } from "../../scenario/model/trace.js";
import { VERSION } from "../../version.js";
import { digest } from "../digest.js";

/** The data of a BullMQ job. */
export interface JobMessage {
  readonly version: string;
  /** A packed `ModelSource`. */
  readonly modelSource: string;
  /** The packed job, without its model. */
  readonly task: string;
}

/** What a worker needs to rebuild the coordinator's model. */
export interface ModelSource {
  readonly scenario: unknown;
  /** The keys of the distributions that are wanted. A large sweep leaves out those that the scenario has by default. */
  readonly laws: readonly string[];
  /** What `arrivals.file` held. */
  readonly trace?: StoredTrace;
  /** What the files of empirical distributions held, by key. Each array is stored under its digest. */
  readonly samples?: Readonly<Record<string, { readonly rows: number; readonly values: string }>>;
  /** The fingerprint of the coordinator's model. That of the rebuilt model must be the same. */
  readonly fingerprint: string;
}

/** Its arrays are stored once for the study, each under its digest. */
export interface StoredTrace extends Omit<TraceArrivals, "times" | "columns" | "classes" | "intervals"> {
  readonly rows: number;
  readonly times: string;
  readonly columns: Readonly<Record<string, string>>;
  readonly classes?: string;
  readonly intervals?: Readonly<Record<keyof CountedIntervals, string> & { rows: number }>;
}

const packedSources = new WeakMap<Model, string>();

export function messageFor({ model, ...task }: Job): JobMessage {
  if (!packedSources.has(model)) packedSources.set(model, pack(modelSourceOf(model)));
  return { version: VERSION, modelSource: packedSources.get(model) as string, task: pack(task) };
}

/** The arrays that must be stored before a job for `model` is sent. */
export function arraysOf(model: Model): ArrayBufferView[] {
  const trace = traceFromFile(model);
  const arrays = [
    trace?.times,
    ...Object.values(trace?.columns ?? {}),
    trace?.classes,
    ...Object.values(trace?.intervals ?? {}),
  ];
  return [...arrays.filter((array) => array !== undefined), ...Object.values(model.samples ?? {})];
}

/** A digest of those parts of a model that a job reads. */
export function fingerprintOf({ scenario, warnings, expectations, traceSummary, ...model }: Model): string {
  const trace = traceOf(model);
  // A worker builds a trace with its keys in another order, so they are sorted.
  return digest(
    trace ? { ...model, arrivals: new Map(Object.entries(trace).sort(([a], [b]) => (a < b ? -1 : 1))) } : model,
  );
}

/** The form in which threads exchange data. Unlike JSON it keeps typed arrays, Infinity, NaN and -0. */
export function pack(value: unknown): string {
  return serialize(value).toString("base64");
}

export function unpack(text: string): unknown {
  return deserialize(Buffer.from(text, "base64"));
}

function modelSourceOf(model: Model): ModelSource {
  const trace = traceFromFile(model);
  return {
    scenario: model.scenario,
    laws: model.distributions.map(({ key }) => key),
    trace: trace && {
      ...trace,
      rows: trace.times.length,
      times: digest(trace.times),
      columns: Object.fromEntries(Object.entries(trace.columns).map(([name, column]) => [name, digest(column)])),
      classes: trace.classes && digest(trace.classes),
      intervals: trace.intervals && {
        rows: trace.intervals.counts.length,
        starts: digest(trace.intervals.starts),
        lengths: digest(trace.intervals.lengths),
        counts: digest(trace.intervals.counts),
      },
    },
    samples:
      model.samples &&
      Object.fromEntries(
        Object.entries(model.samples).map(([key, values]) => [key, { rows: values.length, values: digest(values) }]),
      ),
    fingerprint: fingerprintOf(model),
  };
}

function traceFromFile(model: Model): TraceArrivals | undefined {
  const { arrivals } = model.scenario as { arrivals?: { file?: unknown } };
  return arrivals?.file === undefined ? undefined : traceOf(model);
}
