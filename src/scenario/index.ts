export { checkScenario } from "./check.js";
export { Design, type DesignOptions } from "./design/design.js";
export { type Problem, ScenarioError } from "./error.js";
export { parseScenario } from "./parse.js";
export { scenarioJsonSchema } from "./schema/scenario.js";
