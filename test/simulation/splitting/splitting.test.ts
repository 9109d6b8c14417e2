import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { distribution } from "../../../src/distributions/index.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Variates } from "../../../src/simulation/random/variates.js";
import { Checkpoints } from "../../../src/simulation/splitting/checkpoints.js";
import { EventTrajectory } from "../../../src/simulation/splitting/event-trajectory.js";
import { split } from "../../../src/simulation/splitting/index.js";
import { relativeValues } from "../../../src/simulation/splitting/relative-values.js";
import { ResidualDistribution } from "../../../src/simulation/splitting/residual.js";
import { SlottedTrajectory } from "../../../src/simulation/splitting/slotted-trajectory.js";
import { splitEstimator } from "../../../src/study/rare/estimator.js";
import { eventScenarios } from "../../generators/event.js";
import { slottedScenarios } from "../../generators/slotted.js";
import { discrepancy } from "./compare.js";

const streams = () => new Streams({ seed: 1, stage: "test", index: 0 });
const scenarios = fc.oneof(slottedScenarios(), eventScenarios());

/** Everything that can be reached from a trajectory, as a list. */
function contents(value, skipped: Set<unknown>): unknown[] {
  if (typeof value !== "object" || value === null) return [value];
  if (value instanceof Variates || skipped.has(value)) return [];
  skipped.add(value);
  return Object.values(value).flatMap((field) => contents(field, skipped));
}

describe("a checkpoint", () => {
  it("restores all that a trajectory has changed, whatever its features", () => {
    const restores = fc.property(scenarios, (scenario) => {
      const model = checkScenario(scenario);
      const plan = { target: { name: "delay", limit: 3 }, timePerCustomer: 1, warmup: 30 } as const;
      const trajectory = new (model.kind === "slotted" ? SlottedTrajectory : EventTrajectory)(model, streams(), plan);
      const checkpoints = new Checkpoints(trajectory, [trajectory.shared, ...trajectory.shared]);
      const walk = () => {
        for (let step = 0; step < 200; step++) trajectory.step();
      };
      const state = () => contents(trajectory, new Set([trajectory.shared, ...trajectory.shared]));
      walk();
      const before = state();
      const checkpoint = checkpoints.save();
      trajectory.redraw();
      walk();
      expect(state()).not.toEqual(before);
      checkpoints.restore(checkpoint);
      checkpoints.checkLinks();
      expect(state()).toEqual(before);
    });
    fc.assert(restores, { seed: 1, numRuns: 50 });
  });
});

describe("splitting", () => {
  it("finds what the unsplit kernels find, whatever the features", () => {
    const names = fc.constantFrom("system", "queue", "wait", "delay", "loss");
    const agrees = fc.property(scenarios, names, (scenario, name) => {
      const errors = discrepancy(scenario, name, 3000);
      fc.pre(errors !== undefined);
      expect(Math.abs(errors)).toBeLessThan(5);
    });
    fc.assert(agrees, { seed: 1, numRuns: 16, endOnFailure: true });
  });

  it.each([
    ["even", [1, 2, 3, 4, 5, 6, 7, 8]],
    ["jumping", [1, 1, 1, 4, 4, 4, 4, 7, 7]],
  ])("is unbiased with %s thresholds", (_, thresholds) => {
    const scenario = { model: "event", arrivals: { process: "poisson", rate: 0.5 } };
    const model = checkScenario({ ...scenario, server: { time: { dist: "exponential", mean: 1 } } });
    const tallies = Array.from({ length: 16 }, (_, index) => {
      const replication = { seed: 1, stage: "test", index, warmup: 100, effort: 1.6e5 };
      return split(
        model,
        { name: "system", limit: 9.5 },
        { thresholds: [thresholds], timePerCustomer: 1 },
        replication,
      );
    });
    expect(Math.abs(splitEstimator(tallies).value / 0.5 ** 10 - 1)).toBeLessThan(0.15);
  });
});

describe("the residual distribution", () => {
  it.each([
    [{ dist: "geometric", mean: 2, shift: 3 }, 1, 2],
    [{ dist: "geometric", mean: 2, shift: 3 }, 7, 2],
    [{ dist: "exponential", mean: 2, shift: 1 }, 4, 1],
    [{ dist: "poisson", mean: 3 }, 3, 1],
    [{ dist: "poisson", mean: 3 }, 15, 1],
    [{ dist: "lognormal", mean: 1, cv: 1 }, 100, 10],
  ])("follows %o beyond %d", (spec, value, further) => {
    const residual = new ResidualDistribution(spec, streams(), "law");
    const draws = Array.from({ length: 4000 }, () => residual.beyond(value));
    const law = distribution(spec);
    expect(Math.min(...draws)).toBeGreaterThan(value);
    const share = draws.filter((draw) => draw > value + further).length / draws.length;
    expect(Math.abs(share - law.tail(value + further) / law.tail(value))).toBeLessThan(0.03);
  });
});

it("gives the relative value of a burst as its rate over the sum of the switching rates", () => {
  const [off, on] = relativeValues(
    [
      [0.99, 0.01],
      [0.1, 0.9],
    ],
    [0, 2],
  );
  expect(on - off).toBeCloseTo(2 / 0.11, 6);
});
