import * as z from "zod";
import { anyDistribution } from "./distribution.js";
import { matrix, numbers, numeric } from "./fields.js";

export const SLOTTED_DISCIPLINES = ["fifo", "lifo", "random", "priority", "reservation"] as const;
export const EVENT_DISCIPLINES = ["fifo", "lifo", "random", "priority", "sharing"] as const;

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
      "The queue discipline: who is served next. Priority is non-pre-emptive, and sharing is processor sharing.",
    ),
  capacity,
  join: numeric.optional().describe("Balking: the probability that an arrival joins; may use the variable system."),
  workLimit: numeric
    .optional()
    .describe("The workload limit: an arrival that finds this much work or more is refused."),
  retry: RETRY.optional().describe("Retrials: a refused customer may enter an orbit and try again."),
  patience: anyDistribution
    .optional()
    .describe("Reneging (abandonment): how long a customer waits before leaving for good."),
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

export const MARKOV_AVAILABILITY = z.strictObject({
  transitions: matrix.describe(
    "The transition probabilities per slot of the availability chain, which starts in state 0.",
  ),
  up: numbers.describe("For each state, the probability that the servers work in a slot."),
});

const activation = ACTIVATION.optional().describe(
  "Vacations: switch off when the system empties, and on by the N-policy (n), the T-policy (t) or the NT-policy (both).",
);

export const SLOTTED_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers."),
  time: anyDistribution.describe("The service time in whole slots, at least 1; a batch server may use the variable n."),
  batch: SLOTTED_BATCH.optional().describe("Batch (bulk) service: serve several customers together."),
  activation,
  availability: z
    .union([numeric, MARKOV_AVAILABILITY])
    .optional()
    .describe(
      "Server interruptions: the probability that the servers work in a slot, or a Markov chain with one for each state. Service pauses in the other slots.",
    ),
});

export const EVENT_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers, or unlimited."),
  time: anyDistribution.describe(
    "The service time at speed 1; may use the variable customer or, for a batch server, n.",
  ),
  speed: numeric.default(1).describe("The work that a busy server does per unit of time; may use the variable system."),
  clock: numeric.optional().describe("Services start only at multiples of this time."),
  collisions: z.boolean().default(false).describe("Whether services that overlap all fail, as in ALOHA."),
  batch: EVENT_BATCH.optional().describe("Batch (bulk) service: serve several customers together."),
  activation,
});
