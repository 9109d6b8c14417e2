/** YAML or JSON text to plain data, remembering the line of each key. */
import { combinedError, Fault, type Problem, ScenarioError } from "../error.js";
import { LIMITS } from "../limits.js";
import type { Document } from "./document.js";
import { readJson } from "./json.js";
import { isMapping, type KeyPath, type Mapping, tooLarge } from "./plain.js";
import { readYaml } from "./yaml.js";

/** Characters. */
const LONG_TEXT = 500_000;

/** Where a key stands or, if it is missing, the nearest key around it. */
export type Locate = (path: KeyPath) => Pick<Problem, "file" | "line">;

export interface ParsedScenario {
  readonly input: Mapping;
  readonly locate: Locate;
}

/** The text can be read all the same, so that its other mistakes can be reported with these. */
export class DuplicateKeys extends ScenarioError {
  readonly parsed: ParsedScenario;

  constructor(problems: readonly Problem[], parsed: ParsedScenario) {
    super(combinedError(problems).problems);
    this.parsed = parsed;
  }
}

export function parseScenario(text: string, { file }: { readonly file?: string } = {}): ParsedScenario {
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
