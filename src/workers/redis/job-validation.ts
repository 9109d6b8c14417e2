/** A worker's validation of its jobs. It takes data only: nothing here can open a file or load a module. */
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Job } from "../../jobs.js";
import { checkScenario } from "../../scenario/check.js";
import { quote } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import type { CountedIntervals, Model, TraceArrivals } from "../../scenario/model/model.js";
import { traceOf } from "../../scenario/model/trace.js";
import { targetOf } from "../../simulation/splitting/target.js";
import { VERSION } from "../../version.js";
import type { FetchArray } from "./traces.js";
import { fingerprintOf, type ModelSource, type StoredTrace, unpack } from "./wire.js";

/** The jobs of one point come close together, so a few models are worth keeping. */
const MODELS_KEPT = 16;
/** The most characters in a packed part of a message: enough for the largest scenario, with defaults, in base 64. */
const LONGEST_PART = 8 * LIMITS.size;

const amount = z.number().min(0);
const customers = z.int().min(0).max(LIMITS.customers);
const start = z.strictObject({ present: customers, group: customers.min(1), attempts: customers });
const stream = { seed: z.int(), stage: z.string().max(100), index: z.int().min(0).max(LIMITS.count), warmup: amount };
const splitting = {
  target: z.strictObject({
    name: z.enum(["system", "queue", "wait", "delay", "loss"]),
    limit: z.number(),
    classIndex: z.int().optional(),
  }),
  replication: z.strictObject({ ...stream, effort: amount }),
};
const threshold = z.union([z.number(), z.literal([Infinity, -Infinity])]);

/** A new type of job does not compile until it has a line here. */
const TASKS: { [J in Job as J["type"]]: z.ZodType<Omit<J, "model">> } = {
  solve: z.strictObject({ type: z.literal("solve"), exactOnly: z.boolean().optional(), brief: z.boolean().optional() }),
  simulate: z.strictObject({
    type: z.literal("simulate"),
    replications: z
      .array(z.strictObject({ ...stream, length: amount, maxEffort: amount.optional(), start: start.optional() }))
      .max(LIMITS.count),
    discipline: z.undefined("a worker runs no code that a job names").optional(),
  }),
  "splitting-pilot": z.strictObject({ type: z.literal("splitting-pilot"), ...splitting }),
  split: z.strictObject({
    type: z.literal("split"),
    ...splitting,
    plan: z.strictObject({ thresholds: z.array(z.array(threshold).max(1e4)).max(100), timePerCustomer: amount }),
  }),
};

const TASK = z.looseObject({ type: z.enum(Object.keys(TASKS) as Job["type"][]) });
const MESSAGE = z.object({ modelSource: z.string().max(LONGEST_PART), task: z.string().max(LONGEST_PART) });
const MODEL_SOURCE: z.ZodType<ModelSource> = z.strictObject({
  scenario: z.unknown(),
  laws: z.array(z.string()),
  trace: z
    .strictObject({
      process: z.literal("trace"),
      start: amount,
      ticksPerUnit: z.number().positive(),
      header: z.array(z.string()),
      rows: z.int().min(1).max(LIMITS.traceRows),
      times: z.hash("sha256"),
      columns: z.record(z.string(), z.hash("sha256")),
      classes: z.hash("sha256").optional(),
      intervals: z
        .strictObject({
          rows: z.int().min(1).max(LIMITS.traceRows),
          starts: z.hash("sha256"),
          lengths: z.hash("sha256"),
          counts: z.hash("sha256"),
        })
        .optional(),
    })
    .optional(),
  samples: z
    .record(z.string(), z.strictObject({ rows: z.int().min(1).max(LIMITS.sampleRows), values: z.hash("sha256") }))
    .optional(),
  fingerprint: z.string(),
});

/** Turns the messages of one study into jobs. */
export class JobValidator {
  private readonly fetchArray: FetchArray;
  private readonly models = new Map<string, Model>();
  private readonly ascending = new WeakSet<Float64Array>();

  constructor(fetchArray: FetchArray) {
    this.fetchArray = fetchArray;
  }

  /** Rejects with the reason for a refusal. */
  async validate(data: unknown): Promise<Job> {
    const { version } = checked(z.object({ version: z.string() }), data);
    if (version !== VERSION) throw new Error(`it comes from slotq ${quote(version)}, and this is ${VERSION}`);
    const message = checked(MESSAGE, data);
    const typed = checked(TASK, unpack(message.task));
    const task = checked<object>(TASKS[typed.type], typed);
    const job = { ...task, model: await this.modelOf(message.modelSource) } as Job;
    if ("target" in job) {
      const rare = job.model.measures.find(({ name }) => name === job.model.run.rare);
      if (!rare || !isDeepStrictEqual(targetOf(job.model, rare), job.target)) {
        throw new Error("its target is not the one that run.rare names");
      }
    }
    return job;
  }

  private async modelOf(modelSource: string): Promise<Model> {
    const model = this.models.get(modelSource) ?? (await this.read(checked(MODEL_SOURCE, unpack(modelSource))));
    this.models.set(modelSource, model);
    if (this.models.size > MODELS_KEPT) this.models.delete(this.models.keys().next().value as string);
    return model;
  }

  private async read({ scenario, laws, trace, samples, fingerprint }: ModelSource): Promise<Model> {
    const checkedModel = checkScenario(scenario, {
      trace: trace && (await this.load(trace)),
      samples: await this.loadSamples(samples),
    });
    checkClassesOfRows(checkedModel);
    const model = {
      ...checkedModel,
      distributions: checkedModel.distributions.filter(({ key }) => laws.includes(key)),
    };
    if (fingerprintOf(model) === fingerprint) return model;
    throw new Error("the worker reads the scenario differently. Use the same build of slotq and of Node everywhere");
  }

  private async loadSamples(stored: ModelSource["samples"] = {}): Promise<Record<string, Float64Array>> {
    const samples: [string, Float64Array][] = [];
    for (const [key, { rows, values }] of Object.entries(stored)) {
      const sample = await this.fetchArray(values, rows, Float64Array);
      if (!sample.every((value, row) => value >= (sample[row - 1] ?? 0) && value <= LIMITS.magnitude))
        throw new Error("the values of an empirical distribution are out of order or out of range");
      samples.push([key, sample]);
    }
    return Object.fromEntries(samples);
  }

  private async load({ rows, classes, intervals, ...stored }: StoredTrace): Promise<TraceArrivals> {
    const times = await this.fetchArray(stored.times, rows, Float64Array);
    const ascends = (time: number, row: number): boolean => time >= (times[row - 1] ?? 0);
    if ((times[0] !== 0 && !intervals) || (!this.ascending.has(times) && !times.every(ascends))) {
      throw new Error("the times of its trace do not ascend from 0");
    }
    this.ascending.add(times);
    const columns: [string, Float64Array][] = [];
    for (const [name, column] of Object.entries(stored.columns))
      columns.push([name, await this.fetchArray(column, rows, Float64Array)]);
    const counted = intervals && { intervals: await this.loadIntervals(intervals, rows) };
    const trace = { ...stored, times, columns: Object.fromEntries(columns), ...counted };
    return classes ? { ...trace, classes: await this.fetchArray(classes, rows, Uint16Array) } : trace;
  }

  private async loadIntervals(
    stored: NonNullable<StoredTrace["intervals"]>,
    arrivals: number,
  ): Promise<CountedIntervals> {
    const [starts, lengths, counts] = await Promise.all(
      [stored.starts, stored.lengths, stored.counts].map((name) => this.fetchArray(name, stored.rows, Float64Array)),
    );
    const isValid = (count: number, row: number): boolean =>
      Number.isInteger(count) && count >= 0 && lengths[row] > 0 && starts[row] >= (starts[row - 1] ?? 0);
    if (counts.every(isValid) && counts.reduce((sum, count) => sum + count) === arrivals)
      return { starts, lengths, counts };
    throw new Error("the intervals of its trace do not hold its arrivals");
  }
}

function checkClassesOfRows(model: Model): void {
  const trace = traceOf(model);
  if (!trace) return;
  const classes = "classes" in model ? model.classes : undefined;
  const count = classes && !classes.shares ? classes.names.length : 0;
  if (trace.classes ? trace.classes.every((index) => index < count) : count === 0) return;
  throw new Error("the classes of its trace are not those of its scenario");
}

function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(path.length > 0 ? `${path.join(".")}: ${message}` : message);
}
