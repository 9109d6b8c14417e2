/** The common and the combined log format of Apache and nginx, with any extra fields at the end of a line. */
import { Fault, quote } from "../../scenario/error.js";
import type { Layout } from "./layout.js";
import { LONGEST_RECORD, type OnRecord, type Splitter } from "./records.js";

const COLUMNS = ["time", "method", "path", "status", "bytes"];
/** The text between quotation marks, in which a backslash escapes the next character. */
const QUOTED = String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
/** The referrer and the user agent. A server may have cut a long line off within the agent. */
const COMBINED = `(?: "${QUOTED}" "${QUOTED}(?:"|$))?`;
const ENTRY = new RegExp(String.raw`\[([^[\]]{10,40})\] "(${QUOTED})" (\d{3}|-) (\d+|-)(?!\S)${COMBINED}`);
/** An extra field, and any label such as `rt=`. nginx lists the times of several upstream servers as `1, 2 : 3`. */
const FIELD = new RegExp(String.raw`(?:([\w.-]+)=)?(?:"(${QUOTED})"|\[([^\]]*)\]|(\S+(?:(?:(?<=,) | : )\S+)*))`, "g");
/** The time of an entry, which also shows one that is damaged. */
const STAMP = /:\d\d:\d\d[^[\]]{0,20}\] "/;
/** Titles may stand in so many lines above the first entry. */
const TITLE_LINES = 10;

type Labels = NonNullable<Layout["extras"]>;

interface Entry {
  readonly cells: string[];
  /** The labels of the extra fields, which are the last cells. */
  readonly labels: Labels;
}

/** Undefined if `sample` is not the start of an access log. */
export function accessLogLayout(sample: string): Layout | undefined {
  const lines = sample.split(/\r\n?|\n/);
  // A table may quote whole entries in one of its columns, and then has no bare address at the start of a line.
  const first = lines.slice(0, TITLE_LINES).findIndex((line) => /^\s*[^\s"]+ [^"]+ \[/.test(line) && entryOf(line));
  if (first < 0 || (first > 0 && /^\S+[,;|\t]\S/.test(lines[first]))) return undefined;
  const extras = lines.map((line) => entryOf(line)?.labels ?? []).reduce((a, b) => (b.length > a.length ? b : a));
  const header = [...COLUMNS, ...extras.map((_, index) => `column${index + 1}`)];
  return { delimiter: " ", header, firstLine: lines.findIndex((line) => STAMP.test(line)) + 1, time: "time", extras };
}

export class AccessLogSplitter implements Splitter {
  line = 1;
  private rest = "";
  private readonly firstLine: number;
  private readonly extras: Labels;
  private readonly onRecord: OnRecord;

  constructor({ firstLine, extras = [] }: Layout, onRecord: OnRecord) {
    this.extras = extras;
    this.firstLine = firstLine;
    this.onRecord = onRecord;
  }

  push(piece: string): void {
    const text = this.rest + piece;
    // A return at the very end may be half of a line end.
    const lines = text.split(text.includes("\r") ? /\r?\n|\r(?!$)/ : "\n");
    this.rest = lines.pop() as string;
    for (const line of lines) {
      const entry = entryOf(line);
      if (entry && holdsTwoEntries(line)) throw new Fault("this line holds two entries", "Give each its own line.");
      if (entry) this.onRecord(arranged(entry, this.extras), this.line);
      else if (this.line >= this.firstLine && !/^\s*(#|```|$)/.test(line)) throw notAnEntry(line);
      this.line++;
    }
    if (this.rest.length > LONGEST_RECORD) throw notAnEntry(this.rest);
  }

  end(): void {
    this.push("\n");
  }
}

function notAnEntry(line: string): Fault {
  return new Fault(
    `${quote(line)} is not an entry of an access log, as other lines are`,
    "Correct or remove the line.",
  );
}

/** That happens where files are joined, and the first lacks its last line end. */
function holdsTwoEntries(line: string): boolean {
  const second = line.indexOf('] "', line.indexOf('] "') + 1);
  return second >= 0 && line.split(STAMP).length > 2;
}

function entryOf(line: string): Entry | undefined {
  const entry = ENTRY.exec(line);
  if (!entry) return undefined;
  const { 0: matched, 1: time, 2: request, 3: status, 4: bytes } = entry;
  // What a client sent may be no request at all, such as "-", and then has no method.
  const space = request.indexOf(" ");
  const protocol = request.indexOf(" HTTP/", space + 1);
  const path = request.slice(space + 1, protocol < 0 ? undefined : protocol);
  const cells = [time, space < 0 ? "" : request.slice(0, space), path, status, bytes === "-" ? "0" : bytes];
  FIELD.lastIndex = entry.index + matched.length;
  const labels: (string | undefined)[] = [];
  for (let field = FIELD.exec(line); field; field = FIELD.exec(line)) {
    labels.push(field[1]);
    cells.push(field[2] ?? field[3] ?? field[4]);
  }
  return { cells, labels };
}

/**
 * A field with a label keeps its column when others are missing or in another order. If those without one differ in
 * number, nothing shows which is which, and the cells stay as they come.
 */
function arranged({ cells, labels }: Entry, extras: Labels): string[] {
  if (labels.length === extras.length && labels.every((label, index) => label === extras[index])) return cells;
  const unlabelled = (all: Labels): number => all.filter((label) => label === undefined).length;
  if (unlabelled(labels) !== unlabelled(extras)) return cells;
  const [left, values] = [[...labels], cells.splice(COLUMNS.length)];
  for (const label of extras) {
    const index = left.indexOf(label);
    if (index >= 0) left.splice(index, 1);
    cells.push(index < 0 ? "" : values.splice(index, 1)[0]);
  }
  return cells;
}
