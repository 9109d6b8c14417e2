import * as z from "zod";
import { anyDistribution } from "./distribution.js";
import { matrix, numbers, numeric } from "./fields.js";

export const SLOTTED_DISCIPLINES = ["fifo", "lifo", "random", "priority", "reservation"] as const;
export const EVENT_DISCIPLINES = ["fifo", "lifo", "random", "priority", "sharing"] as const;

const capacity = numeric.optional().describe("Waiting places; unlimited by default.");

export const SLOTTED_QUEUE = z.strictObject({
  discipline: z.enum(SLOTTED_DISCIPLINES).default("fifo").describe("Who is served next."),
  reservations: numeric.optional().describe("Under reservation, the places kept for the high class; 1 by default."),
  capacity,
});

export const RETRY = z.strictObject({
  probability: numeric.describe("The probability that a refusal leads to another attempt."),
  after: anyDistribution.describe("The time until that attempt."),
});

export const EVENT_QUEUE = z.strictObject({
  discipline: z.enum(EVENT_DISCIPLINES).default("fifo").describe("Who is served next; sharing serves all at once."),
  capacity,
  join: numeric.optional().describe("The probability that an arrival stays; may use system."),
  workLimit: numeric.optional().describe("An arrival that finds this much work or more is refused."),
  retry: RETRY.optional().describe("Refused customers may try again."),
  patience: anyDistribution.optional().describe("How long a customer waits before leaving for good."),
});

export const EVENT_BATCH = z.strictObject({
  max: numeric.describe("The most customers served together."),
  threshold: numeric.optional().describe("The customers needed to start; 1 by default, but max with a timeout."),
  timeout: numeric.optional().describe("Start anyway once the oldest customer has waited this long."),
});

export const SLOTTED_BATCH = EVENT_BATCH.extend({
  startProbability: numeric.default(0).describe("The probability per slot of starting below the threshold; may use n."),
});

export const ACTIVATION = z.strictObject({
  n: numeric.optional().describe("Switch on once this many customers wait."),
  t: numeric.optional().describe("Switch on once the oldest customer has waited this long."),
  setup: anyDistribution.optional().describe("The time from switching on to the first service."),
  shutdown: anyDistribution.optional().describe("The time from switching off until it can switch on again."),
});

export const MARKOV_AVAILABILITY = z.strictObject({
  transitions: matrix.describe("The transition probabilities per slot of the line, which starts in state 0."),
  up: numbers.describe("The probability that the line works, in each state."),
});

const activation = ACTIVATION.optional().describe("Switch off when nobody is left, and on by the N-, T- or NT-policy.");

export const SLOTTED_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers."),
  time: anyDistribution.describe("The service time in whole slots, at least 1; a batch server may use n."),
  batch: SLOTTED_BATCH.optional().describe("Serve customers in batches."),
  activation,
  availability: z
    .union([numeric, MARKOV_AVAILABILITY])
    .optional()
    .describe("The probability that the line works in a slot, or a Markov chain of such; service pauses otherwise."),
});

export const EVENT_SERVER = z.strictObject({
  count: numeric.default(1).describe("The number of servers, or unlimited."),
  time: anyDistribution.describe("The work of a service; may use customer or, for a batch server, n."),
  speed: numeric.default(1).describe("The work that a busy server does per unit of time; may use system."),
  clock: numeric.optional().describe("Services start only at multiples of this."),
  collisions: z.boolean().default(false).describe("Whether services that overlap all fail."),
  batch: EVENT_BATCH.optional().describe("Serve customers in batches."),
  activation,
});
