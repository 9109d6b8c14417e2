/** Turns the rows of a forecast, or of any table of settings, into values by key. */
import { Fault, quote, ScenarioError } from "../error.js";
import { denoise } from "../expression/formula.js";
import { parseExpression } from "../expression/parser.js";
import { referencesIn } from "../expression/references.js";
import { UNITS } from "../expression/units.js";
import { valueIn } from "../overrides.js";
import { isEndlessWord } from "../range.js";
import type { Entry } from "../read/entry.js";
import { DURATION_FORMATS, type DurationOptions, durationIn, unitInHeading } from "../text/duration.js";
import { type Mapping, safeKey } from "../text/plain.js";
import { listed } from "../text/wording.js";
import { keysOfColumns, type Settable } from "./headings.js";
import { LABEL, TIME_OR_DATE, type VariantTable } from "./table.js";

const NUMBER = /^-?\d{1,15}(\.\d+)?$/;
/** Keys whose values may look like durations, but are text or clock times. */
const TEXTS = /^(title|description)$|\.(start|from|to|file|sheet|column)$/;
const TOTAL = /^((grand|daily|day) )?(totals?|sum)\b/i;
const AVERAGE = /^(average|avg|mean)\b/i;
/** What a spreadsheet shows where there is no value, such as the handling time of no calls. */
const NO_VALUE = /^(#[A-Z/0]+[!?]?|-+)$/;
/** A total may have been taken before its terms were rounded. */
const TOTAL_TOLERANCE = 0.02;
/** A longer unit in a heading, as in "Calls (hour)", is as likely to mean per hour. */
const SHORT_UNITS = ["ns", "us", "ms", "s", "min"];
export const PERCENT_AT_END = /\s*(%|\(%\))$/;
const MOST_ROWS_NAMED = 10;

/** A mapping for each row, with its name under `LABEL` and no key for a blank cell. `section` names the `file`. */
export function rowsIn(table: VariantTable, file: string, section: Entry, settable: Settable): Mapping[] {
  const { header, rows, lines } = table;
  if (rows.length === 0)
    throw new ScenarioError([
      { file, cause: "there is no row below the header", remedy: "Give one row for each variant or interval." },
    ]);
  const keys = keysOfColumns(table, file, section, settable);
  const labels = rows.map((cells) => cells.filter((cell, index) => keys[index] === LABEL && cell !== "").join(" "));
  const used = header.flatMap((heading, index) => {
    const key = keys[index];
    return key === undefined || key === LABEL ? [] : [{ heading, key, cells: rows.map((cells) => cells[index]) }];
  });
  for (const { heading } of used) {
    const problem = table.unclear?.get(heading);
    const remedy = `Set ${section.path[0]}.decimal to comma or point: the mark that begins the decimals.`;
    if (problem) throw new ScenarioError([{ ...problem, file, key: heading, remedy }]);
  }
  const names = [...settable.names, ...used.map(({ key }) => key)];

  const last = rows.length - 1;
  const isCalledTotal = (cells: readonly string[]): boolean =>
    cells.some((cell, index) => (keys[index] ?? LABEL) === LABEL && TOTAL.test(cell));
  const isOdd = last > 1 && labels.every((label, row) => TIME_OR_DATE.test(label) === row < last);
  const isTotal = (isCalledTotal(rows[last]) || isOdd) && used.some(({ cells }) => endsInSum(cells));
  const count = isTotal ? last : rows.length;
  const about = (row: number): string => `${file}:${lines[row]}: the row ${quote(labels[row])}`;
  if (isTotal) section.warn(`${about(last)} is the sum of the others, and is left out.`);
  const kept = rows
    .slice(0, count)
    .findIndex((cells, row) => isCalledTotal(cells) || (AVERAGE.test(labels[row]) && TIME_OR_DATE.test(labels[0])));
  if (kept >= 0)
    section.warn(
      `${about(kept)} is kept, since it is not a last row that sums the others. Remove it if it is a summary.`,
    );

  const unitOf = (heading: string): string | undefined =>
    settable.spelling(heading) === undefined ? unitInHeading(heading) : undefined;
  const inPercent = new Set<string>();
  for (const { heading, key, cells } of used) {
    // A workbook holds a cell that shows 30% as 0.3, so the heading alone does not decide.
    const plain = PERCENT_AT_END.test(heading) ? cells.slice(0, count).filter((cell) => NUMBER.test(cell)) : [];
    const largest = plain.reduce((most, cell) => Math.max(most, Number(cell)), 0);
    if (largest > 1) inPercent.add(heading);
    if (largest > 0)
      section.warn(
        `${file}: ${heading}: ${largest} is taken as ${largest > 1 ? largest : denoise(100 * largest)}%, and the other numbers likewise. Write % in the cells to settle it.`,
      );
    const unit = unitOf(heading);
    if (unit !== undefined && !SHORT_UNITS.includes(unit) && NUMBER.test(cells[0]))
      section.warn(
        `${file}: ${heading}: the numbers are taken without the unit in the heading. If they are times, write them as in ${cells[0]}${unit}.`,
      );
    const warn = (applies: (cell: string) => boolean, cause: (cell: string) => string, ending: string): void => {
      const found = cells.slice(0, count).flatMap((cell, row) => (applies(cell) ? [row] : []));
      if (found.length === 0) return;
      const named = found.map((row) => labels[row] || String(row + 1));
      const where = `${found.length > 1 ? "rows" : "row"} ${listed(named, MOST_ROWS_NAMED)}`;
      section.warn(`${file}:${lines[found[0]]}: ${heading}: ${cause(cells[found[0]])} in the ${where}${ending}`);
    };
    warn(
      (cell) => cell === "",
      () => "the cell is blank",
      `, so the scenario's own ${key} applies. Fill it in; write 0 for none.`,
    );
    if (settable.names.includes(key))
      warn(
        (cell) => !isQuantity(cell, names),
        (cell) => `${quote(cell)} is not a number`,
        ". Correct it.",
      );
    if (settable.names.includes(key) && TIME_OR_DATE.test(labels[0]))
      warn(
        (cell) => Number(cell) < 0,
        (cell) => `${quote(cell)} is negative`,
        ". Correct it, unless that is meant.",
      );
  }

  const durations = durationOptions(section);
  return rows.slice(0, count).map((cells, row) => {
    const entries = keys.flatMap((key, index): [string, unknown][] => {
      if (key === undefined || cells[index] === "") return [];
      if (key === LABEL) return [[key, labels[row]]];
      try {
        const unit = inPercent.has(header[index])
          ? "%"
          : (SHORT_UNITS.find((short) => short === unitOf(header[index])) ?? "");
        if (settable.names.includes(key) && NO_VALUE.test(cells[index])) return [[safeKey(key), cells[index]]];
        return [[safeKey(key), cellValue(cells[index], key, unit, durations, names)]];
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        throw new ScenarioError([
          { file, line: lines[row], key: header[index], cause: error.message, remedy: error.remedy },
        ]);
      }
    });
    return Object.fromEntries(entries);
  });
}

function durationOptions(section: Entry): DurationOptions {
  const key = `${section.path[0]}.durationFormat`;
  return { key, format: section.child("durationFormat").optional((format) => format.choice(DURATION_FORMATS)) };
}

function endsInSum(cells: readonly string[]): boolean {
  const total = Number(cells[cells.length - 1]);
  const sum = cells.slice(0, -1).reduce((partial, cell) => partial + Number(cell), 0);
  return total > 0 && Math.abs(sum - total) <= TOTAL_TOLERANCE * total;
}

function cellValue(
  cell: string,
  key: string,
  unit: string,
  durations: DurationOptions,
  names: readonly string[],
): unknown {
  if (unit !== "" && Number.isFinite(Number(cell))) return Number(cell) + unit;
  if (NUMBER.test(cell)) return Number(cell);
  const length = TEXTS.test(key) || isExpression(cell, names) ? undefined : durationIn(cell, durations);
  return length === undefined ? valueIn(cell, key) : `${length / 1e9}s`;
}

function isQuantity(cell: string, names: readonly string[]): boolean {
  if (cell === "" || NUMBER.test(cell) || isEndlessWord(cell) || /^(null|~)$|^["']/.test(cell)) return true;
  return cell.includes(":") || isExpression(cell, names) || durationIn(cell, { key: "" }) !== undefined;
}

/** Whether `cell` is an expression in units and the parameters `names`. */
export function isExpression(cell: string, names: readonly string[]): boolean {
  try {
    return referencesIn(parseExpression(cell)).every(
      ({ name }) => UNITS.has(name) || name === "pi" || names.includes(name),
    );
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}
