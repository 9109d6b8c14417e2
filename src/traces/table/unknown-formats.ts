/** Names the formats that people may take for a table, but that cannot be read. */
import { Fault } from "../../scenario/error.js";
import { utf16Order } from "../../scenario/text/encoding.js";

const SAVE = "Open it in a spreadsheet, and save it as .xlsx or CSV.";
const EXPORT = "Export the rows as CSV or JSON Lines.";
const UNPACK = "Unpack it first. A single file may be compressed with gzip.";

export const KNOWN_FORMATS = "CSV, JSON Lines, a JSON list, an access log of Apache or nginx, or an .xlsx workbook";

/** Each pattern is matched with the first bytes of the file, as Latin-1. */
const FORMATS: readonly (readonly [pattern: RegExp, name: string, remedy: string])[] = [
  [/^\xd0\xcf.\xe0/, "an old Excel workbook (.xls), or one with a password", `${SAVE} Set no password.`],
  [/^PAR1.*\0/s, "a Parquet file", EXPORT],
  [/^ARROW1\0/, "an Arrow or Feather file", EXPORT],
  [/^SQLite format 3\0/, "an SQLite database", EXPORT],
  [/^(\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\n\r\r\n.{4}M<\+)/s, "a packet capture", EXPORT],
  [/^%PDF-/, "a PDF document", "Export the table as CSV or .xlsx from the program that made it."],
  [/^BZh\d1AY/, "a bzip2 file", UNPACK],
  [/^\xfd7zXZ/, "an xz file", UNPACK],
  [/^\(\xb5\/\xfd/, "a Zstandard file", UNPACK],
  [/^(7z\xbc\xaf|Rar!.*\0|.{257}ustar[\0 ])/s, "an archive of files", UNPACK],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)\b/i, "an XML or HTML document", SAVE],
];

/** Throws a `Fault` if the file that begins with `start` is neither text nor a zip archive. */
export function refuseUnknownFormat(start: Uint8Array): void {
  const text = String.fromCharCode(...start.subarray(0, 512));
  const [, name, remedy] = FORMATS.find(([pattern]) => pattern.test(text)) ?? [];
  if (name) throw new Fault(`this is ${name}, a format that slotq does not read`, remedy);
  if (!isZip(start) && !utf16Order(start) && start.includes(0))
    throw new Fault("this is not a text file, and its format is unknown", `Give ${KNOWN_FORMATS}.`);
}

export function isZip(start: Uint8Array): boolean {
  return String.fromCharCode(...start.subarray(0, 4)) === "PK\x03\x04";
}

/** The mistake for a zip archive that holds the files `names`, and is no .xlsx workbook. */
export function unknownArchive(names: readonly string[]): Fault {
  const kinds = [
    ["content.xml", "an OpenDocument file (.ods)", SAVE],
    ["xl/workbook.bin", "a binary Excel workbook (.xlsb)", SAVE],
    ["Index/Document.iwa", "a Numbers document", "Export it as .xlsx or CSV."],
    ["word/document.xml", "a Word document", "Copy the table to a spreadsheet, and save it as .xlsx or CSV."],
  ];
  const [, name, remedy] = kinds.find(([part]) => names.includes(part)) ?? ["", "a zip archive", UNPACK];
  return new Fault(`this is ${name}, a format that slotq does not read`, remedy);
}
