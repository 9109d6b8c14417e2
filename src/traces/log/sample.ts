/** Reads one column of a file, or the difference of two, for an empirical distribution. */

import { Fault, quote, ScenarioError } from "../../scenario/error.js";
import { UNITS } from "../../scenario/expression/units.js";
import { LIMITS } from "../../scenario/limits.js";
import { type DecimalMark, SAMPLE_WARNINGS, type SampleRequest } from "../../scenario/model/trace.js";
import { checkRange, NON_NEGATIVE } from "../../scenario/range.js";
import { suggestion } from "../../scenario/suggest.js";
import { unitOfNumericStamp } from "../../scenario/text/duration.js";
import { problemOf } from "../cells/dates.js";
import { SharedTimeline, ValueCells } from "../cells/value-cells.js";
import { scanTable } from "../table/index.js";
import { type InputFile, nameOf } from "../table/input-file.js";
import type { Layout } from "../table/layout.js";
import { resolveDecimalMarks } from "../table/number-cells.js";
import type { OnRecord } from "../table/records.js";
import { ChunkedArray } from "./chunked-array.js";
import { ColumnSample } from "./column-checks.js";
import { indexIn, isAverageRow, isTotalRow, requiredIndexIn } from "./headings.js";
import { columnsOfWhere, RowFilter } from "./row-filter.js";
import { SplitChecks } from "./split-checks.js";

const VALUES = { ...NON_NEGATIVE, remedy: "Correct it, or remove the row." };

/** The values in ascending order. The file is read again if a late cell shows that early ones were read wrongly. */
export async function readSample(
  source: InputFile,
  request: SampleRequest,
  marks: readonly (DecimalMark | undefined)[] = [],
): Promise<Float64Array> {
  const file = nameOf(source);
  const timeline = new SharedTimeline(request);
  const { dates } = timeline.timestamps;
  const reader = new ValueCells({ ...request, decimal: marks[0] ?? request.decimal }, timeline);
  const values = new ChunkedArray();
  let key = "";
  let filter: RowFilter | undefined;
  let sample: ColumnSample | undefined;
  let split: SplitChecks | undefined;
  const averages = { count: 0, cell: "", line: 0 };
  const begin = (layout: Layout): OnRecord => {
    const { header } = layout;
    const indices = indicesIn(header, request.column);
    const [index, subtracted] = indices;
    key = indices.map((own) => header[own]).join(" - ");
    filter = request.where && new RowFilter(header, request.where, request, marks.slice(1));
    sample = new ColumnSample(header, [], request);
    split = new SplitChecks(layout, [
      ...indices,
      ...columnsOfWhere(request.where).map((name) => indexIn(header, name)),
    ]);
    timeline.takesCompact = subtracted !== undefined;
    const valueIn = (cells: readonly string[], line: number): number => {
      timeline.notBefore = -Infinity;
      const start = subtracted === undefined ? 0 : reader.read(cells[subtracted] ?? "", line);
      timeline.notBefore = timeline.seconds;
      const value = reader.read(cells[index] ?? "", line) - start;
      if (reader.kind === "timestamp" && subtracted === undefined)
        throw new Fault("a timestamp is no length of time", "Subtract two columns, as in column: ended - started.");
      if (reader.kind === "number" && values.size === 0) checkUnit(start, request);
      return reader.kind === "number" ? value : value / request.nanoseconds;
    };
    return (cells, line) => {
      if (filter && !filter.keeps(cells, line)) return;
      sample?.add(cells, 0, line);
      split?.add(cells, line);
      if (values.size === LIMITS.sampleRows)
        throw new Fault(`a distribution may have at most ${LIMITS.sampleRows} rows`, "Use a random part of them.");
      if (isTotalRow(cells))
        throw new Fault(`${quote(cells[0])} begins a summary row, not a measurement`, "Remove the row.");
      if (isAverageRow(cells)) Object.assign(averages, { count: averages.count + 1, cell: cells[0], line });
      try {
        const value = valueIn(cells, line);
        // While the order of day and month is open, a difference may be negative only for that reason.
        values.push(value < 0 && dates.mayChange ? value : checkRange(value, VALUES));
      } catch (error) {
        throw error instanceof Fault ? new Fault(error.message, error.remedy, [key]) : error;
      }
    };
  };
  const { sheet, where, prefix } = request;
  const { delimiter } = await scanTable(source, request.column, begin, {
    sheet,
    columns: where && columnsOfWhere(where),
  });
  const tests = filter?.tests ?? [];
  const found = resolveDecimalMarks(
    [reader, ...tests].map(({ numbers }) => numbers),
    delimiter,
    (problem, index) => {
      const remedy = "Set decimal, beside file, to comma or point: the mark that begins the decimals.";
      throw new ScenarioError([{ ...problem, file, key: tests[index - 1]?.heading ?? key, remedy }]);
    },
  );
  const doubts = filter?.doubts() ?? [];
  const doubt = dates.doubt() ?? doubts.find(({ isFatal }) => isFatal);
  if (doubt) throw new ScenarioError([{ key, ...problemOf(doubt), file }]);
  const sorted = values.moveToShared(Float64Array).sort();
  const dateOrder = dates.correction ?? filter?.dateOrder ?? (sorted[0] < 0 ? "dmy" : undefined);
  if (dateOrder) return readSample(source, { ...request, dateOrder });
  if (found.some(Boolean))
    return readSample(
      source,
      request,
      found.map((mark, index) => mark ?? marks[index]),
    );
  const none = { cause: "there is no row below the header", remedy: "Give one for each value." };
  if (sorted.length === 0) throw new ScenarioError([{ ...(filter?.emptiness(prefix) ?? none), file }]);
  // A word that begins several rows names a category.
  const cause = `${quote(averages.cell)} may begin a summary row, but the row was taken as a measurement`;
  const summary = averages.count === 1 ? { line: averages.line, cause, remedy: "Remove it, if it is one." } : undefined;
  const warnings = [...doubts, summary, split?.doubt(), sample?.mixture()].filter((warning) => warning !== undefined);
  SAMPLE_WARNINGS.set(
    sorted,
    warnings.map((warning) => ({ ...warning, file })),
  );
  return sorted;
}

/** Numbers are in the scenario's unit, which those that are timestamps seldom are. */
function checkUnit(start: number, { prefix, nanoseconds, hasUnit }: SampleRequest): void {
  const unit = unitOfNumericStamp(start);
  if (hasUnit || unit === undefined || UNITS.get(unit) === nanoseconds) return;
  const remedy = `Set ${prefix}timeUnit to ${unit}, or else to the unit that they have.`;
  throw new Fault(`numbers such as ${start} look like timestamps in ${unit}`, remedy);
}

/** The column `name`, or the two of which it is the difference. */
function indicesIn(header: readonly string[], name: string | undefined): number[] {
  if (name === undefined && header.length === 1) return [0];
  if (name === undefined)
    throw new Fault("the file has several columns", `Name one in column, beside file. ${suggestion("", header)}`);
  const terms = name.split(name.includes(" - ") ? " - " : "-").map((term) => term.trim());
  const isDifference =
    terms.length === 2 && indexIn(header, name) < 0 && terms.some((term) => indexIn(header, term) >= 0);
  return (isDifference ? terms : [name]).map((term) => requiredIndexIn(header, term));
}
