/** What a study makes of classes that differ: growth that the load does not foretell, rare classes and tiny quanta. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { HeavyTails } from "../../src/study/tails/heavy-tails.js";
import { limitedRunner } from "./support.js";

const simulate = (scenario) =>
  simulateStudy(
    checkScenario({ model: "event", distributions: [], run: { budget: 4e5, precision: 0.2 }, ...scenario }),
    {
      runner: limitedRunner(1e6),
    },
  );
const poisson = (rate) => ({ process: "poisson", rate });
const exponential = (mean) => ({ dist: "exponential", mean });

describe("a run that is watched for growth", () => {
  // Work 2 that is interrupted at rate 1 holds the server for e² - 1 = 6.39, so the true load is 0.1 + 6.39 × rate.
  const restarts = (rate) => ({
    arrivals: { classes: { high: poisson(1), low: poisson(rate) } },
    queue: { discipline: "priority", preempt: "restart" },
    server: { time: { high: 0.1, low: 2 } },
  });

  it("gives no figures if restarts overload the server", async () => {
    await expect(simulate(restarts(0.2))).rejects.toMatchObject({ name: "Unstable", load: 0.5 });
  });

  it("gives them if they do not", async () => {
    const { estimate } = (await simulate(restarts(0.05))).measures.utilisation.simulation;
    expect(estimate).toBeCloseTo(0.1 + 0.05 * Math.expm1(2), 1);
  });

  it("gives no figures if a finite class starves an open one", async () => {
    const classes = { staff: { process: "finite", sources: 3, idle: exponential(1) }, public: poisson(0.3) };
    const scenario = { arrivals: { classes }, queue: { discipline: "priority" }, server: { time: exponential(1) } };
    await expect(simulate(scenario)).rejects.toThrow(/grew throughout the run/);
  });
});

it("the figures of a rare class rest on its own few customers", async () => {
  const { measures } = await simulate({
    arrivals: { ...poisson(0.5), classes: { rare: 0.001, usual: 0.999 } },
    queue: { capacity: 7 },
    server: { time: exponential(1) },
    measures: ["loss[rare]"],
    run: { length: 3000 },
  });
  expect(measures["delay[rare].mean"].simulation.reliable).toBe(false);
  expect(measures["delay[usual].mean"].simulation.reliable).toBeUndefined();
  // About 50 customers cannot rule out a loss of 5%.
  expect(measures["loss[rare]"].simulation.high).toBeGreaterThan(0.05);
});

it("among many classes, one with a heavy tail still casts doubt on the others", () => {
  const names = Array.from({ length: 200 }, (_, index) => `c${index}`);
  const sharesUnseen = (last) => {
    const model = checkScenario({
      model: "event",
      arrivals: { classes: Object.fromEntries(names.map((name) => [name, poisson(0.002)])) },
      server: { time: { default: exponential(1), c199: last } },
    });
    const measure = model.measures.find(({ name }) => name === "delay[c0].mean");
    const volume = { arrived: 1e5, served: 1e5, time: 2.5e5, at: undefined };
    return new HeavyTails(model, 0.4).unseen(measure, volume).reduce((sum, { share }) => sum + share, 0);
  };
  expect(sharesUnseen(exponential(1.5))).toBeLessThan(0.01);
  expect(sharesUnseen({ dist: "lognormal", mean: 1.5, cv: 30 })).toBeGreaterThan(0.5);
});

it("a quantum too small for the budget is refused at once", async () => {
  const queue = { discipline: "round-robin", quantum: 1e-9 };
  await expect(simulate({ arrivals: poisson(0.5), queue, server: { time: 1 } })).rejects.toThrow(/run\.budget/);
});
