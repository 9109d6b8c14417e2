/** Finds columns by their names, and summary rows by their labels. */
import { Fault, quote } from "../../scenario/error.js";
import { suggestion } from "../../scenario/suggest.js";
import { type Layout, sameName } from "../table/layout.js";

const TOTAL = /^((grand |sub-?)?totals?|sum):?$/i;
const AVERAGE = /^(average|mean):?$/i;

/** Whether this is a row that a spreadsheet adds below its data. Its number would pass for one more value. */
export function isTotalRow(cells: readonly string[]): boolean {
  return TOTAL.test(cells[0]);
}

/** Such a row may be a summary too, but its word is also a common name for a category. */
export function isAverageRow(cells: readonly string[]): boolean {
  return AVERAGE.test(cells[0]);
}

/** The columns whose cells are joined to a time. On the command line, their names come as one word: date,time. */
export function timeIndicesIn(
  { header, time }: Layout,
  names: readonly string[] | undefined = time === undefined ? undefined : [time],
): number[] {
  if (names === undefined) {
    if (header.length === 1) return [0];
    const remedy = `Name it, in arrivals.time or with --time of slotq fit. ${suggestion("", header)}`;
    throw new Fault("the file has several columns, and the column of times is not named", remedy);
  }
  const parts = names[0].replace(/^\[(.*)\]$/, "$1").split(",");
  const isList = names.length === 1 && indexIn(header, names[0]) < 0;
  return (isList ? parts.map((name) => name.trim()) : names).map((name) => requiredIndexIn(header, name));
}

export function requiredIndexIn(header: readonly string[], name: string): number {
  const index = indexIn(header, name);
  if (index >= 0) return index;
  throw new Fault(`there is no column ${quote(name)}`, suggestion(name, header));
}

/** The index of the column `name`, or -1. An exact match is preferred to one in another spelling. */
export function indexIn(header: readonly string[], name: string): number {
  const isMatch = header.includes(name) ? (other: string) => other === name : (other: string) => sameName(other, name);
  if (header.filter(isMatch).length > 1) throw new Fault(`two columns are named ${quote(name)}`, "Rename one of them.");
  return header.findIndex(isMatch);
}
