import { ScenarioError } from "../../scenario/error.js";
import type * as Node from "./runner.js";

export const withRedis: typeof Node.withRedis = () => {
  throw new ScenarioError([{ key: "redis", cause: "cannot be reached from a browser", remedy: "Leave it out." }]);
};
