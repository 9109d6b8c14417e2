/** Turns a table with a row for each interval and kind of customer into one with a row for each interval. */
import { quote, ScenarioError } from "../scenario/error.js";
import type { VariantTable } from "../scenario/forecast/table.js";
import { plainSpelling, suggestion } from "../scenario/suggest.js";

interface Intervals {
  /** The columns of the times. */
  readonly columns: readonly number[];
  /** For each row, its time as text. */
  readonly names: readonly string[];
}

/**
 * With the kinds Sales and Support under `heading`, a column Calls becomes Sales Calls and Support Calls. One that is
 * the same for all kinds also stays as it is.
 */
export function splitTable(
  { header, rows, lines, unclear }: VariantTable,
  heading: string,
  intervals: Intervals | undefined,
  file: string,
): VariantTable {
  const refuse = (cause: string, remedy: string, row?: number): ScenarioError =>
    new ScenarioError([
      { file, line: row === undefined ? undefined : lines[row], key: "schedule.splitBy", cause, remedy },
    ]);
  const by = header.findIndex((other) => plainSpelling(other) === plainSpelling(heading));
  if (by < 0) throw refuse(`there is no column ${quote(heading)}`, suggestion(heading, header));
  if (!intervals) throw refuse("no column has the times of the rows", "Add one, with times such as 08:30.");
  if (intervals.columns.includes(by))
    throw refuse(`the column ${quote(heading)} has the times`, "Name the column that has the kinds of customer.");

  const groups = new Map<string, Map<string, number>>();
  for (const [row, { [by]: kind }] of rows.entries()) {
    const name = intervals.names[row];
    const group = groups.get(name) ?? new Map<string, number>();
    if (kind === "") throw refuse(`${header[by]} is blank`, "Fill it in, or remove the row if it is a total.", row);
    if (group.has(kind)) throw refuse(`${quote(name)} has a second row for ${quote(kind)}`, "Keep one of them.", row);
    groups.set(name, group.set(kind, row));
  }
  const kinds = [...new Set(rows.map((cells) => cells[by]))];
  const members = [...groups].map(([name, group]) =>
    kinds.map((kind) => {
      const row = group.get(kind);
      if (row !== undefined) return row;
      const remedy = "Add one, with 0 if nobody arrives, or remove this row if it is a total.";
      throw refuse(`${quote(name)} has no row for ${quote(kind)}`, remedy, [...group.values()][0]);
    }),
  );

  const columns = header.flatMap((title, column) => {
    const whole = { title, column, kind: 0, isCopy: false };
    if (column === by) return [];
    if (intervals.columns.includes(column)) return [whole];
    const isShared = members.every((group) => group.every((row) => rows[row][column] === rows[group[0]][column]));
    const parts = kinds.map((name, kind) => ({ title: `${name} ${title}`, column, kind, isCopy: isShared }));
    return isShared ? [whole, ...parts] : parts;
  });
  return {
    header: columns.map(({ title }) => title),
    rows: members.map((group) => columns.map(({ column, kind }) => rows[group[kind]][column])),
    lines: members.map(([row]) => lines[row]),
    copies: columns.filter(({ isCopy }) => isCopy).map(({ title }) => title),
    unclear: new Map(
      columns.flatMap(({ title, column }) => {
        const problem = unclear?.get(header[column]);
        return problem ? [[title, problem] as const] : [];
      }),
    ),
  };
}
