import * as z from "zod";
import { EVENT_ARRIVALS, INDEPENDENT_CLASSES, SLOTTED_ARRIVALS } from "./arrivals.js";
import { DESIGN } from "./design.js";
import { anyDistribution } from "./distribution.js";
import { matrix, names, numbers, numeric } from "./fields.js";
import { NETWORK_ARRIVALS, NETWORK_CLASSES, STATION } from "./network.js";
import { SCHEDULE } from "./schedule.js";
import { EVENT_QUEUE, EVENT_SERVER, SLOTTED_QUEUE, SLOTTED_SERVER } from "./station.js";

export const MODELS = ["slotted", "contention", "event", "network"] as const;
export const TREE_ORDERS = ["depth-first", "breadth-first"] as const;
export const MECHANISMS = ["gated", "free", "static", "dynamic", "single"] as const;

export const RUN = z.strictObject({
  seed: numeric.default(1).describe("The same scenario and seed give the same figures."),
  confidence: numeric.default(0.95).describe("The confidence level of every interval, 0.5 or more."),
  precision: numeric
    .default(0.01)
    .describe("The target for the relative half-width of the intervals of delay.mean and the named measures."),
  budget: numeric
    .default(2e8)
    .describe("The number of customers or steps after which the run ends, even if it has not reached precision."),
  replications: numeric.optional().describe("The number of independent replications, from 2 to 10,000."),
  length: numeric.optional().describe("The time measured in each replication; turns precision off."),
  warmup: numeric.optional().describe("The time discarded at the start of each replication."),
  controls: z
    .boolean()
    .optional()
    .describe("Whether control variates narrow the intervals, as they do by default. false gives the plain estimates."),
  rare: z
    .string()
    .optional()
    .describe("A rare event to estimate by importance splitting: a tail such as P(queue>100) or the measure loss."),
});

export const INTERVAL_ESTIMATE = z.strictObject({
  estimate: numeric.describe("The reference value."),
  low: numeric.describe("The lower end of its interval."),
  high: numeric.describe("The upper end of its interval."),
  reliable: z
    .boolean()
    .optional()
    .describe("Allowed so that an estimate of a result can be passed on whole; it is not used."),
});

export const TREE = z.strictObject({
  branches: numeric
    .default(3)
    .describe("The branching degree of the tree: the number of mini-slots in a slot, at least 2."),
  order: z.enum(TREE_ORDERS).default("depth-first").describe("The order in which collisions are resolved."),
  work: z
    .array(anyDistribution)
    .optional()
    .describe(
      "For dynamic access, in place of arrivals: the number of slots that a new tree needs after 0, 1, ..., s resolution slots.",
    ),
});

export const ACCESS = z.strictObject({
  mechanism: z.enum(MECHANISMS).describe("When new requests may be sent: gated, free, static, dynamic or single."),
  s: numeric
    .optional()
    .describe("For static and dynamic access: the number of resolution slots between arrival slots."),
});

export const STATIC_FRAME = z.strictObject({
  length: numeric.describe("The number of slots in the repeating pattern."),
  contention: numbers.describe("The positions of the contention slots, from 0."),
  arrival: numbers.describe("The positions of the contention slots that are arrival slots."),
});

export const SPACED_FRAME = z.strictObject({
  length: numeric.describe("The mean number of slots per contention slot."),
  distance: numeric
    .optional()
    .describe("The distance from a contention slot to a resolution slot that follows it; length by default."),
});

export const CHAIN = z.strictObject({
  transitions: matrix.optional().describe("The transition probabilities per step; or give rates."),
  rates: matrix.optional().describe("The transition rates; the diagonal is ignored."),
  start: z
    .union([numeric, z.array(numeric)])
    .default(0)
    .describe("The initial state, counting from 0, or a list with the probability of each state."),
});

export const OBSERVE = z.strictObject({
  time: numeric.optional().describe("Measure at this time."),
  customer: numeric.optional().describe("Measure this customer alone, counting from 0."),
});

/** The keys of every model. */
export const COMMON = z.strictObject({
  $schema: z.string().optional().describe("The address of this schema, for editors."),
  title: z.string().optional().describe("A name for reports."),
  description: z.string().optional().describe("What the scenario is about."),
  unit: z
    .string()
    .default("s")
    .describe("The length of a slot or time unit: ns, us, ms, s, min, h, d, week, or such as 250us."),
  parameters: z.record(z.string(), numeric).optional().describe("Named numbers, for use in any expression."),
  measures: names.optional().describe("Measures to report beside the default ones, such as P(wait>40)."),
  derived: z.record(z.string(), numeric).optional().describe("Measures computed from parameters and other measures."),
  distributions: names
    .optional()
    .describe("The quantities whose distribution is reported; system and delay by default."),
  expect: z
    .record(z.string(), z.union([numeric, INTERVAL_ESTIMATE]))
    .optional()
    .describe("Reference values to compare the result with, by measure."),
  run: RUN.optional().describe("How the simulation is run."),
  ...DESIGN.shape,
});

const slottedArrivals = z.union(Object.values(SLOTTED_ARRIVALS));
const observe = OBSERVE.optional().describe(
  "Transient analysis: measure at one time, or one customer, instead of the steady state.",
);
const schedule = SCHEDULE.optional().describe("Load that changes over time: intervals, and values for each.");
const event = z.literal("event").describe("Continuous time, simulated event by event.");

export const SCENARIOS = {
  slotted: COMMON.extend({
    model: z.literal("slotted").default("slotted").describe("Discrete time, divided into slots."),
    arrivals: slottedArrivals.describe("How customers arrive, such as { count: { dist: poisson, mean: 0.7 } }."),
    queue: SLOTTED_QUEUE.optional().describe("The queue: its discipline and capacity."),
    server: SLOTTED_SERVER.describe("The servers, such as { time: 1 }."),
  }),
  contention: COMMON.extend({
    model: z.literal("contention").describe("Requests share a channel, and trees resolve their collisions."),
    arrivals: slottedArrivals
      .optional()
      .describe("How requests arrive, such as { count: { dist: poisson, mean: 0.7 } }."),
    tree: TREE.optional().describe("How a collision is resolved."),
    access: ACCESS.describe("When new requests may be sent, such as { mechanism: gated }."),
    frame: z
      .union([STATIC_FRAME, SPACED_FRAME])
      .optional()
      .describe("Where the contention slots lie among data slots."),
  }),
  event: COMMON.extend({
    model: event,
    arrivals: z
      .union([...Object.values(EVENT_ARRIVALS), INDEPENDENT_CLASSES])
      .describe("How customers arrive, such as { process: poisson, rate: 0.7 }."),
    queue: EVENT_QUEUE.optional().describe("The queue: its discipline, and which customers are admitted and stay."),
    server: EVENT_SERVER.describe("The servers, such as { time: 1 }."),
    observe,
    schedule,
  }),
  network: COMMON.extend({
    model: z
      .literal("network")
      .default("network")
      .describe("Several stations in continuous time; stations implies it."),
    arrivals: z
      .union([...Object.values(NETWORK_ARRIVALS), NETWORK_CLASSES])
      .describe("How customers arrive and what they do, such as { process: poisson, rate: 0.7, path: [app, db] }."),
    stations: z.record(z.string(), STATION).describe("The stations by name, such as { app: { server: { time: 1 } } }."),
    schedule,
  }),
  chain: COMMON.extend({
    model: event,
    chain: CHAIN.describe("A plain Markov chain, in place of arrivals, queue and server."),
    observe,
  }),
};

export const TOP_LEVEL_KEYS: readonly string[] = [
  ...new Set(Object.values(SCENARIOS).flatMap((schema) => Object.keys(schema.shape))),
];

/** The JSON Schema of a scenario file, with a description of every key. */
export function scenarioJsonSchema(): Record<string, unknown> {
  const scenario = z.union(Object.values(SCENARIOS)).meta({ title: "slotq scenario" });
  return z.toJSONSchema(scenario, { io: "input", target: "draft-7" });
}
