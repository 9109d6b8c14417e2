/** Reads a saved result. It may come from anywhere, so everything that a page uses is checked. */
import * as z from "zod";
import { FORMAT, type Result, type SweepResult } from "../result.js";
import { ScenarioError } from "../scenario/error.js";
import { LIMITS } from "../scenario/limits.js";
import { isMapping } from "../scenario/text/plain.js";

/** JSON writes null for what is not finite. */
const number = z
  .number()
  .nullable()
  .transform((value) => value ?? Number.NaN);
const numbers = z.array(z.number());
const texts = z.array(z.string());
const verdict = z.enum(["agrees", "disagrees", "inconclusive", "unchecked"]);
const kind = z.enum(["exact", "approximation", "upper-bound", "lower-bound"]);
const estimate = z.object({ estimate: number, low: number, high: number, reliable: z.literal(false).optional() });
const analytic = z.object({
  value: number,
  kind,
  method: z.string(),
  error: number.transform((bound) => (bound >= 0 ? bound : Infinity)).optional(),
  pole: number.optional(),
  deviation: number.optional(),
});

/** Unlike `z.record`, it keeps a key such as `__proto__`. */
function named<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  const entries = (record: unknown): unknown => (isMapping(record) ? new Map(Object.entries(record)) : record);
  return z
    .preprocess(entries, z.map(z.string(), value, "expected an object"))
    .transform((map) => Object.fromEntries(map));
}

const settings = named(
  z.unknown().refine((value) => isShallow(value, LIMITS.deepestNesting), "it is nested too deeply"),
);
const wording = z.object({
  unit: z.string().optional(),
  run: z.object({ confidence: z.union([z.number(), z.string()]).optional() }).nullish(),
  find: z.object({ subjectTo: z.union([z.string(), texts]).optional() }).nullish(),
});
const scenario = settings.refine((keys) => wording.safeParse(keys).success, "its unit, run or find is not valid");

const measures = named(
  z.object({
    simulation: estimate.nullable(),
    analytic: analytic.nullable(),
    approximations: z.array(analytic),
    infinite: z.literal(true).optional(),
    meaningless: z.literal(true).optional(),
    reason: z.string().optional(),
    controls: z.object({ count: number, gain: number }).optional(),
    confirmation: estimate.optional(),
    expected: estimate.extend({ verdict }).optional(),
    verdict,
  }),
);

const column = z.array(number).nullable();
const law = z
  .object({
    values: numbers.refine(
      (values) => values.every((value, i) => i === 0 || value > values[i - 1]),
      "they do not ascend",
    ),
    simulation: column,
    analytic: column,
    tail: z.object({
      simulation: column,
      low: column,
      high: column,
      analytic: column,
      approximations: z.array(z.object({ kind, method: z.string(), tail: z.array(number) })),
    }),
    reason: z.string().optional(),
  })
  .refine(({ values, simulation, analytic, tail }) => {
    const columns = [simulation, analytic, tail.simulation, tail.low, tail.high, tail.analytic];
    return columns.every((list) => list === null || list.length === values.length);
  }, "its lists differ in length");

const run = z.object({
  seed: number,
  confidence: z.number().gt(0).lt(1).optional(),
  replications: number,
  length: number,
  warmup: number,
  customers: number,
  trend: z.object({ times: numbers, system: z.array(number) }).optional(),
  splitting: z.object({ measure: z.string(), levels: number, steps: number, excursions: number }).optional(),
  confirmation: z.object({ length: number, warmup: number, confidence: number }).optional(),
  visits: number.optional(),
  modes: z
    .object({ measure: z.string(), empty: number, congested: number, grows: z.literal(true).optional() })
    .optional(),
  exactReplay: z.literal(true).optional(),
});

const amount = z.number().min(0);
const network = z
  .object({
    stations: z
      .array(
        z.object({
          name: z.string(),
          replicas: z.int().min(1),
          servers: amount.nullable(),
          load: amount.nullable(),
          holds: z.enum(["calls", "blocking", "both"]).optional(),
          service: amount.optional(),
        }),
      )
      .min(1),
    bottleneck: z
      .object({ station: z.string(), by: z.enum(["utilisation", "load"]), heldBy: z.string().optional() })
      .nullable(),
    flows: z.array(
      z.object({
        kind: z.enum(["path", "next", "call", "overflow"]),
        from: z.string().nullable(),
        to: z.string(),
        rate: amount.nullable(),
      }),
    ),
    flowKind: z.enum(["simulated", "exact", "offered"]),
    overlaps: z.array(z.enum(["parallel", "unseen"])),
  })
  .refine(
    ({ stations }) => new Set(stations.map(({ name }) => name)).size === stations.length,
    "two stations have one name",
  )
  .refine(({ stations, bottleneck, flows }) => {
    const names = new Set(stations.map(({ name }) => name));
    const used = [bottleneck?.station, bottleneck?.heldBy, ...flows.flatMap(({ from, to }) => [from, to])];
    return used.every((name) => name == null || names.has(name));
  }, "it names a station that is not there");

const maybe = z.number().nullable();
const reading = z.object({
  value: maybe,
  low: maybe,
  high: maybe,
  source: z.enum(["exact", "simulation", "bound", "none"]),
});
const target = z.object({
  target: z.string(),
  left: maybe,
  right: maybe,
  margin: reading,
  met: z.boolean().nullable(),
  interval: z.string().optional(),
});

const interval = z
  .object({
    label: z.string(),
    from: z.number(),
    to: z.number(),
    parameters: named(number),
    measures,
    targets: z.array(target).optional(),
  })
  .refine(({ from, to }) => from < to, "it does not end after it starts");

const parameterUnits = named(z.object({ unit: z.string(), size: z.number().positive() }));
const common = z.object({
  format: z.literal(FORMAT),
  version: z.string(),
  scenario,
  parameterUnits: parameterUnits.optional(),
  verdict,
  complete: z.boolean().optional(),
  warnings: texts,
  interrupted: z.literal(true).optional(),
  cutShort: z.literal(true).optional(),
});
const single = common.extend({
  load: z.number().nullable(),
  stable: z.boolean(),
  run: run.nullable(),
  measures,
  checks: measures,
  named: texts.optional(),
  distributions: named(law),
  trace: z
    .object({
      file: z.string(),
      rows: amount,
      leftOut: amount,
      arrivals: amount,
      first: z.string(),
      last: z.string(),
      duration: amount,
      rate: amount.nullable(),
    })
    .optional(),
  network: network.optional(),
  intervals: z.array(interval).min(1).optional(),
});

const setting = { parameters: settings, variant: z.string().nullable() };
const point = single.extend({
  ...setting,
  reason: z.string().optional(),
  error: z.enum(["bad-input", "fault"]).optional(),
  baseline: z.literal(true).optional(),
  differences: named(estimate.extend({ exact: number.optional(), real: z.boolean() })).optional(),
  feasible: z.boolean().nullable().optional(),
  skipped: z.literal(true).optional(),
  objective: reading.optional(),
  targets: z.array(target).optional(),
});

const sweep = common.extend({
  points: z.array(point),
  swept: texts,
  plot: z
    .object({ x: z.string(), y: texts, log: z.boolean(), labels: z.record(z.string(), z.string()).optional() })
    .optional(),
});

const index = z.int().min(0).nullable();
const method = z.enum(["grid", "bisection", "pattern search", "repair and trim"]).nullable();
const plan = z.object({
  tried: z.int(),
  decidedBy: z.enum(["exact", "simulation"]).optional(),
  steadyState: index,
  undecided: z.array(z.int().min(0)),
});
const search = sweep
  .extend({
    best: z.union([point.nullable(), z.array(point.nullable())]),
    goal: z.object({
      direction: z.enum(["minimise", "maximise"]),
      objective: z.string(),
      vary: texts,
      each: z.literal("interval").optional(),
    }),
    searches: z
      .array(z.object({ ...setting, method, best: index, runnerUp: index, nearMiss: index, plan: plan.optional() }))
      .min(1),
  })
  .refine(
    ({ searches, points }) =>
      searches
        .flatMap((it) => [it.best, it.runnerUp, it.nearMiss, it.plan?.steadyState ?? null])
        .every((at) => at === null || at < points.length),
    "a search names a point that is not there",
  );

const REMEDY = "Give a file that simulate, solve or find wrote with --out or --json.";

export function readSaved(text: string, file: string): Result | SweepResult {
  const refusal = (cause: string, remedy = REMEDY): ScenarioError => new ScenarioError([{ file, cause, remedy }]);
  const saved = parsed(text);
  if (saved === undefined) throw refusal("this is not JSON, or it is cut short");
  if (!isMapping(saved) || typeof saved.format !== "number") throw refusal("this is not a result: it has no format");
  if (saved.format > FORMAT) {
    throw refusal(`the result has format ${saved.format}, and this slotq reads format ${FORMAT}`, "Upgrade slotq.");
  }
  if ("cases" in saved) throw refusal("this is a validation report", "slotq validate wrote its page beside it.");
  const { data, error } = ("searches" in saved ? search : "points" in saved ? sweep : single).safeParse(saved);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw refusal(`this is not a valid result: ${[path.join("."), message].filter(Boolean).join(": ")}`);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isShallow(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((part) => isShallow(part, depth - 1));
}
