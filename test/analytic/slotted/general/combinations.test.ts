import { expect, test } from "vitest";
import { simulateStudy } from "../../../../src/study/index.js";
import { drawScenario } from "../../../../src/study/validation/sample.js";
import { limitedRunner } from "../../../study/support.js";
import { withAllMeasures } from "./measures.js";

const DRAWS_A_PROCESS = 3;
const runner = limitedRunner(1e8);

const all = Array.from({ length: 200 }, (_, seed) => ({ seed, ...drawScenario(seed, true) }));
const sample = [...new Set(all.map(({ features }) => features[0]))].flatMap((process) =>
  all.filter(({ features }) => features[0] === process).slice(0, DRAWS_A_PROCESS),
);

test("the sample has every feature", () => {
  expect(new Set(sample.flatMap(({ features }) => features))).toEqual(new Set(all.flatMap(({ features }) => features)));
});

test.each(sample)("simulation and solution agree on $features", async ({ scenario, seed }) => {
  const { measures } = await simulateStudy(withAllMeasures(scenario, { seed, budget: 1e5 }), {
    runner,
  });
  expect(Object.keys(measures).filter((name) => measures[name].verdict === "disagrees")).toEqual([]);

  // Little's law: contents and delays are tallied apart, and differ only by the ends of the runs.
  const [system, throughput, delay] = ["system.mean", "throughput", "delay.mean"].map(
    (name) => measures[name].simulation?.estimate ?? Number.NaN,
  );
  expect(Math.abs((throughput * delay) / system - 1)).toBeLessThan(0.05);
});
