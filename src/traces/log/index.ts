/** Reads a file of measured arrivals into typed arrays, sorted by time. */
import { Fault, quote, ScenarioError } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import { classIndexer } from "../../scenario/model/class-labels.js";
import {
  type DateOrder,
  type DecimalMark,
  type Log,
  type LogRequest,
  SORTED_PLACES,
} from "../../scenario/model/trace.js";
import { suggestion } from "../../scenario/suggest.js";
import { scanTable } from "../table/index.js";
import { type Layout, sameName } from "../table/layout.js";
import { NumberCells, parseDigits, resolveDecimalMarks } from "../table/number-cells.js";
import type { OnRecord } from "../table/records.js";
import { ChunkedArray, sortStably } from "./chunked-array.js";
import { TimeColumn } from "./time-column.js";

interface ScanOptions {
  /** The decimal mark of the times, then of each column; undefined where it is to be inferred from the cells. */
  readonly marks: readonly (DecimalMark | undefined)[];
  readonly order: DateOrder | undefined;
  readonly mostRows: number;
}

/** Streams the file once, or twice if a late cell shows that early ones were read the wrong way. */
export async function readLog(path: string, request: LogRequest, mostRows: number = LIMITS.traceRows): Promise<Log> {
  const marks = [request.time, ...request.columns].map(() => request.decimal);
  const reader = await scan(path, request, { marks, order: request.dateOrder, mostRows });
  const correction = reader.correction(path);
  return (correction ? await scan(path, request, { ...correction, mostRows }) : reader).log();
}

async function scan(path: string, request: LogRequest, options: ScanOptions): Promise<LogReader> {
  let reader: LogReader | undefined;
  const begin = (layout: Layout): OnRecord => {
    reader = new LogReader(layout, request, options);
    return reader.add.bind(reader);
  };
  const columns = [...request.columns, ...(request.classes ? [request.classes.column] : [])];
  await scanTable(path, request.time, begin, { sheet: request.sheet, columns });
  if (reader && reader.rows > 0) return reader;
  throw new ScenarioError([
    { file: path, cause: "there is no row below the header", remedy: "Give one row for each arrival." },
  ]);
}

class LogReader {
  private readonly layout: Layout;
  private readonly options: ScanOptions;
  private readonly timeIndex: number;
  private readonly times: TimeColumn;
  private readonly columns: { name: string; index: number; numbers: NumberCells; values: ChunkedArray }[];
  private readonly classes?: { index: number; indexOf: (cell: string) => number; values: ChunkedArray };

  constructor(layout: Layout, { time, columns, classes }: LogRequest, options: ScanOptions) {
    this.layout = layout;
    this.options = options;
    this.timeIndex = timeIndexIn(layout.header, time ?? layout.time);
    this.times = new TimeColumn(options.marks[0], options.order);
    this.columns = columns
      .map((name) => ({ name, index: indexIn(layout.header, name) }))
      .filter(({ index }) => index >= 0)
      .map((column, i) => ({ ...column, numbers: new NumberCells(options.marks[i + 1]), values: new ChunkedArray() }));
    this.classes = classes && {
      index: requiredIndexIn(layout.header, classes.column),
      indexOf: classIndexer(classes.names),
      values: new ChunkedArray(),
    };
  }

  get rows(): number {
    return this.times.ticks.size;
  }

  add(cells: readonly string[], line: number): void {
    const { mostRows } = this.options;
    if (this.rows === mostRows) throw new Fault(`a trace may have at most ${mostRows} rows`, "Replay a part of it.");
    let index = this.timeIndex;
    try {
      this.times.add(cells[index] ?? "", line);
      for (const column of this.columns) {
        index = column.index;
        column.values.push(numberIn(cells[index] ?? "", column.numbers, line));
      }
      if (this.classes) {
        index = this.classes.index;
        this.classes.values.push(this.classes.indexOf(cells[index] ?? ""));
      }
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, error.remedy, [this.layout.header[index]]) : error;
    }
  }

  /** The options for a second scan, if this one guessed wrongly. Throws if a date or number stays ambiguous. */
  correction(file: string): Omit<ScanOptions, "mostRows"> | undefined {
    const { header, delimiter } = this.layout;
    const { firstAmbiguous, order } = this.times.timestamps;
    if (firstAmbiguous && !order) {
      const cause = `${quote(firstAmbiguous.cell)} can have the day or the month first`;
      const remedy = "Set arrivals.dateOrder to dmy or mdy.";
      throw new ScenarioError([{ file, line: firstAmbiguous.line, key: header[this.timeIndex], cause, remedy }]);
    }
    const columns = [{ index: this.timeIndex, numbers: this.times.numbers }, ...this.columns];
    const numbers = columns.map((column) => column.numbers);
    const marks = resolveDecimalMarks(numbers, delimiter, (problem, i) => {
      const remedy = "Set arrivals.decimal to comma or point: the mark that begins the decimals.";
      throw new ScenarioError([{ ...problem, file, key: header[columns[i].index], remedy }]);
    });
    if (!marks.some(Boolean) && !(firstAmbiguous && order === "mdy")) return undefined;
    return { marks: marks.map((mark, i) => mark ?? this.options.marks[i]), order };
  }

  log(): Log {
    const { header } = this.layout;
    const { dated, origin, resolution } = this.times;
    const times = this.times.ticks.moveToShared(Float64Array);
    const places = sortStably(times);
    if (places) SORTED_PLACES.set(times, places);
    const lead = times[0];
    for (let row = 0; row < times.length; row++) times[row] -= lead;
    const columns = new Map(this.columns.map(({ name, values }) => [name, values.moveToShared(Float64Array, places)]));
    const log = { header, time: header[this.timeIndex], dated, origin, lead, resolution, times, columns };
    return this.classes ? { ...log, classes: this.classes.values.moveToShared(Uint16Array, places) } : log;
  }
}

export function numberIn(cell: string, numbers: NumberCells, line: number): number {
  const value = parseDigits(cell) || Number(numbers.plain(cell, line));
  if (Number.isFinite(value)) return value;
  if (cell === "") throw new Fault("the cell is empty", "Fill it in, or remove the row.");
  throw new Fault(`${quote(cell)} is not a number`, "Correct it, or remove the row.");
}

function timeIndexIn(header: readonly string[], name: string | undefined): number {
  if (name !== undefined) return requiredIndexIn(header, name);
  if (header.length === 1) return 0;
  const remedy = `Name it, in arrivals.time or with --time of slotq fit. ${suggestion("", header)}`;
  throw new Fault("the file has several columns, and the column of times is not named", remedy);
}

export function requiredIndexIn(header: readonly string[], name: string): number {
  const index = indexIn(header, name);
  if (index >= 0) return index;
  throw new Fault(`there is no column ${quote(name)}`, suggestion(name, header));
}

/** The index of the column `name`, or -1. An exact match is preferred to one in another spelling. */
function indexIn(header: readonly string[], name: string): number {
  const isMatch = header.includes(name) ? (other: string) => other === name : (other: string) => sameName(other, name);
  if (header.filter(isMatch).length > 1) throw new Fault(`two columns are named ${quote(name)}`, "Rename one of them.");
  return header.findIndex(isMatch);
}
