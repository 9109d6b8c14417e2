export { checkScenario } from "./check.js";
export { Design, type DesignOptions } from "./design/design.js";
export { type Problem, ScenarioError } from "./error.js";
export { scenarioJsonSchema } from "./schema/scenario.js";
export { parseScenario } from "./text/parse.js";
