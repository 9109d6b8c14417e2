/** Each figure must lie within its own stated error of the truth, also where a careless formula would cancel. */
import { describe, expect, it } from "vitest";
import { lindleyEquation } from "../../../src/analytic/event/lindley/index.js";
import { mapGi1 } from "../../../src/analytic/event/map/index.js";
import type { Solver } from "../../../src/analytic/solver.js";
import type { EventModel } from "../../../src/scenario/model/model.js";
import { answers, poisson } from "./support.js";

function expectWithinError(scenario: object, truth: Record<string, number>, solver?: Solver<EventModel>): void {
  const names = Object.keys(truth);
  for (const [i, { exact, reason }] of answers(scenario, names, solver).entries()) {
    const { value, error } = exact ?? expect.unreachable(`${names[i]}: ${reason}`);
    expect(Math.abs(value - truth[names[i]]), names[i]).toBeLessThanOrEqual(error);
  }
}

describe("a very light load", () => {
  const rate = 1e-9;

  it("keeps the wait at ample servers with constant work", () => {
    // The first term of Spitzer's series, E[max(0, arrivals in a service - 20)], which is 1e30 times the second.
    let [mass, mean, pairs] = [Math.exp(-0.2), 0, 0];
    for (let n = 1; n < 40; n++) {
      mass *= 0.2 / n;
      if (n > 20) [mean, pairs] = [mean + mass * (n - 20), pairs + mass * (n - 20) * (n - 21)];
    }
    const truth = { "queue.mean": mean, "wait.mean": mean / 0.2, "wait.variance": pairs / 0.04 };
    expectWithinError({ arrivals: poisson(0.2), server: { count: 20, time: 1 } }, truth);
  });

  it("keeps the wait at ample servers whose customers hardly ever renege", () => {
    const scenario = { arrivals: poisson(0.01), server: { count: 20, time: { dist: "exponential", mean: 1 } } };
    const [erlangC] = answers(scenario, ["wait.mean"]);
    const truth = { "wait.mean": erlangC.exact?.value ?? Number.NaN };
    expectWithinError({ ...scenario, queue: { patience: 3 } }, truth);
  });

  it("keeps the variance of the wait in M/G/1/K", () => {
    // So few are lost that the formulas of Pollaczek and Khinchine hold. The moments of the work are 1, 3.25 and 17.875.
    const time = { dist: "gamma", mean: 1, cv: 1.5 };
    const truth = { "wait.variance": ((1e-3 * 3.25) / 2 / 0.999) ** 2 + (1e-3 * 17.875) / 3 / 0.999 };
    expectWithinError({ arrivals: poisson(1e-3), queue: { capacity: 6 }, server: { time } }, truth);
  });

  it("keeps the chance of a busy server and the variance of the wait in MAP/D/1", () => {
    // A customer waits for 1 - gap, and an Erlang gap has the density 4 rate² x near 0.
    const gaps = (mean) => ({ arrivals: { interarrival: { dist: "erlang", phases: 2, mean } }, server: { time: 1 } });
    expectWithinError(gaps(1e12), { "P(system>0)": 1e-12 }, mapGi1);
    expectWithinError(gaps(1e10), { "wait.variance": 1e-20 / 3 }, mapGi1);
  });

  it("keeps the wait at a batch server with a heavy tail", () => {
    const server = { time: { dist: "lognormal", mean: 1, cv: 1 }, batch: { max: 2, threshold: 1 } };
    expectWithinError({ arrivals: poisson(1e-11), server }, { "wait.mean": 1e-11 });
  });

  it("keeps a quantile of the delay on its atom, however long the gaps", () => {
    const arrivals = { interarrival: { dist: "erlang", phases: 2, mean: 1e7 } };
    const server = { time: { dist: "pmf", values: [1, 2], probabilities: [0.5, 0.5] } };
    expectWithinError({ arrivals, server }, { "delay.p99": 2 }, lindleyEquation);
  });

  it("keeps the periods of the T-policy", () => {
    expectWithinError(
      { arrivals: poisson(rate), server: { time: 1, activation: { t: 2 } } },
      {
        "accumulatingPeriod.mean": 2,
        "accumulated.variance": 2 * rate,
        "busyPeriod.variance": (2 * rate) / (1 - rate) ** 2 + ((1 + 2 * rate) * rate) / (1 - rate) ** 3,
      },
    );
  });

  it("keeps the wait where nearly all customers balk", () => {
    const scenario = { arrivals: poisson(1e8), queue: { capacity: 30, join: 1e-9 }, server: { time: 1 } };
    expectWithinError(scenario, { "wait.mean": 0.1 / (2 * 0.9) });
  });

  it("keeps the wait where nearly all groups have one member", () => {
    const batch = { dist: "pmf", values: [1, 2], probabilities: [1 - 1e-9, 1e-9] };
    const load = rate * (1 + 1e-9);
    const wait = (load + 2e-9 * rate) / (2 * (1 - load)) + 1e-9 / (1 + 1e-9);
    expectWithinError({ arrivals: { ...poisson(rate), batch }, server: { time: 1 } }, { "wait.mean": wait });
  });

  it("gives no wait of exactly 0 where customers may wait", () => {
    const [{ exact }] = answers({ arrivals: poisson(1e-3), server: { time: 1, count: 10 } }, ["wait.mean"]);
    // A customer waits if ten others came within one service, and then for an eleventh of it on average.
    expect((exact?.value ?? 0) / (1e-30 / 3628800 / 11)).toBeCloseTo(1, 2);
  });

  it("gives a reason, not 0, for waits that the mesh of Lindley's equation cannot resolve", () => {
    const [found] = answers({ arrivals: poisson(1e-12), server: { time: 1 } }, ["wait.mean"], lindleyEquation);
    expect(found.exact).toBeUndefined();
    expect(found.reason).toContain("error");
  });
});

describe("a heavy overload", () => {
  it("keeps the variance of the wait in M/D/1/K", () => {
    // Each admitted customer comes an exponential time after a departure, and waits for K services less that time.
    const scenario = { arrivals: poisson(1000), queue: { capacity: 200 }, server: { time: 1 } };
    expectWithinError(scenario, { "wait.variance": 1e-6 });
  });
});
