/** Finds the rows of JSON Lines and of JSON lists as their text streams by, and parses one at a time. */
import { Fault, quote } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import { SAFE_DIGITS } from "./number-cells.js";
import { LONGEST_RECORD, type Splitter } from "./records.js";

/** The start of a list, or a line that starts an object below at most a few lines of titles. */
const START =
  /^\s*(?:```\w*\s*)?(?=\[\s*(?:[[\]{"]|-?\d[\d.eE+-]*\s*,))|^(?:.*(?:\r\n|\r(?!\n)|\n)){0,10}?(?=[ \t]*(?:\[\s*)?\{\s*"[^"])/;
const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
/** Numbers that a double would round, such as nanoseconds since 1970, and the words that Python writes for none. */
const UNSAFE = String.raw`-?(?:\d[\d.]{15,}(?:[eE][-+]?\d+)?|NaN|Infinity)`;
const STRING_OR_UNSAFE = new RegExp(`${STRING}|${UNSAFE}`, "g");
const BARE_WORD = /[^\s,\]]*/y;
const NOTE = /(?:#|\/\/|```)[^\r\n]*/y;
const codesOf = (signs: string): number[] => [...signs].map((sign) => sign.charCodeAt(0));
const [NEWLINE, RETURN, QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN, CLOSE] = codesOf('\n\r",\\[]{}');
const [SPACE, POINT, NINE, CAPITAL_N, CAPITAL_I] = codesOf(" .9NI");

export const UNWRAP = "If the rows are a list within it, take that out, as with jq -c '.data[]' for a field data.";

export function isJson(sample: string): boolean {
  return START.test(sample);
}

/** Gives each value at the top of the text, or each item if that value is a list. The first piece must pass `isJson`. */
export class JsonValues implements Splitter {
  line = 1;
  /** The values so far. A whole list may stand on one line, so messages need this too. */
  count = 0;
  private rest = "";
  private started = false;
  private inList = false;
  /** The line ends within the value that `endOf` has last found. */
  private lineEnds = 0;
  /** Whether that value may hold anything that `UNSAFE` matches. */
  private isUnsafe = false;
  /** A value that has not ended is searched again only when the text has this length, to keep the time linear. */
  private awaited = 0;
  private readonly onValue: (value: unknown, line: number) => void;

  constructor(onValue: (value: unknown, line: number) => void) {
    this.onValue = onValue;
  }

  push(piece: string): void {
    const text = this.rest + piece;
    this.rest = text;
    if (text.length < this.awaited) return;
    let at = this.started ? 0 : this.skipTitles(text);
    // The last character is kept back, since it may be half of a line end.
    while (at < text.length - 1) {
      const next = this.step(text, at);
      if (next < 0) break;
      at = next;
    }
    this.rest = text.slice(at);
    this.awaited = 2 * this.rest.length;
    if (this.rest.length > LONGEST_RECORD) throw new Fault("this JSON value is too long for one row", UNWRAP);
  }

  end(): void {
    this.awaited = 0;
    this.push("\n ");
    if (this.inList || this.rest.trim() !== "")
      throw new Fault(
        "the JSON that starts here does not end",
        "Close its brackets, or remove a row that is cut short.",
      );
  }

  private skipTitles(text: string): number {
    const titles = START.exec(text)?.[0] ?? "";
    this.started = true;
    this.line = titles.split(/\r\n?|\n/).length;
    return titles.length;
  }

  /** Reads what starts at `at`, and gives the index after it; -1 if the text ends first. */
  private step(text: string, at: number): number {
    const code = text.charCodeAt(at);
    if (endsLine(text, at, code)) this.line++;
    if (code <= SPACE || code === COMMA) return at + 1;
    if (code === (this.inList ? CLOSE_LIST : OPEN_LIST)) {
      if (code === OPEN_LIST && this.count > 0 && !/^\s*[{\]]|^\s*$/.test(text.slice(at + 1, at + 99)))
        throw new Fault("a second list starts here", "Give each row as an object, or put all rows in one list.");
      this.inList = !this.inList;
      return at + 1;
    }
    const end = this.endOf(text, at, code);
    if (end < 0) return end;
    if (!isNote(text, at, code)) this.emit(text.slice(at, end), code === OPEN);
    this.line += this.lineEnds;
    return end;
  }

  private endOf(text: string, start: number, first: number): number {
    this.lineEnds = 0;
    this.isUnsafe = first !== OPEN && first !== OPEN_LIST && first !== QUOTE;
    if (this.isUnsafe) {
      const word = isNote(text, start, first) ? NOTE : BARE_WORD;
      word.lastIndex = start;
      word.test(text);
      return word.lastIndex === text.length ? -1 : Math.max(word.lastIndex, start + 1);
    }
    let [depth, digits] = [0, 0];
    for (let at = start; at < text.length; at++) {
      let code = text.charCodeAt(at);
      if (code >= POINT && code <= NINE) {
        if (++digits > SAFE_DIGITS) this.isUnsafe = true;
        continue;
      }
      digits = 0;
      if (code === COMMA || code === SPACE) continue;
      if (code === CAPITAL_N || code === CAPITAL_I) this.isUnsafe = true;
      else if (code === QUOTE) {
        for (code = text.charCodeAt(++at); code !== QUOTE; code = text.charCodeAt(++at)) {
          if (code === BACKSLASH) at++;
          // No string holds a line end, so the row is damaged, and the parser will say so.
          else if (code === NEWLINE) return at;
          if (at >= text.length - 1) return -1;
        }
      } else if (code === OPEN || code === OPEN_LIST) {
        if (++depth > LIMITS.deepestNesting) throw new Fault("this JSON is nested too deeply", "Check its brackets.");
      } else if (code === CLOSE || code === CLOSE_LIST) depth--;
      else if (endsLine(text, at, code)) this.lineEnds++;
      if (depth === 0) return at + 1;
    }
    return -1;
  }

  private emit(text: string, isObject: boolean): void {
    this.count++;
    try {
      if (!isObject && !this.inList) throw new Fault(`${quote(text)} does not start a JSON object`, "Remove the line.");
      this.onValue(parsed(text, this.isUnsafe), this.line);
    } catch (error) {
      throw this.inList ? atItem(error, this.count, "the list") : error;
    }
  }
}

/** Adds the place in a list to a `Fault`. Items are counted from 1. */
export function atItem(error: unknown, item: number, list: string): unknown {
  if (!(error instanceof Fault)) return error;
  return new Fault(`${error.message} (item ${item} of ${list})`, error.remedy, error.field);
}

function endsLine(text: string, at: number, code: number): boolean {
  return code === NEWLINE || (code === RETURN && text.charCodeAt(at + 1) !== NEWLINE);
}

function isNote(text: string, at: number, code: number): boolean {
  NOTE.lastIndex = at;
  return code !== OPEN && NOTE.test(text);
}

function parsed(text: string, isUnsafe: boolean): unknown {
  const quoted = (token: string): string => (token[0] === '"' ? token : `"${token}"`);
  try {
    return JSON.parse(isUnsafe ? text.replace(STRING_OR_UNSAFE, quoted) : text);
  } catch {
    throw new Fault(`${quote(text)} is not valid JSON`, "Correct it, or remove the row.");
  }
}
