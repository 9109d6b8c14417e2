/** Dates that are written as numbers: 20240325140016, and a spreadsheet's 45355.993. */
import { isoMidnight } from "./dates.js";
import { DAY } from "./zones.js";

const COMPACT = /^((?:19|20)\d{6})(?:(?:[01]\d|2[0-3])(?:[0-5]\d(?:[0-5]\d(?:\.\d+|(?:\d{3}){1,3})?)?)?)?$/;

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
