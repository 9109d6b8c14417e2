import * as z from "zod";
import { DATE_ORDERS, DECIMAL_MARKS } from "../model/trace.js";
import { anyDistribution } from "./distribution.js";
import { matrix, numbers, numeric } from "./fields.js";

export const CLASS_COUNT = z.strictObject({ count: anyDistribution.describe("The arrivals of this class per slot.") });

export const JOINT = z.strictObject({
  values: matrix.describe("The possible slots: each row has a count for each class."),
  probabilities: numbers.describe("The probability of each row."),
});

export const SESSION_TYPE = z.strictObject({
  name: z.string().optional().describe("A label, as in sessionDelay[web]."),
  starts: anyDistribution.describe("New sessions per slot."),
  length: anyDistribution.describe("The slots that a session lasts, at least 1."),
  bandwidth: anyDistribution.default(1).describe("The packets that a session sends in a slot, at least 1."),
});

const classes = z
  .record(z.string(), numeric)
  .optional()
  .describe("The share of each class, highest priority first: { high: 0.2, low: 0.8 }.");

function process<Name extends string>(name: Name, meaning: string): z.ZodLiteral<Name> {
  return z.literal(name).describe(meaning);
}

export const TRACE = z.strictObject({
  process: process("trace", "Measured arrivals, replayed once from an empty system."),
  file: z.string().optional().describe("A CSV file with a row an arrival, relative to the scenario."),
  time: z.string().optional().describe("The column of timestamps, or of numbers in unit."),
  times: numbers.optional().describe("The times of a short trace, in place of file."),
  columns: z
    .record(z.string(), z.union([z.string(), numbers]))
    .optional()
    .describe("Variables for server.time: other names for columns of the file, or a list for each beside times."),
  rate: numeric.optional().describe("Stretches time so that the trace has this mean rate."),
  timeUnit: z.string().optional().describe("What 1 means in the column of times, such as ms."),
  dateOrder: z.enum(DATE_ORDERS).optional().describe("Whether 03/04/2024 has the day or the month first."),
  decimal: z.enum(DECIMAL_MARKS).optional().describe("The decimal mark, for a file that leaves 1,234 open."),
  classes,
});

export const SLOTTED_ARRIVALS = {
  independent: z.strictObject({
    process: z.literal("independent").default("independent").describe("A fresh count in every slot."),
    count: anyDistribution.optional().describe("Arrivals per slot, such as { dist: poisson, mean: 0.7 }."),
    classes: z
      .union([z.record(z.string(), z.union([numeric, CLASS_COUNT])), z.array(z.string())])
      .optional()
      .describe("Highest priority first: a share for each class, a { count } for each, or their names for joint."),
    joint: JOINT.optional().describe("The counts of all classes, drawn together; in place of count."),
  }),
  modulated: z.strictObject({
    process: process("modulated", "The count depends on the state of a Markov chain, which starts in state 0."),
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
    process: process("dbmap", "A discrete batch Markovian arrival process."),
    matrices: z
      .array(matrix)
      .describe("D0, D1, ...: Dn[i][j] is the probability of n arrivals and a step from i to j."),
    classes,
  }),
  renewal: z.strictObject({
    process: process("renewal", "Independent gaps between customers."),
    interarrival: anyDistribution.describe("The gap in slots; 0 means the same slot."),
    classes,
  }),
  sessions: z.strictObject({
    process: process("sessions", "Sessions that send packets in consecutive slots."),
    types: z.array(SESSION_TYPE).describe("The types of session, each with starts and length."),
    classes,
  }),
  trace: TRACE,
};

const batch = anyDistribution.optional().describe("The customers that arrive together, at least 1.");
const sources = numeric.describe("The number of sources.");
export const EXCLUDING = ["nobody", "serving", "system"] as const;

export const EVENT_ARRIVALS = {
  renewal: z.strictObject({
    process: z.literal("renewal").default("renewal").describe("Independent gaps between arrivals."),
    interarrival: anyDistribution.describe("The gap to the next arrival; may use customer."),
    batch,
    classes,
  }),
  poisson: z.strictObject({
    process: process("poisson", "A Poisson process."),
    rate: numeric.describe("Arrivals, or groups, per unit of time; may use system."),
    batch,
    classes,
  }),
  modulated: z.strictObject({
    process: process("modulated", "A Poisson process whose rate follows a Markov chain, which starts in state 0."),
    switching: matrix.describe("The rates of moving between states; the diagonal is ignored."),
    rates: numbers.describe("The arrival rate in each state."),
    batch,
    classes,
  }),
  finite: z.strictObject({
    process: process("finite", "Sources that rest, send one customer and rest again once it is gone."),
    sources,
    idle: anyDistribution.describe("The time that a source rests."),
    excluding: z.enum(EXCLUDING).default("system").describe("Whose sources are silent."),
    classes,
  }),
  periodic: z.strictObject({
    process: process("periodic", "Sources that each send once per period, at a random phase."),
    sources,
    period: numeric.describe("The time between two arrivals of one source."),
    batch,
    classes,
  }),
  trace: TRACE,
};
