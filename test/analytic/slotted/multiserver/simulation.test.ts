import fc from "fast-check";
import { it } from "vitest";
import { simulateStudy } from "../../../../src/study/index.js";
import { inlineRunner } from "../../../../src/workers/inline.js";
import { expectConsistent } from "../../exact.js";
import { serverScenarios, sessionScenarios, slotted } from "./families.js";

it.each([
  ["servers", serverScenarios, ["P(wait>1)", "P(serving=1)"]],
  ["sessions", sessionScenarios, ["P(wait>1)", "P(sessionDelay>8)", "P(activeSessions=1)"]],
])("random scenarios with %s agree with their simulation", async (_, family, measures) => {
  for (const scenario of fc.sample(family, { seed: 2, numRuns: 8 })) {
    const model = slotted({ ...scenario, measures, run: { budget: 4e5 } });
    expectConsistent(await simulateStudy(model, { runner: inlineRunner() }));
  }
});
