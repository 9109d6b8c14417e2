/** The keys that turn one scenario into many. */
import * as z from "zod";
import { DECIMAL_MARKS } from "../model/trace.js";
import { DURATION_FORMATS } from "../text/duration.js";
import { names, numeric, sheet } from "./fields.js";

export const RANGE = z.strictObject({
  from: numeric.describe("The first value."),
  to: numeric.describe("The last value, if the steps reach it."),
  step: numeric.optional().describe("The distance between values. Without it, find searches the real numbers."),
});

export const VARIED_RANGE = RANGE.extend({
  each: z.enum(["interval"]).optional().describe("Chooses a value for each interval of the schedule."),
});

const axesOf = (range: z.ZodType) => z.record(z.string(), z.union([range, z.array(z.unknown()), numeric]));
const changes = z.record(z.string(), z.unknown());

export const PLOT = z.strictObject({
  x: z
    .string()
    .optional()
    .describe(
      "The x axis: a parameter, a swept key, a measure, load or the word variant; by default the first swept key.",
    ),
  y: names.default("delay.mean").describe("The y axis: one or more measures."),
  log: z.boolean().default(false).describe("Whether the y axis is logarithmic."),
  labels: z
    .record(z.string(), z.string())
    .optional()
    .describe("The words to show for x or for a measure of y, such as { delay.mean: Mean response time }."),
});

export const FIND = z.strictObject({
  vary: axesOf(VARIED_RANGE).describe(
    "The parameters or dotted keys to choose, each with a list or { from, to, step }.",
  ),
  minimise: z.string().optional().describe("The objective to minimise: an expression over parameters and measures."),
  maximise: z.string().optional().describe("The objective to maximise: an expression over parameters and measures."),
  minimize: z.string().optional().describe("The same as minimise."),
  maximize: z.string().optional().describe("The same as maximise."),
  subjectTo: names.optional().describe("The constraints that must be met, such as answeredWithin(20s) >= 0.8."),
});

/** A forecast, or any table with a row for each variant or interval. */
export const TABLE = z.strictObject({
  file: z.string().describe("A table in any format of a trace. The path is relative to the scenario."),
  sheet,
  columns: z
    .record(z.string(), z.string())
    .optional()
    .describe("The heading of the column for a parameter or key, such as { calls: Calls Offered }."),
  decimal: z.enum(DECIMAL_MARKS).optional().describe("The decimal mark, where the file does not show it."),
  durationFormat: z.enum(DURATION_FORMATS).optional().describe("What a duration such as 03:20 means."),
});

export const DESIGN = z.strictObject({
  sweep: axesOf(RANGE)
    .optional()
    .describe("Parameters or dotted keys, each with a list or a range; every combination is run."),
  variants: z
    .union([TABLE, z.record(z.string(), z.union([changes, z.string(), z.null()])), z.array(changes), z.string()])
    .optional()
    .describe(
      "Named sets of changes to parameters or dotted keys, or a file with one set in each row; null removes a key.",
    ),
  baseline: z
    .union([z.string(), z.number(), z.boolean()])
    .optional()
    .describe("The variant that every other point is compared with; true means the first point."),
  plot: PLOT.optional().describe("The plot of a sweep."),
  find: FIND.optional().describe("The optimisation problem that slotq find solves."),
});

export const DESIGN_KEYS: readonly string[] = Object.keys(DESIGN.shape);
