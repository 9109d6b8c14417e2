/** Turns a sheet of an .xlsx workbook into tab-separated text, with a line for each row. */
import { strFromU8, strToU8, type Unzipped, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { Fault, quote } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import { suggestion } from "../../scenario/suggest.js";
import { SERIAL_DAYS } from "../cells/numeric-dates.js";
import { sameName } from "./layout.js";
import { numberCell } from "./records.js";
import { unknownArchive } from "./unknown-formats.js";

type Cells = readonly (readonly unknown[])[];

const [WORKBOOK, STYLES] = ["xl/workbook.xml", "xl/styles.xml"];
const MILLISECONDS_A_DAY = 864e5;
/** The serial number of 1 January 1970, in workbooks that count days from 1900 and from 1904. */
const UNIX_EPOCH = { from1900: SERIAL_DAYS.epoch, from1904: 24107 };
/** A cell that is shown as a date or a time, and holds fewer days than this, is a time of day or a duration. */
const LONGEST_DURATION = 366;
const MOST_ROWS = 2 ** 20;
/** The library fills the rectangle from A1 to the last cell. */
const MOST_CELLS = 2e7;
const ADDRESS = /<(?:\w+:)?(?:c|row) (?:[^<>]*? )?r="([A-Z]*)(\d+)"[^<>]*?(\/?)>/g;
const ROWS_A_PIECE = 100;
const AS_CSV = "Save the sheet as CSV.";

/** Without `sheet`, the sheet is the only one that is not empty, or else the only one with the heading `column`. */
export async function* sheetText(
  chunks: AsyncIterable<Uint8Array>,
  sheet?: string,
  column?: string,
): AsyncGenerator<string> {
  const rows = await rowsOf(partsOf(await collected(chunks)), sheet, column);
  // Cells share their strings, so a small workbook can hold a great deal of text.
  let characters = 0;
  for (const row of rows) for (const cell of row) characters += typeof cell === "string" ? cell.length : 0;
  if (characters > LIMITS.unpackedBytes) throw tooLarge();
  // Empty columns are left out, since a table often starts in column B.
  const filled = (rows[0] ?? []).flatMap((_, at) => (rows.some((row) => row[at] !== null) ? [at] : []));
  const lineOf = (row: readonly unknown[]): string => `${filled.map((at) => cellText(row[at])).join("\t")}\n`;
  for (let from = 0; from < rows.length; from += ROWS_A_PIECE)
    yield rows
      .slice(from, from + ROWS_A_PIECE)
      .map(lineOf)
      .join("");
}

async function rowsOf(parts: Unzipped, sheet?: string, column?: string): Promise<Cells> {
  const sheets = await sheetsOf(parts);
  const chosen = sheet === undefined ? onlySheet(sheets, column) : namedSheet(sheets, sheet);
  const shown = sheets[chosen].data;
  if (!shown.some((row) => row.some((cell) => cell instanceof Date))) return shown;
  // The library rounds dates down, to 08:59:59.999 for 9:00. Without the formats, it gives their serial numbers.
  parts[STYLES] = strToU8(
    strFromU8(parts[STYLES])
      .replace(/numFmtId="\d+"/g, 'numFmtId="0"')
      .replace(/<numFmts.*<\/numFmts>/s, ""),
  );
  const serials = (await sheetsOf(parts))[chosen].data as number[][];
  const epoch = /date1904="(1|true)"/.test(strFromU8(parts[WORKBOOK])) ? UNIX_EPOCH.from1904 : UNIX_EPOCH.from1900;
  const hasClock = shown[0].map((_, at) => shown.some((row, i) => row[at] instanceof Date && serials[i][at] % 1 !== 0));
  return shown.map((row, i) =>
    row.map((cell, at) => (cell instanceof Date ? timeText(serials[i][at], epoch, hasClock[at]) : cell)),
  );
}

async function collected(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const all: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LIMITS.unpackedBytes) throw tooLarge();
    all.push(chunk as Uint8Array<ArrayBuffer>);
  }
  return new Uint8Array(await new Blob(all).arrayBuffer());
}

function tooLarge(): Fault {
  return new Fault(`the workbook unpacks to over ${LIMITS.unpackedBytes / 1e6} MB, which is the limit`, AS_CSV);
}

function damaged(error: unknown): Fault {
  return new Fault(`the workbook is damaged or cut short (${(error as Error).message})`, "Copy or save it again.");
}

/** The archive states the size of each part, and no more than that is ever unpacked. */
function partsOf(archive: Uint8Array): Unzipped {
  const unzip = (filter: (part: { name: string; originalSize: number }) => boolean): Unzipped => {
    try {
      return unzipSync(archive, { filter });
    } catch (error) {
      throw damaged(error);
    }
  };
  const sizes: [string, number][] = [];
  unzip(({ name, originalSize }) => sizes.push([name, originalSize]) < 0);
  const names = sizes.map(([name]) => name);
  if (!names.includes(WORKBOOK)) throw unknownArchive(names);
  const isNeeded = (name: string): boolean => /\.(xml|rels)$/.test(name);
  if (sizes.reduce((sum, [name, size]) => sum + (isNeeded(name) ? size : 0), 0) > LIMITS.unpackedBytes)
    throw tooLarge();
  const parts = unzip(({ name }) => isNeeded(name));
  for (const name of Object.keys(parts).filter((part) => part.includes("worksheets/"))) {
    const xml = strFromU8(parts[name]);
    checkExtent(xml);
    // The library would make an empty cell of an error such as #N/A, and read an ISO date in this machine's zone.
    const asStrings = xml.replace(/(<(?:\w+:)?c [^<>]*\bt=)"[ed]"/g, '$1"str"');
    if (asStrings.length !== xml.length) parts[name] = strToU8(asStrings);
  }
  return parts;
}

function checkExtent(xml: string): void {
  let [rows, columns] = [0, 0];
  for (const [, letters, row, isEmpty] of xml.matchAll(ADDRESS)) {
    if (+row > MOST_ROWS) throw damaged(new Error(`it has a row ${row}`));
    if (isEmpty || letters === "") continue;
    rows = Math.max(rows, +row);
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (rows * columns <= MOST_CELLS) return;
  const cause = `a sheet spans ${rows} rows and ${columns} columns, and the limit is ${MOST_CELLS} cells`;
  throw new Fault(cause, `Clear any stray cell far from the table. ${AS_CSV}`);
}

function sheetsOf(parts: Unzipped): Promise<{ sheet: string; data: Cells }[]> {
  return readWorkbook(zipSync(parts, { level: 0 }).buffer as ArrayBuffer).catch((error) => {
    throw damaged(error);
  });
}

function namedSheet(sheets: readonly { sheet: string }[], name: string): number {
  const names = sheets.map(({ sheet }) => sheet);
  const index = names.includes(name) ? names.indexOf(name) : names.findIndex((other) => sameName(other, name));
  if (index >= 0) return index;
  if (names[Number(name) - 1] !== undefined) return Number(name) - 1;
  throw new Fault(`there is no sheet ${quote(name)}`, suggestion(name, names));
}

function onlySheet(sheets: readonly { sheet: string; data: Cells }[], column?: string): number {
  const filled = sheets.filter(({ data }) => data.length > 0);
  const isHeading = (cell: unknown): boolean =>
    typeof cell === "string" && column !== undefined && sameName(cell, column);
  const headed = filled.filter(({ data }) => data.slice(0, 200).some((row) => row.some(isHeading)));
  const candidates = headed.length > 0 ? headed : filled;
  if (candidates.length === 0) throw new Fault("the workbook is empty", "Give it a header, and a row for each entry.");
  if (candidates.length === 1) return sheets.indexOf(candidates[0]);
  const names = candidates.map(({ sheet }) => sheet);
  const remedy = `Name one in sheet, beside file, as in arrivals.sheet or variants.sheet. ${suggestion("", names)}`;
  throw new Fault("the workbook has several sheets", remedy);
}

/** `2024-03-25 14:30:00.125`, or `30:06:24` for a duration. A spreadsheet's times are good to the millisecond. */
function timeText(serial: number, epoch: number, hasClock: boolean): string {
  const milliseconds = Math.round(Math.abs(serial) * MILLISECONDS_A_DAY);
  const date = new Date(milliseconds - epoch * MILLISECONDS_A_DAY);
  if (Number.isNaN(date.getTime())) return numberCell(serial);
  const [day, clock] = date
    .toISOString()
    .replace(/(\.000)?Z/, "")
    .split("T");
  if (serial >= LONGEST_DURATION) return hasClock ? `${day} ${clock}` : day;
  return `${serial < 0 ? "-" : ""}${String(Math.floor(milliseconds / 36e5)).padStart(2, "0")}${clock.slice(2)}`;
}

function cellText(cell: unknown): string {
  if (typeof cell === "number") return numberCell(cell);
  const text = String(cell ?? "").replace(/[\t\r\n]+/g, " ");
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}
