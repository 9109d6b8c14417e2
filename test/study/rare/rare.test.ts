import { describe, expect, it } from "vitest";
import { resultTable } from "../../../src/report/table.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { confidenceInterval } from "../../../src/statistics/estimator.js";
import { Interrupted, simulateAndTest, simulateStudy } from "../../../src/study/index.js";
import { splitEstimator } from "../../../src/study/rare/estimator.js";
import { inlineRunner } from "../../../src/workers/inline.js";
import { newestFirstRunner } from "../support.js";

const options = { runner: inlineRunner() };
const exponential = { dist: "exponential", mean: 1 };
const poisson = (rate, extra = {}) => ({
  model: "event",
  arrivals: { process: "poisson", rate },
  server: { time: exponential },
  ...extra,
});
// Geo/Geo/1: the delay is geometric, with P(delay>k) = (4/7)^k.
const geo = {
  arrivals: { count: { dist: "bernoulli", p: 0.125 } },
  server: { time: { dist: "geometric", shift: 1, mean: 2 } },
};
const rare = (scenario, name, run = {}) =>
  checkScenario({ ...scenario, distributions: [], run: { rare: name, precision: 0.1, budget: 1e6, ...run } });

describe("run.rare", () => {
  it("replaces the plain estimate, feeds derived measures and says so", async () => {
    const scenario = { ...geo, derived: { perMillion: "1e6 * P(delay>14)" } };
    const result = await simulateStudy(rare(scenario, "P(delay>14)", { budget: 2e6 }), options);
    const { simulation, verdict } = result.measures["P(delay>14)"];
    expect(Math.abs(simulation.estimate / (4 / 7) ** 14 - 1)).toBeLessThan(0.15);
    expect(verdict).toBe("agrees");
    expect(result.measures.perMillion.simulation.high / simulation.high).toBeCloseTo(1e6, 3);
    expect(result.run.splitting.measure).toBe("P(delay>14)");
    expect(resultTable(result)).toContain("P(delay>14) was estimated by splitting");
  });

  it("stops at the budget with a warning, and gives the same bytes however the jobs are ordered", async () => {
    const model = rare(poisson(0.25, { queue: { capacity: 3 } }), "loss", { precision: 0.02, budget: 6e5 });
    const result = await simulateStudy(model, options);
    expect(
      Math.abs(result.measures.loss.simulation.estimate / ((0.75 * 0.25 ** 4) / (1 - 0.25 ** 5)) - 1),
    ).toBeLessThan(0.3);
    expect(result.run.splitting.steps).toBeLessThan(1.2 * 6e5);
    expect(result.warnings.join()).toContain("Splitting stopped at the budget");
    const runner = newestFirstRunner(5);
    expect(await simulateStudy(model, { runner })).toEqual(result);
    expect(runner.overtaken).toBeGreaterThan(16);
  });

  it("rejects a wrong figure by a second run of splitting", async () => {
    const wrong = 10 * (4 / 7) ** 14;
    const hypothesis = { measure: "P(delay>14)", low: wrong, high: wrong };
    const { rejected } = await simulateAndTest(rare(geo, "P(delay>14)", { budget: 3e5 }), [hypothesis], options);
    expect(rejected).toEqual([hypothesis]);
  });

  it("keeps the plain figure, with a warning, if the event is never reached", async () => {
    const result = await simulateStudy(rare(geo, "P(system>500)", { budget: 1e5 }), options);
    expect(result.measures["P(system>500)"].verdict).not.toBe("agrees");
    expect(result.run.splitting).toBeUndefined();
    expect(result.warnings.join()).toContain("Splitting never reached the event of P(system>500)");
  });

  it("reports progress, and the plain run if it is interrupted", async () => {
    const controller = new AbortController();
    const onProgress = ({ stage, done }) => stage === "splitting" && done === 2 && controller.abort();
    const model = rare(geo, "P(delay>14)", { budget: 2e5 });
    const error = await simulateStudy(model, { ...options, onProgress, signal: controller.signal }).catch((e) => e);
    expect(error).toBeInstanceOf(Interrupted);
    expect(error.result.measures["delay.mean"].simulation.estimate).toBeCloseTo(7 / 3, 0);
  });

  it("is suggested for a named measure that was hardly seen", async () => {
    const result = await simulateStudy(
      checkScenario({ ...geo, measures: ["P(delay>40)"], run: { precision: 0.1 } }),
      options,
    );
    expect(result.warnings.join()).toContain('rare: "P(delay>40)"');
  });

  it.each([
    [poisson(0.5), "P(work>30)", "only a tail of system"],
    [poisson(0.5, { observe: { time: 5 } }), "P(system>30)", "steady state"],
    [geo, "P(delay[busy]>30)", "no phase"],
  ])("refuses what it cannot do, with the reason", async (scenario, name, reason) => {
    await expect(simulateStudy(rare(scenario, name), options)).rejects.toThrow(reason);
  });
});

describe("the interval of splitting", () => {
  const broad = { hits: 100, exposure: 1e9, squares: 100, largest: 1, effort: 1, customers: 1, cut: false };
  const estimator = (odd) => splitEstimator([{ ...broad, ...odd }, ...Array(31).fill(broad)]);

  it("is reliable if many paths contribute to it", () => {
    expect(estimator({}).sparse).toBe(false);
  });

  it.each([[{ hits: 160, squares: 3700, largest: 60 }], [{ cut: true }]])(
    "rules out no larger value after %o",
    (odd) => {
      expect(estimator(odd)).toMatchObject({ sparse: true, caveat: expect.stringContaining("far higher") });
      expect(confidenceInterval(estimator(odd), 0.95).high).toBeGreaterThanOrEqual(2 * estimator(odd).value);
    },
  );
});
