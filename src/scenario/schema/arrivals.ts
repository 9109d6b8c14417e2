import * as z from "zod";
import { anyDistribution } from "./distribution.js";
import { cellFormat, matrix, numbers, numeric, sheet, where } from "./fields.js";

export const CLASS_COUNT = z.strictObject({ count: anyDistribution.describe("The arrivals of this class per slot.") });

export const JOINT = z.strictObject({
  values: matrix.describe("The possible arrivals in a slot: each row has a count for each class."),
  probabilities: numbers.describe("The probability of each row."),
});

export const SESSION_TYPE = z.strictObject({
  name: z.string().optional().describe("A label, as in sessionDelay[web]."),
  starts: anyDistribution.describe("New sessions per slot."),
  length: anyDistribution.describe("The number of slots that a session lasts, at least 1."),
  bandwidth: anyDistribution.default(1).describe("The packets that a session sends in a slot, at least 1."),
});

const classes = z
  .record(z.string(), numeric)
  .optional()
  .describe("The share of each class, highest priority first: { high: 0.2, low: 0.8 }.");

function process<Name extends string>(name: Name, meaning: string): z.ZodLiteral<Name> {
  return z.literal(name).describe(meaning);
}

/** A log may number its classes. */
const label = z.union([z.string(), z.int()]);

export const TRACE = z.strictObject({
  process: process("trace", "Measured arrivals, replayed once from an empty system."),
  file: z
    .string()
    .optional()
    .describe("A log of the arrivals: CSV, JSON, an access log or .xlsx. The path is relative to the scenario."),
  sheet,
  time: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe(
      "The column of arrival times: timestamps, or numbers in the scenario's unit. A list such as [date, time] joins columns.",
    ),
  gaps: z.string().optional().describe("The column of times between arrivals, in place of time."),
  where,
  from: numeric
    .optional()
    .describe("Leaves out the rows before this time: a time of the log, or a length such as 10min."),
  to: numeric.optional().describe("Leaves out the rows at this time and after it."),
  count: z
    .union([z.string(), z.literal(1)])
    .optional()
    .describe("The column that says how many arrive in each row's interval, at random times; or 1 for one a row."),
  interval: numeric
    .optional()
    .describe("With count, the length of a row's interval; next for until the next row; 0 if they arrive together."),
  cumulative: z.boolean().optional().describe("Whether the column in count is a running total."),
  times: numbers.optional().describe("The arrival times of a short trace, in place of file."),
  columns: z
    .record(z.string(), z.union([z.string(), numbers]))
    .optional()
    .describe(
      "Variables for server.time and queue.patience. With file, each names a column; with times, each is a list of values.",
    ),
  rate: numeric.optional().describe("Stretches time so that the trace has this mean rate."),
  timeUnit: z
    .string()
    .optional()
    .describe("The unit of the column of times, such as ms; d for a spreadsheet's dates; hh:mm or mm:ss for 09:05."),
  ...cellFormat,
  classes: z
    .union([z.record(z.string(), numeric), z.array(label)])
    .optional()
    .describe("The classes, highest priority first: a share for each, or a list of names to go with class."),
  class: z
    .union([z.string(), z.array(label)])
    .optional()
    .describe("The name of the column that holds each row's class. With times, it may be the list of their classes."),
});

export const SLOTTED_ARRIVALS = {
  independent: z.strictObject({
    process: z
      .literal("independent")
      .default("independent")
      .describe("The numbers of arrivals in different slots are independent and identically distributed."),
    count: anyDistribution.optional().describe("Arrivals per slot, such as { dist: poisson, mean: 0.7 }."),
    classes: z
      .union([z.record(z.string(), z.union([numeric, CLASS_COUNT])), z.array(z.string())])
      .optional()
      .describe(
        "The classes, highest priority first: a share for each, a { count } for each, or a list of names to go with joint.",
      ),
    joint: JOINT.optional().describe(
      "The joint distribution of the arrivals of all classes in a slot; in place of count.",
    ),
  }),
  modulated: z.strictObject({
    process: process(
      "modulated",
      "Markov-modulated arrivals: the count depends on the state of a Markov chain, which starts in state 0.",
    ),
    transitions: matrix.describe("The transition probabilities per slot; each row sums to 1."),
    counts: z.array(anyDistribution).describe("Arrivals per slot: a distribution for each state."),
    classes,
  }),
  "on-off": z.strictObject({
    process: process("on-off", "Independent sources that send one customer per slot while on."),
    sources: numeric.default(1).describe("The number of sources."),
    burst: numeric.describe("The mean number of slots that a source stays on."),
    rate: numeric.describe("The mean arrivals per slot of all sources together."),
    classes,
  }),
  dbmap: z.strictObject({
    process: process("dbmap", "A discrete-time batch Markovian arrival process (D-BMAP)."),
    matrices: z
      .array(matrix)
      .describe("D0, D1, ...: Dn[i][j] is the probability of n arrivals and a step from i to j."),
    classes,
  }),
  renewal: z.strictObject({
    process: process("renewal", "A renewal process: independent interarrival times."),
    interarrival: anyDistribution.describe("The interarrival time in slots; 0 means the same slot."),
    classes,
  }),
  sessions: z.strictObject({
    process: process("sessions", "Session-based (train) arrivals: each session sends packets in consecutive slots."),
    types: z.array(SESSION_TYPE).describe("The types of session, each with starts and length."),
    classes,
  }),
  trace: TRACE,
};

const batch = anyDistribution
  .optional()
  .describe("Batch arrivals: the number of customers that arrive together, at least 1.");
const sources = numeric.describe("The number of sources.");
export const EXCLUDING = ["nobody", "serving", "system"] as const;

export const EVENT_ARRIVALS = {
  renewal: z.strictObject({
    process: z.literal("renewal").default("renewal").describe("A renewal process: independent interarrival times."),
    interarrival: anyDistribution.describe("The time to the next arrival; may use the variable customer."),
    batch,
    classes,
  }),
  poisson: z.strictObject({
    process: process("poisson", "A Poisson process."),
    rate: numeric.describe("Arrivals, or groups, per unit of time; may use the variable system."),
    batch,
    classes,
  }),
  modulated: z.strictObject({
    process: process(
      "modulated",
      "A Markov-modulated Poisson process (MMPP): the rate follows a Markov chain, which starts in state 0.",
    ),
    switching: matrix.describe("The transition rates between the states; the diagonal is ignored."),
    rates: numbers.describe("The arrival rate in each state."),
    batch,
    classes,
  }),
  finite: z.strictObject({
    process: process(
      "finite",
      "A finite population (the Engset or machine-repair model): a source is idle, sends one customer, and is idle again once that customer has left.",
    ),
    sources,
    idle: anyDistribution.describe("The time that a source stays idle (its think time)."),
    excluding: z
      .enum(EXCLUDING)
      .default("system")
      .describe("Which customers keep their source from sending: all in the system, only those in service, or none."),
    classes,
  }),
  periodic: z.strictObject({
    process: process("periodic", "Sources that each send once per period, at a random phase, as in the nD/D/1 queue."),
    sources,
    period: numeric.describe("The time between two arrivals of one source."),
    batch,
    classes,
  }),
  trace: TRACE,
};

const { renewal, poisson, modulated, finite, periodic } = EVENT_ARRIVALS;

/** The arrivals of one class. */
export const CLASS_ARRIVALS = {
  renewal: renewal.omit({ classes: true }),
  poisson: poisson.omit({ classes: true }),
  modulated: modulated.omit({ classes: true }),
  finite: finite.omit({ classes: true }),
  periodic: periodic.omit({ classes: true }),
};

export const INDEPENDENT_CLASSES = z.strictObject({
  classes: z
    .record(z.string(), z.union(Object.values(CLASS_ARRIVALS)))
    .describe(
      "An independent arrival process for each class, highest priority first: { high: { process: ... }, ... }.",
    ),
});
