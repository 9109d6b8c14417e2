import * as z from "zod";
import { DATE_ORDERS } from "../model/trace.js";
import { TABLE } from "./design.js";
import { cellFormat, numbers, numeric } from "./fields.js";

export const SCHEDULE = z.strictObject({
  step: z.union([numeric, numbers]).optional().describe("The length of an interval, or a list with one for each."),
  values: z
    .record(z.string(), z.union([numbers, numeric]))
    .optional()
    .describe("For each name, a list with a value for each interval, or an expression in time."),
  ...TABLE.partial().shape,
  file: z
    .string()
    .optional()
    .describe("A table with a row for each interval and a column for each name. A column of times gives the step."),
  splitBy: z
    .string()
    .optional()
    .describe("For a file with several rows for each interval: the heading of the column that tells them apart."),
  dateOrder: z
    .enum(DATE_ORDERS)
    .optional()
    .describe("For file: the order of day, month and year in a date such as 01/02/25."),
  timeZone: cellFormat.timeZone,
  length: numeric.optional().describe("The whole span, a whole number of steps, where no list settles it."),
  start: z.string().optional().describe("The clock time of the first interval, such as 08:00, for the labels."),
  labels: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe("A name for each interval, in place of its time."),
  backlog: numeric.optional().describe("The number of customers present at the start."),
  repeat: z
    .boolean()
    .default(false)
    .describe("Whether the schedule repeats for ever, in place of one pass from an empty system."),
});
