import { describe, expect, it } from "vitest";
import { solveWith } from "../../../../src/analytic/index.js";
import { METHODS } from "../../../../src/analytic/registry.js";
import { stability } from "../../../../src/analytic/stability.js";
import { WorkLimit } from "../../../../src/numerics/work-limit.js";
import type { EventModel } from "../../../../src/scenario/model/model.js";
import { simulateStudy } from "../../../../src/study/index.js";
import { inlineRunner } from "../../../../src/workers/inline.js";
import { expectClose, expectConsistent, namedOnly } from "../../exact.js";
import { answers, exact, expectExact, exponential, poisson } from "../support.js";
import { FAMILIES, scenarioFrom } from "./scenarios.js";

/** Compares every two solvers that both answer, and returns how many figures that was. */
function compareSolvers(model: EventModel): number {
  const all = METHODS.event.solvers.map((solver) => solveWith(solver, model, new WorkLimit(5e7)).measures);
  let compared = 0;
  for (const { name } of model.measures) {
    const [first, ...others] = all.flatMap((measures) => measures[name].exact ?? []);
    for (const other of others) {
      const slack = first.error + other.error + 1e-12 * first.value + 1e-14;
      expect(Math.abs(first.value - other.value), `${name}: ${first.method}, ${other.method}`).toBeLessThanOrEqual(
        slack,
      );
      compared++;
    }
  }
  return compared;
}

describe("closed forms", () => {
  it("gives Erlang's M/D/1 wait, at the kinks too", () => {
    const waitsLonger = (t: number): number => {
      let sum = 0;
      for (let k = 0, factorial = 1; k <= t; factorial *= ++k)
        sum += ((0.6 * (k - t)) ** k / factorial) * Math.exp(0.6 * (t - k));
      return 1 - 0.4 * sum;
    };
    const truth = Object.fromEntries([0.5, 1, 2, 3.7].map((t) => [`P(wait>${t})`, waitsLonger(t)]));
    expectExact({ arrivals: poisson(0.6), server: { time: 1 } }, truth);
  });

  it("keeps a loss of 1e-61 and the wait of M/M/1/K, given as a general law", () => {
    const time = { dist: "mixture", of: [exponential(1), { dist: "gamma", mean: 1, cv: 1 }], weights: [0.5, 0.5] };
    const truth = { loss: 0.5 ** 202 / (1 - 0.5 ** 202), "P(wait>3)": 0.5 * Math.exp(-1.5), "wait.variance": 3 };
    expectExact({ arrivals: poisson(0.5), queue: { capacity: 200 }, server: { time } }, truth);
  });

  it("keeps a tiny chance to wait after lognormal gaps", () => {
    // E[exp(-gap)], from mpmath.
    const arrivals = { interarrival: { dist: "lognormal", mean: 100, cv: 0.1 } };
    expectExact({ arrivals, server: { time: exponential(1) } }, { "P(wait>0)": 2.373636410702148e-32 });
  });

  it("gives M/D/1 for a modulated rate that is the same in every state", () => {
    const names = [
      "wait.variance",
      "P(wait>2.6)",
      "P(wait>60)",
      "P(system>40)",
      "P(found=2)",
      "queue.variance",
      "cycle.mean",
    ];
    const arrivals = {
      process: "modulated",
      switching: [
        [0, 2],
        [0.5, 0],
      ],
      rates: [0.7, 0.7],
    };
    const plain = exact({ arrivals: poisson(0.7), server: { time: 1 } }, names);
    expectClose(exact({ arrivals, server: { time: 1 } }, names), plain, 1e-8, names);
  });

  it("fills a batch that never reaches its size with the arrivals of one timeout", () => {
    // A batch is the first to come and Poisson(1) more; a service as long as the timeout ends before the next is due.
    const server = { time: 1, batch: { max: 40, timeout: 1 } };
    expectExact(
      { arrivals: poisson(1), server },
      { "batchSize.mean": 2, "P(batchSize=3)": Math.exp(-1) / 2, "wait.mean": 0.75 },
    );
  });

  it("scales with the unit of a lattice", () => {
    const scenario = (unit: number): object => ({
      arrivals: { interarrival: { dist: "pmf", values: [2 * unit, 7 * unit], probabilities: [0.5, 0.5] } },
      server: { time: 3 * unit },
    });
    const [tail, atom] = exact(scenario(1), ["P(wait>3)", "P(wait=3)"]);
    expectExact(scenario(0.1), { "P(wait>0.3)": tail, "P(wait=0.3)": atom });
  });

  it("converges with rare long gaps", () => {
    const arrivals = { interarrival: { dist: "negative-binomial", mean: 5, cv: 1.5 } };
    expectExact({ arrivals, server: { time: 4 } }, { "P(system>0)": 0.8, "interdeparture.mean": 5 });
  });

  it.each([
    [0.3, 0.1],
    [2.1, 0.7],
  ])("finds work of %d at speed 3 in a delay of %d", (work, delay) => {
    const time = { dist: "pmf", values: [work, 9], probabilities: [0.25, 0.75] };
    const scenario = { arrivals: { interarrival: 5 }, server: { time, speed: 3 } };
    expectExact(scenario, { [`P(delay=${delay})`]: 0.25, [`P(delay>${delay})`]: 0.75 });
  });

  it("gives two periodic sources the wait of their one overlap", () => {
    expectExact(
      { arrivals: { process: "periodic", sources: 2, period: 5 }, server: { time: 1 } },
      { "P(wait>0.25)": 0.15, "wait.mean": 0.1, "wait.variance": 1 / 15 - 0.01 },
    );
  });

  it("adds a timer's customers to the plain wait", () => {
    // 1 + Poisson(1) gather, so E[M (M - 1)] / (2 rate E[M]) = 3 / 2.
    expectExact(
      { arrivals: poisson(0.5), server: { time: 1, activation: { t: 2 } } },
      { "wait.mean": 2, asleep: 0.5, "cycle.mean": 8 },
    );
  });
});

describe("what is not exact", () => {
  it("gives no exact value for a law with jumps that it can only invert", () => {
    const time = { dist: "mixture", of: [1, exponential(1)], weights: [0.5, 0.5] };
    const [answer] = answers({ arrivals: poisson(0.5), server: { time, activation: { n: 2 } } }, ["P(wait>2)"]);
    expect(answer.exact).toBeUndefined();
    expect(answer.reason).toMatch(/jumps/);
  });

  it("lists Kingman's approximation and Daley's bound", () => {
    const interarrival = { dist: "pmf", values: [4, 8, 20], probabilities: [0.4, 0.5, 0.1] };
    const time = { dist: "pmf", values: [4, 5, 6], probabilities: [0.2, 0.1, 0.7] };
    const [{ approximations }] = answers({ arrivals: { interarrival }, server: { time } }, ["wait.mean"]);
    expect(approximations.map(({ kind, value }) => [kind, value.toFixed(3)])).toEqual([
      ["approximation", "2.728"],
      ["upper-bound", "4.694"],
    ]);
  });
});

describe("random scenarios", () => {
  const models = (count: number): EventModel[] =>
    Array.from({ length: count }, (_, seed) => namedOnly<EventModel>(scenarioFrom(seed))).filter(
      (model) => stability(model).stable,
    );

  it("get the same figures from every solver that has them", () => {
    expect(models(2 * FAMILIES).reduce((sum, model) => sum + compareSolvers(model), 0)).toBeGreaterThan(200);
  });

  it.each(models(FAMILIES))("are not contradicted by the simulation (%#)", async (model) => {
    expectConsistent(await simulateStudy(model, { runner: inlineRunner() }));
  });
});
