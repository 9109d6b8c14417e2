/** Reads the file of an `empirical` distribution. */
import { gather, mapAll } from "../error.js";
import { nanosecondsIn } from "../expression/units.js";
import { empiricalOf } from "../families/empirical.js";
import type { DistributionTemplate } from "../model/model.js";
import { SAMPLE_WARNINGS } from "../model/trace.js";
import { cellFormat } from "../schema/fields.js";
import type { Entry } from "./entry.js";
import { readCellFormat, warnOfUnitInHeading } from "./files/cell-format.js";
import { warnOfFile } from "./files/file-warnings.js";
import { readWhere } from "./files/where.js";

/** The keys of a distribution that say where its values are. They hold text, not expressions. */
export const FILE_KEYS = ["file", "sheet", "column", "timeUnit", "where", ...Object.keys(cellFormat)];

/** The part of a template that holds the contents of the file, if there is one. */
export function readMeasured(entry: Entry): Pick<DistributionTemplate, "measured"> {
  const [file, sheet, column, timeUnit, where, ...format] = FILE_KEYS.map((key) => entry.child(key));
  if (file.present === entry.child("values").present)
    entry.fail("empirical takes either values or file", "Give one, such as values: [2, 3, 10] or file: calls.csv.");
  if (!file.present) {
    mapAll([sheet, column, timeUnit, where, ...format], (key) =>
      key.forbid("applies only to values that are read from a file"),
    );
    return {};
  }
  const { openSample, samples, scope } = entry.reading;
  const { cells, ...request } = gather({
    file: () => file.text(),
    sheet: () => sheet.optional(() => sheet.text()),
    column: () => column.optional(() => column.text()),
    where: () => where.optional(readWhere),
    cells: () => readCellFormat(entry),
    hasUnit: () => timeUnit.present,
    nanoseconds: () =>
      timeUnit.optional(() => timeUnit.locateFaults(() => nanosecondsIn(timeUnit.text()))) ?? scope.nanoseconds,
  });
  if (request.column !== undefined && !timeUnit.present)
    warnOfUnitInHeading(column, request.column, (unit) => `set ${cells.prefix}timeUnit to ${unit}`);
  const key = entry.path.join(".");
  samples[key] ??=
    openSample?.({ ...request, ...cells }) ?? file.fail("no file can be opened here", "Give values instead.");
  warnOfFile(entry, SAMPLE_WARNINGS.get(samples[key]) ?? []);
  return { measured: empiricalOf(samples[key], request.nanoseconds / scope.nanoseconds) };
}
