import { Fault, quote } from "../error.js";
import { plainSpelling, suggestion } from "../suggest.js";

/**
 * Gives the index of the class that a cell of a trace names, and throws a `Fault` if it names none. Letter case, spaces
 * and hyphens count only where two classes differ in nothing else.
 */
export function classIndexer(names: readonly string[]): (cell: string) => number {
  const known = new Map(names.map((name, index) => [name, index]));
  const find = (cell: string): number => {
    if (cell === "") throw new Fault("the class is missing", "Fill it in, or remove the row.");
    const matches = names.filter((name) => plainSpelling(name.normalize()) === plainSpelling(cell.normalize()));
    // A sign is no hyphen: -1 is not the class 1.
    if (matches.length !== 1 || cell.startsWith("-")) {
      const remedy = `${suggestion(cell, names)} Or add it to arrivals.classes.`;
      throw new Fault(`${quote(cell)} is not one of the classes`, remedy);
    }
    const index = names.indexOf(matches[0]);
    known.set(cell, index);
    return index;
  };
  return (cell) => known.get(cell) ?? find(cell);
}
