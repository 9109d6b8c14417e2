/** Infers the delimiter and the header of a table from the start of its file. */

import { plainSpelling } from "../../scenario/suggest.js";
import { durationIn } from "../../scenario/text/duration.js";
import { isTimestamp } from "../cells/timestamp-syntax.js";
import { RecordSplitter } from "./records.js";

export interface Layout {
  readonly delimiter: string;
  /** Without a header in the file: column1, column2, ... */
  readonly header: string[];
  /** The rows of data start here; titles and the header come before. */
  readonly firstLine: number;
  /** The column of times, if the format has one. */
  readonly time?: string;
  /** In an access log: the label of each extra field, such as `rt` for `rt=0.25`, or undefined where it has none. */
  readonly extras?: readonly (string | undefined)[];
}

interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** The comma is last, since it also stands in numbers and titles. */
const DELIMITERS = ["\t", ";", "|", ","];
const ONE_COLUMN = "\n";
const SAMPLE_ROWS = 200;

/** `column`, if given, is a name to look for in the header. Undefined if `sample` holds no row. */
export function layoutOf(sample: string, column?: string, delimiters = DELIMITERS): Layout | undefined {
  const tables = [...delimiters, ONE_COLUMN].flatMap((delimiter) => tableOf(sample, delimiter, column) ?? []);
  return tables.sort((a, b) => b.score - a.score)[0]?.layout;
}

export function sameName(a: string, b: string): boolean {
  return plainSpelling(a.normalize()) === plainSpelling(b.normalize());
}

/** The number of cells up to the last that is filled. Spreadsheets pad titles with empty ones. */
export function extentOf(cells: readonly string[]): number {
  let extent = cells.length;
  while (extent > 0 && cells[extent - 1] === "") extent--;
  return extent;
}

/** Whether the row is the fence of a pasted Markdown block, or the rule below the header of its table. */
export function isFence(cells: readonly string[]): boolean {
  if (cells.length === 1) return cells[0].startsWith("```");
  return cells[0] === "" && cells.every((cell) => /^(:?-{3,}:?)?$/.test(cell));
}

/** Whether the lines are words between spaces, as in the logs of many programs, and not the cells of one column. */
export function isFreeText(sample: string): boolean {
  const lines = rowsOf(sample, ONE_COLUMN).map(({ cells }) => cells[0]);
  const wordy = lines.filter((line) => line.split(/ +/).length > 3 && !/[,;|\t]/.test(line) && !isValue(line));
  return wordy.length > 1 && wordy.length > lines.length / 2;
}

function tableOf(sample: string, delimiter: string, column?: string): { layout: Layout; score: number } | undefined {
  const rows = rowsOf(sample, delimiter);
  if (rows.length === 0) return undefined;
  const named = rows.filter(({ cells }) => column !== undefined && cells.some((cell) => sameName(cell, column)));
  const width = commonest(rows.map(({ cells }) => extentOf(cells)));
  const top = named.find(({ cells }) => extentOf(cells) >= width) ?? named[0] ?? topRow(rows, width);
  const headed = named.length > 0 || !top.cells.some(isValue);
  const names = top.cells.slice(0, extentOf(top.cells));
  const body = rows.filter(({ line }) => line >= top.line);
  const endInDelimiter = body.every(({ cells }) => cells.length > 1 && extentOf(cells) === 1);
  if (names.length < 2 && delimiter !== ONE_COLUMN && !endInDelimiter) return undefined;
  const fitting = body.filter(({ cells }) => cells.length >= names.length && extentOf(cells) <= names.length);
  const regularity = delimiter === ONE_COLUMN ? 0.25 : fitting.length / body.length;
  // A header above bare numbers such as 0,5 is not a title: it shows that there is one column.
  const strayHeader = !headed && top !== rows[0];
  // A name such as a,b means two columns. Taken as one, their cells 1,2 would pass for decimals.
  const isNamed = named.length > 0 && !(delimiter === ONE_COLUMN && /,\S/.test(column ?? ""));
  const header = headed ? names : names.map((_, index) => `column${index + 1}`);
  return {
    layout: { delimiter, header, firstLine: top.line + (headed ? 1 : 0) },
    score: (isNamed ? 2 : 0) + (strayHeader ? 0.2 : 1) * regularity,
  };
}

/** The first row as wide as the table; in a single column, the last text above the values. */
function topRow(rows: readonly Row[], width: number): Row {
  const firstValues = rows.findIndex(({ cells }) => cells.some(isValue));
  if (width === 1) return rows[Math.max(0, firstValues - 1)];
  const wide = rows.filter(({ cells }) => extentOf(cells) >= width);
  return wide.slice(0, 10).find(({ cells }, index) => !cells.some(isValue) && isTitled(wide, index)) ?? wide[0];
}

/** Whether the rows above this one can be notes, such as "Exported, 2024-03-01", and not data. */
function isTitled(rows: readonly Row[], index: number): boolean {
  return rows.slice(0, index).every(({ cells }) => !isValue(cells[0]));
}

/** Whether `cell` is a number, a date, a time or a duration, and so cannot be the name of a column. */
function isValue(cell: string): boolean {
  const start = cell.slice(0, 60);
  if (isTimestamp(start) || durationIn(start, { format: "mm:ss", key: "" }) !== undefined) return true;
  return /^[-+]?[.,]?\d[\d\s.,:/+-]*(?:[TZe][\d.,:+Z-]*|[AP]M|UTC)?$/i.test(start);
}

function rowsOf(sample: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  new RecordSplitter(delimiter, (cells, line) => {
    const isNote = isFence(cells) || /^sep=/i.test(cells[0]) || (cells[0].startsWith("#") && extentOf(cells) === 1);
    if (rows.length < SAMPLE_ROWS && !isNote) rows.push({ cells, line });
  }).push(`${sample}\n`);
  return rows;
}

/** The most common value; in a tie, the largest. */
function commonest(values: readonly number[]): number {
  const count = (value: number): number => values.filter((other) => other === value).length;
  return [...new Set(values)].sort((a, b) => count(b) - count(a) || b - a)[0];
}
