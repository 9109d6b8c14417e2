import type { Problem } from "../error.js";
import type { KeyPath } from "./plain.js";

/** What a text holds. */
export interface Document {
  readonly value: unknown;
  /** Of a key that is given twice, `value` has the later. */
  readonly duplicates: readonly Problem[];
  /** Of a key or, if it is missing, of the nearest key around it. */
  lineOf(path: KeyPath): number | undefined;
}

export function duplicateKey(path: KeyPath, line: number, firstLine: number): Problem {
  const cause = `duplicate key: it is already given on line ${firstLine}`;
  return { line, key: path.join("."), cause, remedy: "Keep one of the two." };
}
