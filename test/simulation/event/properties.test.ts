import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { replicate } from "../../../src/simulation/index.js";
import { confidenceInterval } from "../../../src/statistics/estimator.js";
import { HeavyTails } from "../../../src/study/heavy-tails.js";
import { Run } from "../../../src/study/run.js";
import { eventScenarios } from "../../generators/event.js";
import { eventPath } from "./path.js";

const count = (fates, wanted) => fates.filter(({ fate }) => fate === wanted).length;

it("accounts for every customer, and keeps Little's law path by path", () => {
  const property = fc.property(eventScenarios(), fc.nat(), (scenario, seed) => {
    const { kernel, recorders, fates, ticks } = eventPath(scenario, { seed });
    const end = 300 * ticks;
    kernel.advance(end);
    const { station } = kernel;
    const gone = ["served", "refused", "collided", "abandoned"].reduce((sum, fate) => sum + count(fates, fate), 0);
    expect(gone + station.present + (station.orbit?.size ?? 0)).toBe(kernel.customers);

    // Those still present have stayed from their admission to the end; their fates tell when that was.
    const { system } = recorders.tallies().quantities;
    const arrived = kernel.customers;
    while (fates.slice(0, arrived).filter(Boolean).length < arrived && station.clock.origin + station.now < 30 * end)
      kernel.advance(station.clock.origin + station.now + end);
    fc.pre(fates.slice(0, arrived).filter(Boolean).length === arrived);
    const stays = fates.reduce((sum, { at, stay }) => sum + Math.max(0, Math.min(at, 300) - (at - stay)), 0);
    expect((system.mean * system.weight) / ticks).toBeCloseTo(stays, 6);
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});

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
