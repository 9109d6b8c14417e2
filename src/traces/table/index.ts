/** Reads CSV and other delimited text files, for both traces and tables of variants. */
import type { VariantTable } from "../../scenario/design/variants.js";
import { Fault, ScenarioError } from "../../scenario/error.js";
import { textOf } from "./file-text.js";
import { extentOf, isFence, type Layout, layoutOf } from "./layout.js";
import { NumberCells, resolveDecimalMarks } from "./number-cells.js";
import { type OnRecord, RecordSplitter } from "./records.js";

const SAMPLE_CHARACTERS = 2 ** 16;

/** A whole table, in memory. Throws a `ScenarioError` that names file and line. */
export async function readTable(path: string): Promise<VariantTable> {
  const records: { cells: string[]; line: number }[] = [];
  const { header, delimiter } = await scanTable(path, undefined, () => (cells, line) => records.push({ cells, line }));
  const read = (columns: readonly NumberCells[]): string[][] =>
    records.map(({ cells, line }) =>
      columns.map((column, index) => column.plain(cells[index] ?? "", line) ?? cells[index] ?? ""),
    );
  const columns = header.map(() => new NumberCells());
  const rows = read(columns);
  const marks = resolveDecimalMarks(columns, delimiter, (problem, index) => {
    const remedy = "If it is a whole number, remove the separator. If it is a decimal, add a 0 at its end.";
    throw new ScenarioError([{ ...problem, file: path, key: header[index], remedy }]);
  });
  return { header, rows: marks.some(Boolean) ? read(marks.map((mark) => new NumberCells(mark))) : rows };
}

/**
 * Streams the rows below the header to the function that `begin` gives. `column` is a name that marks the header.
 * A `Fault` thrown there gets the file and the line.
 */
export async function scanTable(
  path: string,
  column: string | undefined,
  begin: (layout: Layout) => OnRecord,
): Promise<Layout> {
  const pieces = textOf(path);
  let splitter: RecordSplitter | undefined;
  try {
    const sample = await sampleOf(pieces);
    const layout = layoutOf(sample, column);
    if (!layout) throw new Fault("the file holds no table", "Give it a header, and a row for each entry.");
    splitter = new RecordSplitter(layout.delimiter, rowsBelow(layout, begin(layout)));
    splitter.push(sample);
    for await (const piece of pieces) splitter.push(piece);
    splitter.end();
    return layout;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const { message: cause, remedy, field } = error;
    throw new ScenarioError([{ file: path, line: splitter?.line, key: field.join("."), cause, remedy }]);
  } finally {
    await pieces.return(undefined);
  }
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
