/** Reads the file of an `empirical` distribution. */
import { gather, mapAll } from "../error.js";
import { nanosecondsIn } from "../expression/units.js";
import { empiricalOf } from "../families/empirical.js";
import type { DistributionTemplate } from "../model/model.js";
import { DECIMAL_MARKS } from "../model/trace.js";
import type { Entry } from "./entry.js";

/** The keys of a distribution that say where its values are. They hold text, not expressions. */
export const FILE_KEYS = ["file", "sheet", "column", "timeUnit", "decimal"];

/** The part of a template that holds the contents of the file, if there is one. */
export function readMeasured(entry: Entry): Pick<DistributionTemplate, "measured"> {
  const [file, sheet, column, timeUnit, decimal] = FILE_KEYS.map((key) => entry.child(key));
  if (file.present === entry.child("values").present)
    entry.fail("empirical takes either values or file", "Give one, such as values: [2, 3, 10] or file: calls.csv.");
  if (!file.present) {
    mapAll([sheet, column, timeUnit, decimal], (key) => key.forbid("applies only to values that are read from a file"));
    return {};
  }
  const { openSample, samples, scope } = entry.reading;
  const { nanoseconds, ...request } = gather({
    file: () => file.text(),
    sheet: () => sheet.optional(() => sheet.text()),
    column: () => column.optional(() => column.text()),
    decimal: () => decimal.optional(() => decimal.choice(DECIMAL_MARKS)),
    nanoseconds: () => timeUnit.optional(() => timeUnit.locateFaults(() => nanosecondsIn(timeUnit.text()))),
  });
  const key = entry.path.join(".");
  samples[key] ??= openSample?.(request) ?? file.fail("no file can be opened here", "Give values instead.");
  return { measured: empiricalOf(samples[key], (nanoseconds ?? scope.nanoseconds) / scope.nanoseconds) };
}
