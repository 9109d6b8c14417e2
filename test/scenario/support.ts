import type { CheckOptions } from "../../src/scenario/check.js";
import { checkScenario, type Problem, parseText, ScenarioError } from "../../src/scenario/index.js";
import type { Model, SlottedModel } from "../../src/scenario/model/model.js";

export const SLOTTED = { arrivals: { count: { dist: "poisson", mean: 0.2 } }, server: { time: 2 } };
export const EVENT = { model: "event", arrivals: { process: "poisson", rate: 0.2 }, server: { time: 2 } };
export const CHANNEL = { model: "contention", arrivals: SLOTTED.arrivals, access: { mechanism: "gated" } };

export function readScenario(text: string, options: CheckOptions & { file?: string } = {}): Model {
  const { input, locate } = parseText(text, options);
  return checkScenario(input, { ...options, locate });
}

export function slotted(overrides: Record<string, unknown>): SlottedModel {
  return checkScenario(SLOTTED, { overrides }) as SlottedModel;
}

/** The mistakes that `read` reports; it must report some. */
export function problemsOf(read: () => unknown): readonly Problem[] {
  try {
    read();
  } catch (error) {
    if (error instanceof ScenarioError) return error.problems;
    throw error;
  }
  throw new Error("the scenario was accepted");
}
