/** Parses YAML or JSON text to plain data, and remembers the line of each key. */
import { combinedError, Fault, type Problem, ScenarioError } from "../error.js";
import { LIMITS } from "../limits.js";
import type { Document } from "./document.js";
import { readJson } from "./json.js";
import { isMapping, type KeyPath, type Mapping, tooLarge } from "./plain.js";
import { readYaml } from "./yaml.js";

/** A text of more characters than this is first tried as strict JSON. */
const LONG_TEXT = 50_000;

/** The file and line of a key or, if it is missing, of the nearest key that encloses it. */
export type Locate = (path: KeyPath) => Pick<Problem, "file" | "line">;

export interface ParsedScenario {
  readonly input: Mapping;
  readonly locate: Locate;
}

/** The error for keys that are given twice. It carries the parsed text, so that other mistakes can be reported too. */
export class DuplicateKeys extends ScenarioError {
  readonly parsed: ParsedScenario;

  constructor(problems: readonly Problem[], parsed: ParsedScenario) {
    super(combinedError(problems).problems);
    this.parsed = parsed;
  }
}

export function parseText(text: string, { file }: { readonly file?: string } = {}): ParsedScenario {
  const { value, duplicates, lineOf } = documentIn(text, file);
  if (!isMapping(value)) {
    const cause = value === null ? "the scenario is empty" : "this is not a scenario: it has no keys";
    throw new ScenarioError([{ file, cause, remedy: "A scenario has keys such as arrivals: and server:." }]);
  }
  const parsed: ParsedScenario = { input: value, locate: (path) => ({ file, line: lineOf(path) }) };
  if (duplicates.length === 0) return parsed;
  throw new DuplicateKeys(
    duplicates.map((problem) => ({ file, ...problem })),
    parsed,
  );
}

/** Any YAML or JSON value. Aliases of one anchor share their data. */
export function parseValue(text: string): unknown {
  const { value, duplicates } = documentIn(text);
  if (duplicates.length > 0) throw combinedError(duplicates);
  return value;
}

function documentIn(text: string, file?: string): Document {
  try {
    if (text.length > LIMITS.size) throw tooLarge();
    if (text.includes("\0")) throw new Fault("this is not a text file", "Save the scenario as YAML or JSON.");
    return (text.length > LONG_TEXT && readJson(text)) || readYaml(text, file);
  } catch (error) {
    throw error instanceof Fault ? new ScenarioError([{ file, cause: error.message, remedy: error.remedy }]) : error;
  }
}
