export { checkScenario } from "./check.js";
export { Design, type DesignOptions } from "./design/design.js";
export { type Problem, ScenarioError } from "./error.js";
export { scenarioJsonSchema } from "./schema/scenario.js";
export { parseText } from "./text/parse.js";
