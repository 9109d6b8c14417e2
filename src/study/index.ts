export { Interrupted, Unstable } from "./errors.js";
export type { StudyOptions } from "./options.js";
export { simulateAndTest, simulateStudy } from "./simulate.js";
export { solveStudy } from "./solve.js";
