import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { JobRunner } from "../../src/jobs.js";
import type { Result } from "../../src/result.js";
import { checkScenario } from "../../src/scenario/index.js";
import type { Model } from "../../src/scenario/model/model.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { runCase } from "../../src/study/validation/run-case.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { exponentialSchedules } from "../generators/schedule.js";
import { limitedRunner } from "./support.js";

const options = { runner: limitedRunner(0) };
const time = { dist: "exponential", mean: 1 };

function queue(schedule: object, count: unknown, more: object = {}) {
  return {
    model: "event",
    schedule,
    arrivals: { process: "poisson", rate: "demand" },
    server: { count, time },
    ...more,
  };
}

const simulate = (scenario: object): Promise<Result> => simulateStudy(checkScenario(scenario), options);
const inIntervals = (result: Result, name: string) => (result.intervals ?? []).map(({ measures }) => measures[name]);

/** At unlimited servers m' = rate - m. These are the averages of m over intervals of length 1. */
function meansAtUnlimitedServers(rates: readonly number[]): number[] {
  let present = 0;
  return rates.map((rate) => {
    const excess = present - rate;
    present = rate + excess / Math.E;
    return rate + excess * (1 - 1 / Math.E);
  });
}

/** Its solver gives these values of `system.mean`. */
function runnerWith(means: readonly number[]): JobRunner {
  const inline = inlineRunner();
  const answer = (value: number) => ({
    "system.mean": { exact: { value, error: 0, method: "test" }, approximations: [] },
  });
  const output = { measures: { "system.mean": { approximations: [] } }, laws: {}, intervals: means.map(answer) };
  return {
    ...inline,
    run: async (job) => (job.type === "solve" ? { status: "done", output } : inline.run(job)),
  } as JobRunner;
}

describe("the intervals of a schedule", () => {
  it("finds the one wrong value among a thousand, many of which are nearly 0", async () => {
    const demand = Array.from({ length: 1000 }, (_, i) => (i % 20 < 2 ? 2 : 0));
    const full = checkScenario(
      queue({ step: 1, values: { demand } }, "unlimited", { run: { length: 6, replications: 16 } }),
    );
    const model = { ...full, measures: full.measures.filter(({ name }) => name === "system.mean"), distributions: [] };
    const truth = meansAtUnlimitedServers(demand);
    const result = await simulateStudy(model as Model, { runner: runnerWith(truth.with(501, truth[501] / 4)) });
    const found = inIntervals(result, "system.mean");
    expect(found.flatMap(({ verdict }, i) => (verdict === "disagrees" ? i : []))).toEqual([501]);
    expect(found.filter(({ confirmation }) => confirmation)).toHaveLength(1);
    expect(result).toMatchObject({ verdict: "disagrees", complete: false });
    expect(result.run?.confirmation?.confidence).toBeCloseTo(1 - 0.001 / 1001, 12);
    const misses = found.filter(({ simulation }, i) => !(simulation.low <= truth[i] && truth[i] <= simulation.high));
    expect(misses.length).toBeLessThan(60);
  });

  it("has no figure where a measure has no meaning, and gives derived measures the interval's values", async () => {
    const values = { demand: [2, 0, 1], staff: [3, 2, 0] };
    const derived = { cost: "10 * staff + system.mean", lag: "2 * wait.mean" };
    const result = await simulate(queue({ step: 2, values }, "staff", { derived, run: { length: 4 } }));
    for (const [name, interval] of [
      ["wait.mean", 1],
      ["lag", 1],
      ["utilisation", 2],
    ] as const)
      expect(inIntervals(result, name)[interval]).toMatchObject({
        simulation: null,
        analytic: null,
        reason: expect.any(String),
      });
    const costs = [...(result.intervals ?? []), result].map(
      ({ measures }) => measures.cost.simulation.estimate - measures["system.mean"].simulation.estimate,
    );
    expect(costs).toEqual([30, 20, 0, 50 / 3].map((cost) => expect.closeTo(cost, 9)));
  });

  it("marks an interval with few customers, and never says 0 ± 0 or 1 ± 0", async () => {
    const values = { demand: [0.05, 30, 0], staff: [5, 1, 1] };
    const result = await simulate(queue({ step: 2, values }, "staff", { run: { length: 4 } }));
    const [night] = inIntervals(result, "wait.mean");
    expect(night.simulation).toMatchObject({ estimate: 0, reliable: false });
    expect(night.simulation?.high).toBeGreaterThan(0.1);
    expect(result.warnings.join()).toMatch(/1 of the 3 intervals/);
    const busy = inIntervals(result, "utilisation")[2].simulation;
    expect(busy?.estimate).toBeCloseTo(1, 12);
    expect(busy?.low).toBeLessThan(1 - 3 / 128);
  });

  it("allows for a customer who waits through a closure, though none was seen to", async () => {
    const schedule = { step: [5, 1e4, 1], values: { demand: [1, 0, 0], staff: [8, 0, 8] } };
    const { simulation } = inIntervals(
      await simulate(queue(schedule, "staff", { run: { length: 2 } })),
      "wait.mean",
    )[0];
    // Erlang C is 1e-5 and the queue lasts 1/7, so 3e-7 of the customers are caught by the closure.
    expect(simulation?.estimate).toBeLessThan(1e-3);
    expect(simulation?.high).toBeGreaterThan(3 * (1e4 / 400));
  });

  it("checks them in a reference case", async () => {
    const demand = [2, 0];
    const [first, second] = meansAtUnlimitedServers(demand);
    const reference = {
      id: "case",
      scenario: queue({ step: 1, values: { demand } }, "unlimited", { run: { length: 15 } }),
      expect: { "system.mean": (first + second) / 2 },
      intervals: [{ "system.mean": first }, { "system.mean": 2 * second }],
      tolerance: 1e-9,
      analytic: false,
    };
    const { measures } = await runCase(reference, {}, options);
    expect(measures.map(({ verdict }) => verdict)).toEqual(["passed", "passed", "failed"]);
    expect(measures[2].measure).toMatch(/^system\.mean at /);
  });
});

describe("the plan of a schedule", () => {
  const cycle = (demand: number[], step: number) => ({ step, values: { demand }, repeat: true });

  it("runs whole periods, and samples the trend at their starts", async () => {
    const { run } = await simulate(queue(cycle([1, 2, 1], 0.1), 3, { run: { length: 2.95, warmup: 0.5 } }));
    expect(run).toMatchObject({ length: 3, warmup: 0.6 });
    expect(run?.trend?.times).toEqual(Array.from({ length: 12 }, (_, i) => expect.closeTo(0.3 * i, 9)));
  });

  it("doubts a queue that builds up over many periods, however large its daily swing", async () => {
    const result = await simulate(queue(cycle([19.9, 0], 10), 10, { run: { length: 160 } }));
    expect(result.warnings.join()).toMatch(/carries over from one period to the next/);
    expect(result.measures["delay.mean"].simulation?.reliable).toBe(false);
  });

  it("needs many passes only where some may tip", async () => {
    const scenario = queue({ step: 100, values: { demand: [3, 1] } }, 9, { run: { length: 1 } });
    expect((await simulate(scenario)).measures["delay.mean"].simulation).not.toHaveProperty("reliable");
    const retrials = await simulate({ ...scenario, queue: { capacity: 0, retry: { probability: 1, after: time } } });
    expect(retrials.warnings.join()).toMatch(/The run has 32, and needs 300/);
  });

  it("refuses passes that do not fit the budget", async () => {
    await expect(simulate(queue({ step: 1e6, values: { demand: [100, 200] } }, 300))).rejects.toThrow(
      /run\.budget.*8 replications/s,
    );
  });

  it("tells an overloaded scenario how to ask for a finite span", async () => {
    const overloaded = {
      model: "event",
      unit: "min",
      arrivals: { process: "poisson", rate: 3.3 },
      server: { count: 3, time },
    };
    await expect(solveStudy(checkScenario({ ...overloaded, run: { length: "2h" } }), options)).rejects.toThrow(
      'remove run.length, and add "schedule: { step: 2h, length: 2h }"',
    );
    const advised = checkScenario({ ...overloaded, schedule: { step: "2h", length: "2h" } });
    expect((await solveStudy(advised, { runner: inlineRunner() })).measures["wait.mean"].analytic?.value).toBeCloseTo(
      8.163,
      3,
    );
  });
});

it("finds no disagreement in random schedules", async () => {
  let compared = 0;
  for (const scenario of fc.sample(exponentialSchedules(), { numRuns: 6, seed: 1 })) {
    const model = checkScenario({ ...scenario, run: { budget: 2e4 } });
    const result = await simulateStudy(model, { runner: limitedRunner(3e7) });
    expect(result.verdict, JSON.stringify(scenario)).not.toBe("disagrees");
    for (const { measures } of [result, ...(result.intervals ?? [])])
      compared += Object.values(measures).filter((own) => own.simulation && own.analytic?.kind === "exact").length;
  }
  expect(compared).toBeGreaterThan(60);
});
