/** Reads a table in any format, for traces, samples, variants and schedules alike. */

import { Fault, type Problem, quote, ScenarioError } from "../../scenario/error.js";
import type { TableRequest, VariantTable } from "../../scenario/forecast/table.js";
import { LIMITS } from "../../scenario/limits.js";
import { AccessLogSplitter, accessLogLayout } from "./access-log.js";
import { type Bytes, bytesOf } from "./file-bytes.js";
import { textOf } from "./file-text.js";
import { type InputFile, nameOf, Pipe } from "./input-file.js";
import { JsonFields, listsWithin } from "./json-fields.js";
import { atItem, isJson, JsonValues, UNWRAP } from "./json-values.js";
import { extentOf, isFence, isFreeText, type Layout, layoutOf, sameName } from "./layout.js";
import { NumberCells, resolveDecimalMarks } from "./number-cells.js";
import { type OnRecord, RecordSplitter, type Splitter } from "./records.js";
import { isZip, KNOWN_FORMATS, refuseUnknownFormat } from "./unknown-formats.js";

export interface TableOptions {
  /** The name or the number of a sheet of a workbook. */
  readonly sheet?: string;
  /** The other columns that will be used. In JSON, a field that first appears late is found only if it is named here. */
  readonly columns?: readonly string[];
}

interface Format {
  readonly layout: Layout;
  splitter(onRow: OnRecord): Splitter;
}

const SAMPLE_CHARACTERS = 2 ** 16;

/** A whole table, in memory. Throws a `ScenarioError` that names file and line. */
export async function readTable(file: InputFile, { sheet, decimal }: TableRequest = {}): Promise<VariantTable> {
  const records: { cells: string[]; line: number }[] = [];
  const keep: OnRecord = (cells, line) => {
    if (records.push({ cells, line }) > LIMITS.points)
      throw new Fault(`there are more than ${LIMITS.points} rows`, "Split the file.");
  };
  const { header, delimiter } = await scanTable(file, undefined, () => keep, { sheet });
  const read = (columns: readonly NumberCells[]): string[][] =>
    records.map(({ cells, line }) =>
      columns.map((column, index) => column.plain(cells[index] ?? "", line) ?? cells[index] ?? ""),
    );
  const columns = header.map(() => new NumberCells(decimal));
  const rows = read(columns);
  const unclear = new Map<string, Problem>();
  const marks = resolveDecimalMarks(columns, delimiter, (problem, index) => {
    unclear.set(header[index], problem);
  });
  const lines = records.map(({ line }) => line);
  return {
    header,
    lines,
    unclear,
    rows: marks.some(Boolean) ? read(marks.map((mark) => new NumberCells(mark))) : rows,
  };
}

/**
 * Streams the rows below the header to the function that `begin` gives. `column` is a name that marks the header.
 * A `Fault` thrown there gets the file and the line. The contents show the format, whatever the name of the file.
 */
export async function scanTable(
  file: InputFile,
  column: string | undefined,
  begin: (layout: Layout) => OnRecord,
  { sheet, columns }: TableOptions = {},
): Promise<Layout> {
  let bytes: Bytes | undefined;
  let splitter: Splitter | undefined;
  let sample = "";
  try {
    bytes = await bytesOf(file);
    refuseUnknownFormat(bytes.start);
    const isWorkbook = isZip(bytes.start);
    if (sheet !== undefined && !isWorkbook) throw new Fault("only an .xlsx workbook has sheets", "Remove sheet.");
    const pieces = isWorkbook ? (await import("./workbook.js")).sheetText(bytes.chunks, sheet, column) : textOf(bytes);
    sample = await sampleOf(pieces);
    const needed = column === undefined ? columns : [column, ...(columns ?? [])];
    const format = isWorkbook
      ? delimited(sample, column, ["\t"])
      : isJson(sample)
        ? await json(file, sample, needed)
        : (accessLog(sample) ?? delimited(sample, column));
    splitter = format.splitter(begin(format.layout));
    await split(splitter, sample, pieces);
    return format.layout;
  } catch (error) {
    const isAtTop = error instanceof Fault && (splitter?.line ?? 1) <= 2;
    if (isAtTop && isFreeText(sample) && !isJson(sample) && !accessLog(sample))
      throw located(new Fault("the format of this text is unknown", `Give ${KNOWN_FORMATS}.`), file);
    throw located(error, file, splitter);
  } finally {
    await bytes?.close();
  }
}

function delimited(sample: string, column?: string, delimiters?: string[]): Format {
  const layout = layoutOf(sample, column, delimiters);
  if (!layout) throw new Fault("the file holds no table", "Give it a header, and a row for each entry.");
  return { layout, splitter: (onRow) => new RecordSplitter(layout.delimiter, rowsBelow(layout, onRow)) };
}

function accessLog(sample: string): Format | undefined {
  const layout = accessLogLayout(sample);
  return layout && { layout, splitter: (onRow) => new AccessLogSplitter(layout, onRow) };
}

/** Any row may bring a new field. So the whole file is searched for them, unless `sample` has all that are `needed`. */
async function json(file: InputFile, sample: string, needed?: readonly string[]): Promise<Format> {
  const fields = new JsonFields(needed === undefined);
  const { header } = fields;
  let lists: ReturnType<typeof listsWithin> = [];
  const learn = (row: unknown): void => {
    fields.learn(row);
    lists = values.count === 1 ? listsWithin(row) : [];
  };
  let values = new JsonValues(learn);
  try {
    values.push(sample);
    const isComplete = header.length > 0 && lists.length === 0 && needed && namesIn(header, needed) === needed.length;
    if (sample.length < SAMPLE_CHARACTERS) values.end();
    else if (!isComplete && !(file instanceof Pipe)) {
      values = new JsonValues(learn);
      const pieces = textOf(await bytesOf(file));
      await split(values, await sampleOf(pieces), pieces);
    } else lists = [];
  } catch (error) {
    throw located(error, file, values);
  }
  return (
    wrapped(lists, header, needed) ?? {
      layout: { delimiter: ",", header, firstLine: 1 },
      splitter: (onRow) => new JsonValues((row, line) => onRow(fields.cellsOf(row), line)),
    }
  );
}

/**
 * The rows of a file that is one object, with the fields `outer`, around `lists`. They are those of the list that has
 * most of the `needed` columns. Undefined if the object has more of them, and so is itself a row.
 */
function wrapped(
  lists: ReturnType<typeof listsWithin>,
  outer: readonly string[],
  needed?: readonly string[],
): Format | undefined {
  const tables = lists.map((list) => {
    const fields = new JsonFields(needed === undefined);
    for (const row of list.rows) fields.learn(row);
    return { ...list, fields, found: namesIn(fields.header, needed) };
  });
  const most = tables.reduce((found, table) => Math.max(found, table.found), namesIn(outer, needed));
  const [best, rival] = tables.filter(({ found }) => found === most);
  if (!best) return undefined;
  if (rival) throw new Fault(`the rows may be those of ${quote(best.name)} or of ${quote(rival.name)}`, UNWRAP);
  const { name, rows, fields } = best;
  const emit = (onRow: OnRecord): void =>
    rows.forEach((row, index) => {
      try {
        onRow(fields.cellsOf(row), 1);
      } catch (error) {
        throw atItem(error, index + 1, quote(name));
      }
    });
  return {
    layout: { delimiter: ",", header: fields.header, firstLine: 1 },
    // The rows are in memory already, so the text is passed over.
    splitter: (onRow) => ({ line: 1, push: () => undefined, end: () => emit(onRow) }),
  };
}

/** How many of `names` the header has. */
function namesIn(header: readonly string[], names: readonly string[] = []): number {
  return names.filter((name) => header.some((field) => sameName(field, name))).length;
}

async function split(splitter: Splitter, sample: string, pieces: AsyncIterable<string>): Promise<void> {
  splitter.push(sample);
  for await (const piece of pieces) splitter.push(piece);
  splitter.end();
}

function located(error: unknown, file: InputFile, splitter?: Splitter): unknown {
  if (!(error instanceof Fault)) return error;
  const { message: cause, remedy, field } = error;
  return new ScenarioError([{ file: nameOf(file), line: splitter?.line, key: field.join("."), cause, remedy }]);
}

async function sampleOf(pieces: AsyncGenerator<string>): Promise<string> {
  let sample = "";
  while (sample.length < SAMPLE_CHARACTERS) {
    const next = await pieces.next();
    if (next.done) break;
    sample += next.value;
  }
  return sample;
}

function rowsBelow({ header, firstLine }: Layout, onRow: OnRecord): OnRecord {
  // Files that were joined end to end repeat their header.
  const isHeader = (cells: readonly string[]): boolean => header.every((name, index) => cells[index] === name);
  return (cells, line) => {
    if (line < firstLine || isHeader(cells) || isFence(cells)) return;
    if (cells.length > header.length && extentOf(cells) > header.length) {
      throw new Fault(
        `this row has ${extentOf(cells)} cells, but the table has ${header.length} columns`,
        "Put quotes around a cell that holds the separator, such as a number with a decimal comma.",
      );
    }
    onRow(cells, line);
  };
}
