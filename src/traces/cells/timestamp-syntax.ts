/** The spellings of a timestamp. */
import { MONTHS } from "./dates.js";

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?`;
const TH = "(?:st|nd|rd|th)?";
const DATE = [
  String.raw`\d{1,4}${TH}[-/. ]{1,2}\w{1,9}[-/., ]{1,2}\d{1,4}`,
  String.raw`(?:${MONTHS.join("|")})[a-z]{0,6}\.?[-/ ] ?\d\d?${TH}(?:,?[-/ ]\d{4})?`,
  String.raw`\d{8}|\d{4}-?\d{3}|\d{4}W\d{3}`,
].join("|");
/** Apache puts a colon before the clock. The seconds must then follow, or 25/03 14:00:16 would be a day of 2014. */
const BETWEEN = String.raw`[T_-]|:(?=\d+:\d+:)|,?\s+(?:(?:at|@|-)\s)?`;

/** Each has the groups date, hours, minutes, seconds, fraction and ending. No cell has two meanings among them. */
const FORMS = [
  String.raw`(?:(${DATE})(?:${BETWEEN}|$)|T)?(?:(\d\d?):(\d\d)(?::(\d\d)(?:(?:[.,]|:(?=\d{3}))(\d+))?)?(\D.*)?)?`,
  // The basic format of ISO 8601, with or without its T.
  String.raw`(${DATE})(?:[T_ -]|(?<=^\d{8}))(\d\d|(?<= )\d$)(?:(\d\d)(?:(\d\d)(?:[.,]?(\d+))?)?)?([^\d.,:].*)?`,
  // Oracle and the names of files have no colons.
  String.raw`(${DATE})[T_ -](\d\d?)[.-](\d\d)[.-](\d\d)(?:[.,](\d+))?(\D.*)?`,
].map((form) => new RegExp(String.raw`^\[?${WEEKDAY}${form}$`, "i"));

const HALF = String.raw`(?:(?<half>[ap])\.?\s?m\b\.?)?`;
const OFFSET = String.raw`(?:(?:UTC|GMT)?(?<offset>[-+−]\d\d?(?::?\d\d)?))?`;
const NAME = String.raw`(?<name>[a-z]{1,5}(?![a-z/])|[-+]\d{2,4})?`;
const PLACE = String.raw`(?:\[?!?(?<place>[a-z]+/[\w/+-]+|(?<=[[!])[a-z]+))?`;
/** JavaScript ends with the zone's long name in brackets, and Go with a reading of its monotonic clock. */
const REMARK = String.raw`(?:\([^)]*\)|m=\S+)?`;
const ENDING = new RegExp(
  [
    "^",
    HALF,
    String.raw`(?<early>\d{4})?`,
    OFFSET,
    NAME,
    String.raw`(?<late>\d{4})?`,
    PLACE,
    REMARK,
    String.raw`\]?$`,
  ].join(String.raw`\s?`),
  "i",
);

/** What follows the clock. */
export interface Ending {
  /** The first letter of AM or PM. */
  readonly half?: string;
  /** As in Mon Mar 10 09:01:15 2025. */
  readonly year?: string;
  readonly offset?: string;
  /** Such as CET. */
  readonly name?: string;
  /** Such as Europe/Berlin. */
  readonly place?: string;
}

/** Splits the timestamps of one column. The form and the ending of the latest are tried first, which saves most work. */
export class TimestampSyntax {
  /** The ending of the latest timestamp. */
  ending: Ending = {};
  private endingText: string | undefined;
  private form = FORMS[0];

  /** The groups of `FORMS`, or undefined if `cell` is not a timestamp. */
  split(cell: string): (string | undefined)[] | undefined {
    const match = this.splitAs(this.form, cell);
    if (match) return match;
    for (this.form of FORMS) {
      const other = this.splitAs(this.form, cell);
      if (other) return other;
    }
    return undefined;
  }

  private splitAs(form: RegExp, cell: string): RegExpExecArray | undefined {
    const match = form.exec(cell);
    if (!match || (match[1] === undefined && match[2] === undefined)) return undefined;
    if (match[6] === this.endingText) return match;
    const groups = ENDING.exec(match[6] ?? "")?.groups;
    if (!groups) return undefined;
    this.ending = { ...groups, year: groups.early ?? groups.late };
    this.endingText = match[6];
    return match;
  }
}

/** Whether `cell` has the three numbers of a date or of a clock, and is spelt as a timestamp. */
export function isTimestamp(cell: string): boolean {
  return /\d\D+\d+\D+\d/.test(cell) && new TimestampSyntax().split(cell) !== undefined;
}

/** Which part of a timestamp `cell` is, if it is only one. A spreadsheet may add midnight to a date. */
export function partOfTimestamp(cell: string): "date" | "clock" | undefined {
  const syntax = new TimestampSyntax();
  const [, date, hours] = syntax.split(withoutMidnight(cell)) ?? [];
  if (date === undefined) return hours === undefined || syntax.ending.year ? undefined : "clock";
  return hours === undefined && /\d\D+\d|^(?:19|20)\d{6}$/.test(date) ? "date" : undefined;
}

export function withoutMidnight(date: string): string {
  return date.length > 10 ? date.replace(/[T ](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? AM)$/, "") : date;
}
