import { ScenarioError } from "../scenario/error.js";
import type { LineFactory } from "../simulation/index.js";

const REMEDY = "Name an ES module whose default export creates the queue of your discipline.";

/** The user's own queue discipline: the default export of the module at `url`. */
export async function loadDiscipline(url: string): Promise<LineFactory> {
  const refuse = (cause: string): never => {
    throw new ScenarioError([{ key: "discipline", cause, remedy: REMEDY }]);
  };
  const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url).catch((error: Error) =>
    refuse(`${url} does not load: ${error.message}`),
  );
  return typeof module.default === "function"
    ? module.default
    : refuse(`the default export of ${url} is not a function`);
}
