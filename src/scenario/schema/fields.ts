/**
 * The schemas name, describe and give defaults to the keys of a scenario, for the reader and for editors alike.
 * Since any number may be an expression, its range is checked by the reader, once it has a value.
 */
import * as z from "zod";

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
