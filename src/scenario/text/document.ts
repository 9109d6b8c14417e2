import type { Problem } from "../error.js";
import type { KeyPath } from "./plain.js";

/** A parsed YAML or JSON text. */
export interface Document {
  readonly value: unknown;
  /** The keys that are given twice. `value` holds the later of the two. */
  readonly duplicates: readonly Problem[];
  /** The line of a key or, if it is missing, of the nearest key that encloses it. */
  lineOf(path: KeyPath): number | undefined;
}

export function duplicateKey(path: KeyPath, line: number, firstLine: number): Problem {
  const cause = `duplicate key: it is already given on line ${firstLine}`;
  return { line, key: path.join("."), cause, remedy: "Keep one of the two." };
}
