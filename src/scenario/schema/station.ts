import * as z from "zod";
import { anyDistribution } from "./distribution.js";
import { matrix, numbers, numeric } from "./fields.js";

export const SLOTTED_DISCIPLINES = ["fifo", "lifo", "random", "priority", "reservation"] as const;
export const EVENT_DISCIPLINES = ["fifo", "lifo", "random", "priority", "shortest", "round-robin", "sharing"] as const;
export const PREEMPTIONS = ["none", "resume", "restart", "resample"] as const;
export const FAILURE_CLOCKS = ["calendar", "busy"] as const;

/** One value, or a map from class names, and `default`, to values. */
function orByClass(value: z.ZodType): z.ZodType {
  return z.union([value, z.record(z.string(), value)]);
}

const capacity = numeric
  .optional()
  .describe("The number of waiting places, not counting those in service; unlimited by default.");

export const SLOTTED_QUEUE = z.strictObject({
  discipline: z
    .enum(SLOTTED_DISCIPLINES)
    .default("fifo")
    .describe("The queue discipline: who is served next. Priority is non-pre-emptive."),
  reservations: numeric
    .optional()
    .describe("Under reservation, the number of places reserved for the high-priority class; 1 by default."),
  capacity,
});

export const RETRY = z.strictObject({
  probability: numeric.describe("The probability that a refusal leads to another attempt."),
  after: anyDistribution.describe("The time until that attempt."),
});

export const EVENT_QUEUE = z.strictObject({
  discipline: z
    .enum(EVENT_DISCIPLINES)
    .default("fifo")
    .describe(
      "The queue discipline: who is served next. Under shortest it is the customer with the least work left, and sharing is processor sharing.",
    ),
  preempt: z
    .enum(PREEMPTIONS)
    .optional()
    .describe(
      "Under priority, lifo or shortest, an arrival may displace a customer in service, whose work is then kept (resume), done again (restart) or drawn again (resample).",
    ),
  quantum: numeric.optional().describe("Under round-robin, the time after which a service is cut off."),
  weights: z
    .record(z.string(), numeric)
    .optional()
    .describe("Under sharing at one server, the weight of a customer of each class; 1 by default."),
  capacity,
  join: orByClass(numeric)
    .optional()
    .describe(
      "Balking: the probability that an arrival joins; may use the variable system, and may be a map by class.",
    ),
  workLimit: numeric
    .optional()
    .describe("The workload limit: an arrival that finds this much work or more is refused."),
  retry: RETRY.optional().describe("Retrials: a refused customer may enter an orbit and try again."),
  patience: orByClass(anyDistribution)
    .optional()
    .describe(
      "Reneging (abandonment): how long a customer waits before leaving for good; may be a map by class, or use the columns of a trace.",
    ),
});

export const EVENT_BATCH = z.strictObject({
  max: numeric.describe("The largest number of customers served together."),
  threshold: numeric
    .optional()
    .describe("The number of customers needed to start a batch; by default 1, or max if there is a timeout."),
  timeout: numeric
    .optional()
    .describe("Start below the threshold once the oldest customer has waited this long; may be unlimited."),
});

export const SLOTTED_BATCH = EVENT_BATCH.extend({
  startProbability: numeric
    .default(0)
    .describe("The probability per slot of starting below the threshold; may use the variable n."),
});

export const ACTIVATION = z.strictObject({
  n: numeric.optional().describe("N-policy: switch on once this many customers wait."),
  t: numeric.optional().describe("T-policy: switch on once the oldest customer has waited this long."),
  setup: anyDistribution.optional().describe("The set-up time, from switching on to the first service."),
  shutdown: anyDistribution
    .optional()
    .describe("The close-down time, from switching off until the server can switch on again."),
});

export const EVENT_ACTIVATION = ACTIVATION.extend({
  work: numeric.optional().describe("D-policy: switch on once the work of the waiting customers adds up to this much."),
});

export const MARKOV_AVAILABILITY = z.strictObject({
  transitions: matrix.describe(
    "The transition probabilities per slot of the availability chain, which starts in state 0.",
  ),
  up: numbers.describe("For each state, the probability that the servers work in a slot."),
});

export const FAILURES = z.strictObject({
  after: anyDistribution.describe("The time from a repair to the next failure."),
  repair: anyDistribution.describe("The time that a server is down."),
  clock: z
    .enum(FAILURE_CLOCKS)
    .default("calendar")
    .describe(
      "What counts towards after: all the time that the server is up (calendar), or only the time that it serves (busy).",
    ),
});

export const SLOTTED_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers."),
  time: orByClass(anyDistribution).describe(
    "The service time in whole slots, at least 1. A batch server may use the variable n, and any other a map by class.",
  ),
  batch: SLOTTED_BATCH.optional().describe("Batch (bulk) service: serve several customers together."),
  activation: ACTIVATION.optional().describe(
    "Vacations: switch off when the system empties, and on by the N-policy (n), the T-policy (t) or the NT-policy (both).",
  ),
  availability: z
    .union([numeric, MARKOV_AVAILABILITY])
    .optional()
    .describe(
      "Server interruptions: the probability that the servers work in a slot, or a Markov chain with one for each state. Service pauses in the other slots.",
    ),
});

export const EVENT_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers, or unlimited. With a list of speeds, its length."),
  time: orByClass(anyDistribution).describe(
    "The work: the service time at speed 1. A batch server may use the variable n, and any other the variable customer and a map by class.",
  ),
  speed: z
    .union([numeric, numbers])
    .default(1)
    .describe(
      "The work that a busy server does per unit of time; may use the variable system, or be a list with a speed for each server.",
    ),
  failures: FAILURES.optional().describe(
    "Breakdowns: each server fails and is repaired, and its customer then resumes.",
  ),
  clock: numeric.optional().describe("Services start only at multiples of this time."),
  collisions: z.boolean().default(false).describe("Whether services that overlap all fail, as in ALOHA."),
  batch: EVENT_BATCH.optional().describe("Batch (bulk) service: serve several customers together."),
  activation: EVENT_ACTIVATION.optional().describe(
    "Vacations: switch off when the system empties, and on by the N-policy (n), the T-policy (t) or the D-policy (work), whichever is met first.",
  ),
});
