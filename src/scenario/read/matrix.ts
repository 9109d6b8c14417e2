import { closedClass, stateNotReaching } from "../model/chains.js";
import type { MatrixRows } from "../model/model.js";
import { ANY, NON_NEGATIVE, PROBABILITY, summingToOne } from "../range.js";
import type { Entry } from "./entry.js";

export function readSquare(entry: Entry, cell: (entry: Entry, row: number, column: number) => number): MatrixRows {
  const rows = entry.list((row, from) => row.list((item, to) => cell(item, from, to)));
  for (const [index, row] of rows.entries()) checkLength(entry.child(String(index)), row, rows.length, "states");
  return rows;
}

export function readTransitions(entry: Entry): MatrixRows {
  const rows = readSquare(entry, (cell) => cell.number(PROBABILITY));
  return entry.list((row, index) => row.locateFaults(() => summingToOne(rows[index])));
}

/** The diagonal may hold anything, such as a generator's negative sums, and becomes 0. */
export function readRates(entry: Entry): MatrixRows {
  const rows = readSquare(entry.as("rate"), (cell, from, to) => cell.number(from === to ? ANY : NON_NEGATIVE));
  return rows.map((row, from) => row.with(from, 0));
}

export function checkLength(entry: Entry, list: readonly unknown[], length: number, things: string): void {
  if (list.length === length) return;
  entry.fail(
    `has ${list.length} entries for ${length} ${things}`,
    "Give one for each, and write decimals with a point: 0,7 counts as two entries.",
  );
}

/** The recurrent states of a chain. A chain with more than one closed class is refused. */
export function recurrentStates(entry: Entry, matrix: MatrixRows): number[] {
  const { states } = closedClass(matrix, 0);
  const stray = stateNotReaching(matrix, states[0]);
  if (stray === undefined) return states;
  return entry.fail(
    `the chain is reducible: state ${stray} never leads to state ${states[0]}, nor back, so it has no unique stationary distribution`,
    "Connect the states, or study each set of them in a scenario of its own.",
  );
}
