import { describe, expect, it } from "vitest";
import { renewalToExponential } from "../../../../src/analytic/event/gi/gimc.js";
import { renewalToPhases } from "../../../../src/analytic/event/gi/giph1.js";
import { offeredWait } from "../../../../src/analytic/event/markov/mmc-general-patience.js";
import { expectation } from "../../../../src/analytic/event/shared/expectation.js";
import { RandomTime } from "../../../../src/analytic/event/shared/random-time.js";
import type { DistributionSpec } from "../../../../src/distributions/spec.js";
import { WorkLimit } from "../../../../src/numerics/work-limit.js";
import { expectClose } from "../../../numerics/close.js";
import { answers, exact, expectExact, exponential, poisson } from "../support.js";

const pareto = (shape: number) => ({ dist: "pareto", shape, mean: 1 });
/** Both phases end at rate 1, so this is the exponential distribution in disguise. */
const FEEDBACK = {
  dist: "phase-type",
  initial: [1, 0],
  rates: [
    [-4, 3],
    [2, -3],
  ],
};

describe("heavy tails", () => {
  // The truth is mpmath's inversion of the Pollaczek-Khinchine transform.
  it.each([
    [
      { dist: "weibull", shape: 0.5, mean: 1 },
      { "P(wait>2)": 0.4090219858691534, "P(wait>100)": 6.6750789606874e-5 },
    ],
    [pareto(1.5), { "P(wait>20)": 0.1245818396562387, "P(wait>10000)": 0.005773056154544753 }],
  ])("give the tail of the wait in M/GI/1 with %j", (time, truth) => {
    const found = exact({ arrivals: poisson(0.6), server: { time } }, Object.keys(truth));
    for (const [n, value] of Object.values(truth).entries()) expectClose(found[n], value, 1e-7);
  });

  it.each([
    ["wait.variance", { server: { time: pareto(1.5) } }],
    ["system.variance", { arrivals: { ...poisson(1e-9), batch: 2 }, server: { time: pareto(2.9) } }],
    ["system.variance", { server: { time: 1, activation: { setup: pareto(2.5) } } }],
    ["wait.variance", { queue: { capacity: 3 }, server: { time: pareto(2) } }],
  ])("make %s infinite in %j", (name, keys) => {
    expect(answers({ arrivals: poisson(0.6), ...keys }, [name])[0].reason).toContain("infinite");
  });

  it("leave the wait in M/GI/1/2 a variance, if the work has one", () => {
    // An arrival waits for what is left of a service after the first arrival during it.
    const work = new RandomTime({ dist: "pareto", shape: 2.5, min: 0.6 }).pieces();
    const mean = 1 - expectation(work, (x) => -Math.expm1(-x), new WorkLimit());
    const truth = { "wait.mean": mean, "wait.variance": 1.8 - 2 * mean - mean ** 2 };
    expectExact({ arrivals: poisson(1), queue: { capacity: 1 }, server: { time: pareto(2.5) } }, truth);
  });

  it("in the gaps give GI/PH/1 the wait of GI/M/1", () => {
    const arrivals = { process: "renewal", interarrival: { ...pareto(1.5), mean: 1.5 } };
    const [mean, tail] = exact(
      { arrivals, server: { time: exponential(1) } },
      ["wait.mean", "P(wait>5)"],
      renewalToExponential,
    );
    expectExact({ arrivals, server: { time: FEEDBACK } }, { "wait.mean": mean, "P(wait>5)": tail }, renewalToPhases);
  });
});

it("gives the offered wait with a discrete patience as the limit of narrow continuous ones", () => {
  const withPatience = (patience: object) => ({
    arrivals: poisson(2.2),
    queue: { patience },
    server: { count: 2, time: exponential(1) },
  });
  const of = [0.5, 3].map((mode) => ({ dist: "triangular", min: mode - 1e-6, mode, max: mode + 1e-6 }));
  const [abandonment, tail] = exact(
    withPatience({ dist: "mixture", of, weights: [0.5, 0.5] }),
    ["abandonment", "P(wait>1)"],
    offeredWait,
  );
  expectExact(withPatience({ dist: "empirical", values: [0.5, 3] }), { abandonment, "P(wait>1)": tail }, offeredWait);
});

it.each<[DistributionSpec, number, number]>([
  [{ dist: "pareto", shape: 1.01, min: 1 }, 1, 101],
  [{ dist: "pareto", shape: 2, min: 1 }, 2, Infinity],
  [{ dist: "gamma", shape: 1.01, mean: 1.01 }, -1, 100],
  [{ dist: "exponential", mean: 1 }, -1, Infinity],
  [{ dist: "triangular", min: 0, mode: 1, max: 2 }, -1, 2 * Math.LN2],
  [{ dist: "lognormal", mean: 2, cv: 1e-4 }, 3, 8 * (1 + 1e-8) ** 3],
])("takes the expectation over %j of the power %d", (spec, power, truth) => {
  const found = expectation(new RandomTime(spec).pieces(), (x) => x ** power, new WorkLimit());
  expect(1 / found).toBeCloseTo(1 / truth, 11);
});
