import { describe, expect, it } from "vitest";
import { birthDeath } from "../../../../src/analytic/event/markov/mmck-erlang-a-engset.js";
import { phaseChain } from "../../../../src/analytic/event/markov/phases/index.js";
import { expectClose } from "../../exact.js";
import { answers, exact, expectExact, exponential, poisson } from "../support.js";

/** Exponential with mean 1, in a form that only the general rules can follow. */
const disguised = { dist: "mixture", of: [exponential(1), exponential(1)], weights: [0.3, 0.7] };

describe("the Markov chain of the phases", () => {
  it.each([
    ["unlimited capacity", poisson(1.5), {}],
    ["reneging", poisson(3), { patience: exponential(0.7) }],
    ["balking with finite capacity", poisson("3 + system / 2"), { capacity: 5, join: "2 / (2 + system)" }],
    ["finite sources", { process: "finite", sources: 6, idle: exponential(2), excluding: "serving" }, {}],
  ])("follows a customer to the birth-death results, with %s", (_, arrivals, queue) => {
    const measures = ["system.variance", "found.mean", "loss", "abandonment", "throughput", "answeredWithin(0.5)"];
    measures.push("wait.mean", "wait.variance", "P(wait>2)", "delay.variance", "P(delay>12)", "busyPeriod.mean");
    expectClose(
      exact({ arrivals, queue, server: { count: 2, time: disguised } }, measures, phaseChain),
      exact({ arrivals, queue, server: { count: 2, time: exponential(1) } }, measures, birthDeath),
      1e-8,
      measures,
    );
  });

  it("gives the results of Pollaczek and Khinchine", () => {
    const server = { time: { dist: "erlang", phases: 2, mean: 1 } };
    const truth = { "wait.mean": 3, "wait.variance": 13, "busyPeriod.mean": 5, "busyPeriod.variance": 1.3 / 0.2 ** 3 };
    expectExact({ arrivals: poisson(0.8), server }, truth, phaseChain);
  });

  it("retries with a smaller truncation tolerance for a tiny probability", () => {
    const scenario = { arrivals: poisson(0.5), server: { time: disguised } };
    expectExact(scenario, { "P(system>599)": 2 ** -600, "P(delay>200)": Math.exp(-100) }, phaseChain);
  });

  it("adds an exponential set-up to the delay of M/M/1", () => {
    const scenario = {
      arrivals: poisson(0.5),
      server: { time: exponential(1), activation: { setup: exponential(4) } },
    };
    const truth = { "delay.mean": 6, "delay.variance": 20, "P(delay>4)": 2 / Math.E - Math.exp(-2), "cycle.mean": 12 };
    expectExact(scenario, { ...truth, asleep: 1 / 6 }, phaseChain);
  });

  it("gives the delay's variance under processor sharing (Coffman, Muntz and Trotter 1970)", () => {
    const scenario = { arrivals: poisson(0.5), queue: { discipline: "sharing" }, server: { time: exponential(1) } };
    expectExact(scenario, { "delay.variance": (4 * 2.5) / 1.5 }, phaseChain);
  });

  it("follows groups", () => {
    const scenario = { arrivals: { ...poisson(0.25), batch: 2 }, server: { time: exponential(1) } };
    expectExact(scenario, { "found.mean": 2, "delay.mean": 3, "batchDelay.mean": 3.5 }, phaseChain);
  });

  it("gives the orbit of M/M/1 with persistent retrials", () => {
    const queue = { capacity: 0, retry: { probability: 1, after: exponential(2) } };
    const scenario = { arrivals: poisson(0.5), queue, server: { time: exponential(1) } };
    expectExact(scenario, { "orbit.mean": 1.5, blocking: 0.5, attempts: 2.5 }, phaseChain);
  });

  it("sees bursts as the renewal process that they are (Kuczura 1973)", () => {
    const server = { count: 2, time: exponential(1) };
    // On and off for a mean of 1 and 1/2, at rate 2 while on: gaps whose rates are the roots of s^2 - 5s + 4.
    const bursts = {
      process: "modulated",
      switching: [
        [0, 1],
        [2, 0],
      ],
      rates: [2, 0],
    };
    const gaps = { interarrival: { dist: "hyperexponential", means: [1, 0.25], probabilities: [2 / 3, 1 / 3] } };
    const measures = ["system.mean", "P(found>3)", "wait.p99"];
    const [modulated, renewal] = [bursts, gaps].map((arrivals) => exact({ arrivals, server }, measures, phaseChain));
    expectClose(modulated, renewal, 1e-8, measures);
  });

  it("gives the law at a time", () => {
    const scenario = { arrivals: poisson(50), server: { count: "unlimited", time: disguised }, observe: { time: 0.2 } };
    const mean = -50 * Math.expm1(-0.2);
    expectExact(scenario, { "system.variance": mean, "P(system=0)": Math.exp(-mean) }, phaseChain);
  });

  it.each([
    [{ workLimit: 3 }, {}],
    [{ patience: 3 }, {}],
    [{}, { clock: 0.1 }],
    [{}, { activation: { t: 1 } }],
    [{}, { batch: { max: 2, timeout: 1 } }],
  ])("refuses timers: %j %j", (queue, server) => {
    const scenario = { arrivals: poisson(0.5), queue, server: { time: exponential(1), ...server } };
    expect(answers(scenario, ["system.mean"], phaseChain)[0].exact).toBeUndefined();
  });
});
