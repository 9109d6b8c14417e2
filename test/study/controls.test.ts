/** Control variates, and the plan that builds on them. */
import { describe, expect, it } from "vitest";
import { resultTable } from "../../src/report/table.js";
import { checkScenario } from "../../src/scenario/index.js";
import { replicate } from "../../src/simulation/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

const runner = inlineRunner();
const study = (scenario, run = {}) => simulateStudy(checkScenario({ ...scenario, run }), { runner });
const exponential = (mean) => ({ dist: "exponential", mean });
const geometric = (mean) => ({ dist: "geometric", shift: 1, mean });
const poisson = (rate) => ({ process: "poisson", rate });
const perSlot = (mean) => ({ count: { dist: "poisson", mean } });
const slotted = { arrivals: perSlot(0.25), server: { time: geometric(3) } };
const mm1 = { model: "event", arrivals: poisson(0.75), server: { time: exponential(1) } };
const width = ({ simulation }) => simulation.high - simulation.low;

describe("every kernel", () => {
  const byClass = { classes: { a: poisson(0.5), b: poisson(0.25) } };
  it.each([
    ["slotted, fast", slotted, 8],
    ["slotted, general", { ...slotted, measures: ["queue.mean"] }, 8],
    ["slotted batches", { arrivals: perSlot(0.5), server: { time: geometric("4 + n / 2"), batch: { max: 4 } } }, 4],
    ["event, fast", mm1, 12],
    ["event, fast, with losses", { ...mm1, queue: { capacity: 6 } }, 3],
    ["event, general", { ...mm1, queue: { discipline: "random" } }, 5],
    ["groups", { ...mm1, arrivals: { ...poisson(0.25), batch: geometric(3) } }, 4],
    ["classes", { ...mm1, arrivals: byClass, server: { time: { a: exponential(0.5), b: exponential(2) } } }, 4],
    ["SRPT", { ...mm1, queue: { discipline: "shortest", preempt: "resume" } }, 2],
    [
      "a network with a random route",
      {
        arrivals: poisson(1),
        stations: {
          a: { server: { time: exponential(0.2) }, next: { b: 0.5 } },
          b: { server: { time: exponential(1.5) } },
        },
      },
      4,
    ],
  ])("%s: narrows the mean delay about its exact value", async (_, scenario, least) => {
    const { measures, checks, verdict } = await study(scenario, { precision: 0.5 });
    expect(measures["delay.mean"].controls.gain).toBeGreaterThan(least);
    expect([verdict, measures["delay.mean"].verdict]).toEqual(["agrees", "agrees"]);
    for (const name of ["arrivals", "arrivals*level", "service", "service*level"])
      expect(checks[`control(${name})`]).toMatchObject({ analytic: { value: 0 }, verdict: "agrees" });
  });
});

it("narrows named tails and quantiles, and leaves the distributions and Little's law on the plain tallies", async () => {
  const scenario = {
    ...mm1,
    measures: ["P(delay>12)", "delay.p95", "delay.variance"],
    derived: { twice: "2 * delay.mean" },
  };
  const [on, off] = await Promise.all([true, false].map((controls) => study(scenario, { length: 4e4, controls })));
  for (const name of ["delay.mean", "P(delay>12)", "delay.p95", "twice"]) {
    expect(on.measures[name]).toMatchObject({ verdict: "agrees", controls: { count: 6 } });
    expect(width(on.measures[name])).toBeLessThan(0.7 * width(off.measures[name]));
  }
  expect(on.measures.twice.simulation.estimate).toBe(2 * on.measures["delay.mean"].simulation.estimate);
  expect(on.measures["delay.variance"]).toEqual(off.measures["delay.variance"]);
  expect(on.distributions).toEqual(off.distributions);
  expect(on.checks).toMatchObject(off.checks);
  expect(JSON.stringify([off.measures, off.checks])).not.toMatch(/control/);
  expect(resultTable(on)).toMatch(
    /Control variates narrowed \d+ intervals; they divided the variance by \d+ for delay.mean/,
  );
});

it.each([
  ["a heavy tail", { ...mm1, server: { time: { dist: "pareto", shape: 3.5, mean: 1 } } }, { length: 5e3 }],
  ["no warm-up, whose bias a narrow interval would not cover", mm1, { length: 3e3, warmup: 0 }],
  ["three replications", mm1, { length: 2e4, replications: 3 }],
  [
    "bursts that no control sees",
    { arrivals: { process: "on-off", sources: 4, burst: 20, rate: 0.6 }, server: { time: 1 } },
    { length: 1e4 },
  ],
])("gives the plain estimate with %s", async (_, scenario, run) => {
  const [on, off] = await Promise.all([true, false].map((controls) => study(scenario, { ...run, controls })));
  expect(on.measures["delay.mean"]).toEqual(off.measures["delay.mean"]);
});

it("leaves room for a wait that no replication saw", async () => {
  // The controls explain all the noise of the delay. The mean wait is 5e-8.
  const { measures } = await study({ ...mm1, arrivals: poisson(1), server: { count: 10, time: exponential(1) } });
  const { simulation, analytic, controls } = measures["delay.mean"];
  expect(controls.gain).toBeGreaterThan(100);
  expect(simulation.high - simulation.low).toBeGreaterThan(100 * (analytic.value - 1));
  expect(measures["delay.mean"].verdict).toBe("agrees");
});

describe("the plan", () => {
  it("never gives less for a finer precision, and spends the budget on one that is out of reach", async () => {
    const budget = 3e6;
    const results = await Promise.all([0.02, 0.003, 1e-5].map((precision) => study(slotted, { precision, budget })));
    const customers = results.map(({ run }) => run.customers);
    expect(customers).toEqual(customers.toSorted((a, b) => a - b));
    expect(customers[2] / budget).toBeCloseTo(1, 1);
    expect(results.map(({ warnings }) => warnings.length)).toEqual([0, 0, 1]);
  });

  it("stops close to the precision", async () => {
    const precision = 0.01;
    const { measures, warnings } = await study(mm1, { precision, controls: false });
    const { simulation } = measures["delay.mean"];
    const reached = width(measures["delay.mean"]) / 2 / simulation.estimate;
    expect(warnings).toEqual([]);
    expect(reached / precision).toBeGreaterThan(0.6);
    expect(reached / precision).toBeLessThanOrEqual(1);
  });
});

describe.each([
  ["constant", 10, {}],
  ["lognormal", { dist: "lognormal", mean: 10, cv: 1 }, { discipline: "lifo" }],
])("thousands of servers with %s times", (_, time, queue) => {
  const centre = { model: "event", arrivals: poisson(1000), queue, server: { count: 20000, time } };
  const trendOf = (run) =>
    replicate(checkScenario({ ...centre, run }), { seed: 1, stage: "test", index: 0, warmup: 0, length: 25 }).trend;

  it("stay at their offered load from the start", () => {
    // The number present is Poisson, with a standard deviation of 100.
    for (const present of trendOf({})) expect(Math.abs(present - 10000)).toBeLessThan(500);
  });

  it("start empty if the scenario sets the warm-up", () => {
    expect(trendOf({ warmup: 0 })[0]).toBeLessThan(500);
  });
});
