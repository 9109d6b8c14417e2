/** A job as it travels: a scenario and some numbers, from which the worker makes its own model. */
import { deserialize, serialize } from "node:v8";
import type { Job } from "../../jobs.js";
import type { Model, TraceArrivals } from "../../scenario/model/model.js";
import { traceOf } from "../../scenario/model/trace.js";
import { VERSION } from "../../version.js";
import { digest } from "../digest.js";

/** The data of a BullMQ job. */
export interface JobMessage {
  readonly version: string;
  /** A packed `Subject`. */
  readonly modelSource: string;
  /** The packed job, without its model. */
  readonly task: string;
}

export interface ModelSource {
  readonly scenario: unknown;
  /** The keys of the laws that are wanted. A large sweep leaves out those that the scenario has by default. */
  readonly laws: readonly string[];
  /** What `arrivals.file` held. */
  readonly trace?: StoredTrace;
  /** Of the coordinator's model. The worker's must be the same. */
  readonly fingerprint: string;
}

/** Its arrays are stored once for the study, each under its digest. */
export interface StoredTrace extends Omit<TraceArrivals, "times" | "columns"> {
  readonly rows: number;
  readonly times: string;
  readonly columns: Readonly<Record<string, string>>;
}

const packedSources = new WeakMap<Model, string>();

export function messageFor({ model, ...task }: Job): JobMessage {
  if (!packedSources.has(model)) packedSources.set(model, pack(modelSourceOf(model)));
  return { version: VERSION, modelSource: packedSources.get(model) as string, task: pack(task) };
}

/** The arrays that must be stored before an order for `model` is placed. */
export function arraysOf(model: Model): Float64Array[] {
  const trace = traceFromFile(model);
  return trace ? [trace.times, ...Object.values(trace.columns)] : [];
}

/** Of what a job may read. */
export function fingerprintOf({ scenario, warnings, expectations, ...model }: Model): string {
  const trace = traceOf(model);
  // The worker puts a trace together in another order.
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
    },
    fingerprint: fingerprintOf(model),
  };
}

function traceFromFile(model: Model): TraceArrivals | undefined {
  const { arrivals } = model.scenario as { arrivals?: { file?: unknown } };
  return arrivals?.file === undefined ? undefined : traceOf(model);
}
