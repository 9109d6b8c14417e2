import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { simulateStudy } from "../../../src/study/index.js";
import { inlineRunner } from "../../../src/workers/inline.js";
import { contentionScenarios } from "../../generators/contention.js";

it("never disagrees with the simulation of a random contention scenario", async () => {
  const verdicts: string[] = [];
  for (const scenario of fc.sample(contentionScenarios(), { seed: 1, numRuns: 15, unbiased: true })) {
    const model = checkScenario({ ...scenario, distributions: [], run: { length: 3000, warmup: 300 } });
    const { measures } = await simulateStudy(model, { runner: inlineRunner() });
    const contradicted = Object.keys(measures).filter((name) => measures[name].verdict === "disagrees");
    expect(contradicted, JSON.stringify(scenario)).toEqual([]);
    verdicts.push(...Object.values(measures).map(({ verdict }) => verdict));
  }
  expect(verdicts.filter((verdict) => verdict === "agrees").length).toBeGreaterThan(verdicts.length / 2);
});
