/**
 * The schemas name, describe and give defaults to the keys of a scenario, for the reader and for editors alike.
 * Since any number may be an expression, its range is checked by the reader, once it has a value.
 */
import * as z from "zod";
import { DATE_ORDERS, DECIMAL_MARKS } from "../model/trace.js";
import { DURATION_FORMATS } from "../text/duration.js";

export const numeric = z
  .union([z.number(), z.string()])
  .meta({ id: "number", description: "A number or an expression." });
export const numbers = z.array(numeric);
export const matrix = z.array(numbers);
export const names = z.union([z.array(z.string()), z.string()]);

export const sheet = z
  .union([z.string(), z.int()])
  .optional()
  .describe("The sheet of an .xlsx workbook, by its name or by its number from 1.");

const cell = z.union([z.string(), z.number(), z.boolean()]);
const condition = z.union([z.string(), z.record(z.string(), z.union([cell, z.array(cell)]))]);
export const where = z
  .union([condition, z.array(condition)])
  .optional()
  .describe("The rows to keep: { column: value }, a list of values for a column, or a comparison such as talk > 0.");

/** The keys that say how to read the cells of a file. */
export const cellFormat = {
  dateOrder: z.enum(DATE_ORDERS).optional().describe("The order of day, month and year in a date such as 03/04/24."),
  timeZone: z.string().optional().describe("The place whose clocks the timestamps show, such as Europe/Berlin."),
  durationFormat: z.enum(DURATION_FORMATS).optional().describe("What a duration such as 03:20 means."),
  decimal: z
    .enum(DECIMAL_MARKS)
    .optional()
    .describe("The decimal mark, for a file in which 1,234 could mean 1234 or 1.234."),
};
