import { expect, it } from "vitest";
import { solveModel } from "../../src/analytic/index.js";
import { distribution } from "../../src/distributions/index.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import { checkScenario } from "../../src/scenario/index.js";
import { answers, expectExact } from "./exact.js";

const poisson = (mean: number) => ({ count: { dist: "poisson", mean } });

it("counts the listing of a wide law", () => {
  expect(() => distribution({ dist: "poisson", mean: 1e6 }).pmf(1e-20, new WorkLimit(1e7))).toThrow("work limit");
  expect(() => distribution({ dist: "poisson", mean: 1e8 }).pmf(1e-20)).toThrow("too many values");
});

it("refuses a million arrivals a slot before it makes a sparse matrix for each count", () => {
  const counts = [poisson(5e5).count, 0];
  const transitions = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];
  const model = checkScenario({
    arrivals: { process: "modulated", transitions, counts },
    queue: { capacity: 1e12 },
    server: { time: 1 },
  });
  expect(solveModel(model, new WorkLimit(3e8)).measures.loss.reason).toContain("work limit");
});

it("knows at once that a slotted queue without places stays empty", () => {
  const scenario = { arrivals: poisson(0.5), queue: { capacity: 0 }, server: { time: 2 } };
  expectExact(scenario, { loss: 1, "system.variance": 0, utilisation: 0, "answeredWithin(5)": 0 });
  for (const { reason } of answers(scenario, ["wait.mean", "busyPeriod.mean"]))
    expect(reason).toContain("nobody is ever served");
});
