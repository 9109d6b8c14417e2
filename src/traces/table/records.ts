import { Fault } from "../../scenario/error.js";

export type OnRecord = (cells: string[], line: number) => void;

/** Turns the text of a file, given in pieces that may be cut anywhere, into records. */
export interface Splitter {
  /** The line of the record being read, counted from 1. */
  readonly line: number;
  push(piece: string): void;
  end(): void;
}

/** In characters. A longer record is taken for a quote that was never closed. */
export const LONGEST_RECORD = 2 ** 24;

/** A number of JSON or of a workbook as a cell. 1.234 gets a 0 at its end, so that it can never be taken for 1234. */
export function numberCell(value: number): string {
  const text = String(value);
  return text[text.length - 4] === "." && !text.includes("e") ? `${text}0` : text;
}

/**
 * Splits delimited text (RFC 4180, with any line end) into records of trimmed cells, and leaves out the empty ones.
 * csv-parse takes over 3 µs a row, which alone is more than a whole replay may take.
 */
export class RecordSplitter implements Splitter {
  line = 1;
  private rest = "";
  private afterReturn = false;
  private readonly delimiter: string;
  private readonly onRecord: OnRecord;

  /** With the delimiter "\n", a record is a single cell. */
  constructor(delimiter: string, onRecord: OnRecord) {
    this.delimiter = delimiter;
    this.onRecord = onRecord;
  }

  push(piece: string): void {
    if (piece === "") return;
    const fresh = this.afterReturn && piece[0] === "\n" ? piece.slice(1) : piece;
    this.afterReturn = piece.endsWith("\r");
    const text = this.rest + fresh.replace(/\r\n?/g, "\n");
    const hasQuotes = text.includes('"');
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      const line = text.slice(start, end);
      const next = hasQuotes && line.includes('"') ? this.quoted(text, start) : this.plain(line, end);
      if (next < 0) break;
      start = next;
    }
    this.rest = text.slice(start);
    if (this.rest.length > LONGEST_RECORD) {
      throw new Fault("this row does not end", "Look for a quotation mark that is never closed.");
    }
  }

  end(): void {
    this.afterReturn = false;
    this.push("\n");
    if (this.rest !== "")
      throw new Fault("a quotation mark is never closed", 'Close it, or write "" for a literal one.');
  }

  private plain(line: string, end: number): number {
    const cells: string[] = [];
    let from = 0;
    for (let to = line.indexOf(this.delimiter); to >= 0; to = line.indexOf(this.delimiter, from)) {
      cells.push(line.slice(from, to).trim());
      from = to + 1;
    }
    cells.push(line.slice(from).trim());
    this.emit(cells, 1);
    return end + 1;
  }

  /** Reads the record at `start`, and gives the start of the next; -1 if the text ends first. */
  private quoted(text: string, start: number): number {
    const cells: string[] = [];
    let lines = 1;
    for (let at = start; ; at++) {
      while (text[at] === " ") at++;
      let enclosed = "";
      if (text[at] === '"') {
        const close = closingQuote(text, at);
        if (close < 0) return -1;
        enclosed = text.slice(at + 1, close).replaceAll('""', '"');
        if (enclosed.includes("\n")) lines += enclosed.split("\n").length - 1;
        at = close + 1;
      }
      const from = at;
      while (at < text.length && text[at] !== this.delimiter && text[at] !== "\n") at++;
      if (at === text.length) return -1;
      cells.push((enclosed + text.slice(from, at)).trim());
      if (text[at] !== "\n") continue;
      this.emit(cells, lines);
      return at + 1;
    }
  }

  private emit(cells: string[], lines: number): void {
    if (cells[0] !== "" || cells.some((cell) => cell !== "")) this.onRecord(cells, this.line);
    this.line += lines;
  }
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
