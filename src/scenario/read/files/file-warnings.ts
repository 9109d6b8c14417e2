import type { Problem } from "../../error.js";
import type { Entry } from "../entry.js";

/** Passes on what the reader has to say about the file that `entry` names. */
export function warnOfFile(entry: Entry, warnings: readonly Problem[]): void {
  for (const { file, line, key, cause, remedy } of warnings)
    entry.warn(`${[line ? `${file}:${line}` : file, key, cause].filter(Boolean).join(": ")}. ${remedy}`);
}
