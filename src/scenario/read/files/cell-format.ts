/** Reads the keys that say how to read the cells of a file. */

import { gather, quote } from "../../error.js";
import { UNITS } from "../../expression/units.js";
import { type CellFormat, DATE_ORDERS, DECIMAL_MARKS } from "../../model/trace.js";
import { DURATION_FORMATS, unitInHeading } from "../../text/duration.js";
import { TimeZone } from "../../text/zones.js";
import type { Entry } from "../entry.js";

/** `Intl` takes BST for Bangladesh, and EST for a zone without summer time. */
const ABBREVIATION = /^(?!UTC|GMT|[CEW]ET$)[A-Z]{3}$/i;
/** Looking up a zone takes far longer than checking the rest of a point. */
const zones = new Map<string, TimeZone>();

/** `section` holds the keys. */
export function readCellFormat(section: Entry): CellFormat {
  return gather({
    prefix: () => `${section.path.join(".")}.`,
    dateOrder: () => section.child("dateOrder").optional((order) => order.choice(DATE_ORDERS)),
    timeZone: () => section.child("timeZone").optional((zone) => readTimeZone(zone).name),
    durationFormat: () => section.child("durationFormat").optional((format) => format.choice(DURATION_FORMATS)),
    decimal: () => section.child("decimal").optional((mark) => mark.choice(DECIMAL_MARKS)),
  });
}

/** For a column of plain numbers that are taken as times, such as latency_ms. */
export function warnOfUnitInHeading(entry: Entry, heading: string, remedy: (unit: string) => string): void {
  const unit = unitInHeading(heading);
  if (unit === undefined || UNITS.get(unit) === entry.reading.scope.nanoseconds) return;
  entry.warn(
    `the numbers in ${quote(heading)} are taken in the scenario's unit. If they are in ${unit}, ${remedy(unit)}.`,
  );
}

export function readTimeZone(entry: Entry): TimeZone {
  const name = entry.text().trim();
  const zone = zones.get(name) ?? (ABBREVIATION.test(name) ? undefined : zoneNamed(name));
  if (!zone)
    entry.fail(`${quote(name)} does not name the time zone of a place`, "Write, for example, America/New_York.");
  zones.set(name, zone);
  return zone;
}

function zoneNamed(name: string): TimeZone | undefined {
  try {
    return new TimeZone(name);
  } catch {
    return undefined;
  }
}
