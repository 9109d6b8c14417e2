import { type CheckOptions, checkScenario } from "./check.js";
import type { Model } from "./model.js";
import { parseScenario } from "./parse.js";

export { CATALOGUE, type CatalogueEntry, catalogueOf } from "./catalogue.js";
export { type CheckOptions, checkScenario } from "./check.js";
export { Design, type DesignOptions } from "./design/design.js";
export { type Problem, ScenarioError } from "./error.js";
export { parseTarget, type Target } from "./expression.js";
export type { Overrides } from "./overrides.js";
export { type Locate, type ParsedScenario, parseScenario } from "./parse.js";
export { scenarioJsonSchema } from "./schema/scenario.js";
export { decodeText } from "./text/encoding.js";

export interface ReadOptions extends Omit<CheckOptions, "locate"> {
  /** The name that messages give the text. */
  readonly file?: string;
}

/** YAML or JSON text to a checked `Model`. Throws a `ScenarioError` with every mistake found. */
export function readScenario(text: string, options: ReadOptions = {}): Model {
  const { input, locate } = parseScenario(text, options);
  return checkScenario(input, { ...options, locate });
}
