import { describe, expect, it } from "vitest";
import { erlangA, erlangB, erlangC, serviceLevel } from "../../../../src/analytic/event/markov/erlang-formulas.js";
import { erlangDelay } from "../../../../src/analytic/event/markov/mmc-erlang-c.js";
import { birthDeath } from "../../../../src/analytic/event/markov/mmck-erlang-a-engset.js";
import { expectClose } from "../../exact.js";
import { answers, exact, expectExact, exponential, poisson } from "../support.js";

describe("birth-death queues", () => {
  it.each([
    [1, 0.9],
    [2, 1],
    [10, 3],
    [10, 9.5],
    [1e4, 9900],
  ])("match the closed form of M/M/%d at %d Erlang", (count, rate) => {
    const scenario = { arrivals: poisson(rate), server: { count, time: exponential(1) } };
    const measures = ["system.variance", "P(queue>100)", "P(wait>0.1)", "wait.variance", "answeredWithin(0.001)"];
    measures.push("delay.variance", "P(delay>0.01)", "P(delay>300)", "delay.p99");
    expectClose(exact(scenario, measures, birthDeath), exact(scenario, measures, erlangDelay), 1e-8, measures);
  });

  it("solves M/M/1 at a load of 1 - 1e-6", () => {
    const rate = 1 - 2 ** -20;
    const scenario = { arrivals: poisson(rate), server: { time: exponential(1) } };
    expectExact(scenario, { "system.mean": rate * 2 ** 20, "delay.p99": Math.log(100) * 2 ** 20 });
  });

  it("resolves a loss of 1e-301", () => {
    const scenario = { arrivals: poisson(0.5), queue: { capacity: 998 }, server: { time: exponential(1) } };
    expectExact(scenario, { loss: 2 ** -1000 }, birthDeath);
  });

  it.each([
    [1e6, 1e6],
    [1e5, 3e5],
    [1e4, 6800],
  ])("gives Erlang B for %d servers at %d Erlang, with any service law", (count, rate) => {
    const scenario = { arrivals: poisson(rate), queue: { capacity: 0 }, server: { count, time: 1 } };
    expectExact(scenario, { loss: erlangB(count, rate) }, birthDeath);
  });

  it("finds a second mode beyond probabilities that underflow", () => {
    // The weights halve 1500 times and then double 1500 times.
    const rate = "0.5 + 1.5 * max(0, min(1, system - 1499))";
    const scenario = { arrivals: poisson(rate), queue: { capacity: 2999 }, server: { time: exponential(1) } };
    expectExact(scenario, { "P(system=0)": 0.25, "P(system=3000)": 0.25 }, birthDeath);
  });

  it("keeps a Poisson number present where patience and service are alike", () => {
    const scenario = {
      arrivals: poisson(7),
      queue: { patience: exponential(1) },
      server: { count: 3, time: exponential(1) },
    };
    expectExact(scenario, { "system.mean": 7, "system.variance": 7, "P(system=0)": Math.exp(-7) }, birthDeath);
  });

  it("bounds Engset's loss by Erlang's", () => {
    const arrivals = { process: "finite", sources: 3, idle: { dist: "uniform", min: 0, max: 2 } };
    const [loss] = answers({ arrivals, queue: { capacity: 0 }, server: { count: 2, time: 1 } }, ["loss"]);
    expect(loss.exact?.value).toBeCloseTo(1 / 4, 12);
    expect(loss.approximations).toMatchObject([{ kind: "upper-bound", value: expect.closeTo(9 / 17, 12) }]);
  });

  it("gives only what does not depend on the order under lifo", () => {
    const scenario = { arrivals: poisson(0.5), queue: { discipline: "lifo" }, server: { time: exponential(1) } };
    const [mean, variance] = answers(scenario, ["wait.mean", "wait.variance"], birthDeath);
    expect(mean.exact?.value).toBeCloseTo(1, 10);
    expect(variance).toMatchObject({ reason: expect.stringContaining("lifo") });
  });
});

describe("the Erlang functions", () => {
  it("give the values worked out for small systems", () => {
    const small = erlangA({ servers: 1, arrivalRate: 1, serviceTime: 1, patience: 1 });
    const values = [erlangB(2, 1), erlangC(2, 1), erlangC(2, 3), small.abandonment, small.waiting, small.utilisation];
    expectClose(values, [0.2, 1 / 3, 1, 1 / Math.E, 1 - 1 / Math.E, 1 - 1 / Math.E], 1e-12);
  });

  it("approach Erlang C as patience grows", () => {
    const centre = { servers: 14, arrivalRate: 100 / 1800, serviceTime: 180 };
    expect(serviceLevel(centre, 20)).toBeCloseTo(0.88835, 5);
    expect(serviceLevel({ ...centre, patience: 1e12 }, 20)).toBeCloseTo(serviceLevel(centre, 20), 8);
  });

  it("name a bad argument", () => {
    expect(() => erlangB(2.5, 1)).toThrow(/servers must be a whole number.*2\.5/);
    expect(() => erlangC(2, Number.NaN)).toThrow(/offeredLoad/);
    expect(() => erlangA({ servers: 1, arrivalRate: 1, serviceTime: 1, patience: 0 })).toThrow(/patience/);
  });
});
