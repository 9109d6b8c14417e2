/** Dates that are written as numbers: 20240325140016, and a spreadsheet's 45355.993. */

import { DAY } from "../../scenario/text/zones.js";
import { isoMidnight } from "./dates.js";
import { partOfTimestamp, withoutMidnight } from "./timestamp-syntax.js";

const COMPACT = /^((?:19|20)\d{6})(?:(?:[01]\d|2[0-3])(?:[0-5]\d(?:[0-5]\d(?:\.\d+|(?:\d{3}){1,3})?)?)?)?$/;
const DATE_HEADING = /^(?:(?:.*[ _.]|arrival|call|start)?date|datum|day)$/i;

/** A spreadsheet counts days from 30 December 1899. These are its numbers for 1970, 2000 and 2050. */
export const SERIAL_DAYS = { epoch: 25569, from: 36526, to: 54789 };

/** `text` with a year of four digits, if it is a date and perhaps a time without any separator. */
export function compactStamp(text: string): string | undefined {
  const isStamp = (stamp: string): boolean => Number.isFinite(isoMidnight(COMPACT.exec(stamp)?.[1] ?? ""));
  if (isStamp(text)) return text;
  return text.length === 12 && isStamp(`20${text}`) ? `20${text}` : undefined;
}

/** The milliseconds since 1970 of a serial day. A spreadsheet keeps no finer time, and the rest is rounding error. */
export function serialMilliseconds(days: number): number {
  return Math.round((days - SERIAL_DAYS.epoch) * DAY * 1000);
}

/** A cell that is known to be a date, spelt so that a clock can follow. It may be a serial day, or have six digits. */
export function dateText(cell: string): string {
  if (/^\d{6}$/.test(cell)) return cell.replace(/(..)(..)/, "$1-$2-");
  const days = /^\d{5}([.,]0+)?$/.test(cell) ? Number.parseInt(cell, 10) : NaN;
  if (!(days >= SERIAL_DAYS.from && days < SERIAL_DAYS.to)) return withoutMidnight(cell);
  return new Date(serialMilliseconds(days)).toISOString().slice(0, 10);
}

/** Whether `cell` is a date without a time. A number such as 45355 or 240325 is one only if its `heading` says so. */
export function isDateCell(cell: string, heading: string): boolean {
  return partOfTimestamp(DATE_HEADING.test(heading) ? dateText(cell) : cell) === "date";
}

/** A cell that is known to be a time of day, with a spreadsheet's fraction of a day spelt out. */
export function clockText(cell: string): string {
  if (!/^0[.,]\d+$/.test(cell)) return cell;
  const milliseconds = Math.round(Number(cell.replace(",", ".")) * DAY * 1000);
  return new Date(Math.min(milliseconds, DAY * 1000 - 1)).toISOString().slice(11, -1);
}
