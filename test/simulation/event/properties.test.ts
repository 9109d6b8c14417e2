import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { replicate } from "../../../src/simulation/index.js";
import { confidenceInterval } from "../../../src/statistics/estimator.js";
import { Run } from "../../../src/study/run.js";
import { HeavyTails } from "../../../src/study/tails/heavy-tails.js";
import { eventScenarios } from "../../generators/event.js";

it("lets single Poisson arrivals at a constant rate see time averages", () => {
  const property = fc.property(eventScenarios(), (scenario) => {
    const model = checkScenario({
      ...scenario,
      arrivals: { process: "poisson", rate: 0.5, classes: scenario.arrivals.classes },
      derived: { means: "found.mean - system.mean", empty: "P(found=0) - P(system=0)" },
    });
    const size = { replications: 16, length: 1000, warmup: 200 };
    const tallies = Array.from({ length: 16 }, (_, index) =>
      replicate(model, { seed: 1, stage: "test", index, ...size }),
    );
    const run = new Run(model.measures, new HeavyTails(model, null), size, tallies);
    for (const name of ["means", "empty"]) {
      const { low, high } = confidenceInterval(run.estimator(name), 0.9999);
      expect(low * high).toBeLessThanOrEqual(0);
      expect(high - low).toBeLessThan(0.3);
    }
  });
  fc.assert(property, { seed: 8, numRuns: 25 });
});

it("gives periodic sources gaps between departures that fill the period exactly", () => {
  const model = checkScenario({
    model: "event",
    arrivals: { process: "periodic", sources: 6, period: 7.5 },
    server: { time: 1 },
    measures: ["interdeparture.mean"],
  });
  const { quantities } = replicate(model, { seed: 1, stage: "test", index: 0, warmup: 0, length: 3000 });
  expect(quantities.interdeparture.mean).toBeCloseTo(7.5 / 6, 10);
});
