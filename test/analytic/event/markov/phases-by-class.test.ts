import { describe, expect, it } from "vitest";
import { phaseChain } from "../../../../src/analytic/event/markov/phases/index.js";
import { solveWith } from "../../../../src/analytic/index.js";
import { WorkLimit } from "../../../../src/numerics/work-limit.js";
import type { EventModel } from "../../../../src/scenario/model/model.js";
import { expectClose, namedOnly } from "../../exact.js";
import { answers, exact, expectExact, exponential, poisson } from "../support.js";

const erlang = (mean: number) => ({ dist: "erlang", phases: 2, mean });
/** Exponential, in a form that the chain cannot lump with the plain one. */
const disguised = (mean: number) => ({
  dist: "mixture",
  of: [exponential(mean), exponential(mean)],
  weights: [0.3, 0.7],
});
const two = (a: object, b: object) => ({ classes: { a, b } });
const light = two(poisson(0.1), poisson(0.05));

describe("the Markov chain of the phases, with classes", () => {
  it("draws the class at the server under fifo, and thins the counts (Pollaczek and Khinchine)", () => {
    const scenario = {
      arrivals: two(poisson(0.6), poisson(0.1)),
      server: { time: { a: erlang(0.5), b: exponential(3) } },
    };
    const wait = (0.6 * 0.375 + 0.1 * 18) / (2 * 0.4);
    const truth = { "wait[a].mean": wait, "delay[b].mean": wait + 3, "system[b].mean": 0.1 * (wait + 3) };
    expectExact(scenario, { ...truth, "P(serving[a]=1)": 0.3, "utilisation[b]": 0.3, "P(wait[b]>0)": 0.6 }, phaseChain);
    const alike = { arrivals: { ...poisson(0.5), classes: { a: 0.25, b: 0.75 } }, server: { time: exponential(1) } };
    expectExact(alike, { "P(system[a]>2)": 0.2 ** 3 }, phaseChain);
  });

  it("gives the waits of Cobham (1954)", () => {
    const server = { time: { a: erlang(1), b: exponential(2) } };
    const residual = (0.1 * 1.5 + 0.05 * 8) / 2;
    const truth = { "wait[a].mean": residual / 0.9, "wait[b].mean": residual / 0.9 / 0.8 };
    expectExact({ arrivals: light, queue: { discipline: "priority" }, server }, truth, phaseChain);
  });

  it("resumes or draws again the work of a displaced customer (Gaver 1962)", () => {
    const scenario = (preempt: string) => ({
      arrivals: light,
      queue: { discipline: "priority", preempt },
      server: { time: { a: exponential(1), b: erlang(2) } },
    });
    const wait = (0.1 * 2 + 0.05 * 6) / 2 / 0.9 / 0.8;
    const resumed = { "wait[b].mean": wait, "delay[b].mean": wait + 2 / 0.9, "preemptions[b]": 0.2 };
    expectExact(scenario("resume"), { ...resumed, "P(delay[a]>2)": Math.exp(-1.8) }, phaseChain);
    // An attempt is not interrupted with the probability 1 / 1.1².
    expectExact(scenario("resample"), { "preemptions[b]": 0.21, "utilisation[b]": 0.05 * 2.1 }, phaseChain);
  });

  it.each([
    ["lifo with resume", { discipline: "lifo", preempt: "resume", capacity: 2 }, 1, [1, 0.8, 0.64, 0.512]],
    ["sharing of two servers", { discipline: "sharing", capacity: 1 }, 2, [1, 0.8, 0.32, 0.128]],
  ])("has the product form of Kelly (1979) under %s", (_, queue, count, weights) => {
    const server = { count, time: { a: erlang(1), b: exponential(3) } };
    const sum = weights.reduce((a, b) => a + b);
    const withoutB = weights.reduce((before, weight, n) => before + weight * (5 / 8) ** n, 0);
    const truth = { "loss[a]": weights[3] / sum, "P(system[b]=0)": withoutB / sum };
    expectExact({ arrivals: two(poisson(0.5), poisson(0.1)), queue, server }, truth, phaseChain);
  });

  it("shares a server by weights (Fayolle, Mitrani and Iasnogorodski 1980)", () => {
    const queue = { discipline: "sharing", weights: { a: 4 } };
    const server = { time: { a: exponential(2), b: exponential(1) } };
    const delay = (2 / 0.75) * (1 + (0.5 * 0.05 * (1 - 4)) / (0.5 * 4 * 0.8 + 0.95));
    expectExact({ arrivals: light, queue, server }, { "delay[a].mean": delay }, phaseChain);
  });

  it("gives the delay at servers of speeds 2 and 1", () => {
    const scenario = { arrivals: poisson(2), server: { count: 2, speed: [2, 1], time: exponential(1) } };
    expectExact(scenario, { "delay.mean": 81 / 68 }, phaseChain);
  });

  it.each([
    ["calendar", 0.2, 0.2 * 2],
    ["busy", 0.98 * 0.2, 0],
  ])("follows a server that fails by the %s clock, at a load of 0.98 (Gaver 1962)", (clock, down, foundDown) => {
    const failures = { after: exponential(8), repair: exponential(2), clock };
    const [rate, mean] = [0.784, 1.25];
    const wait = foundDown + (rate * (2 * mean ** 2 + 8 / 8)) / (2 * 0.02);
    const truth = { "queue.mean": rate * wait, "system.mean": rate * (wait + mean), down };
    expectExact({ arrivals: poisson(rate), server: { time: exponential(1), failures } }, truth, phaseChain);
  });

  it("serves a finite class ahead of an open one as if that were not there", () => {
    const scenario = {
      arrivals: two({ process: "finite", sources: 2, idle: exponential(4) }, poisson(0.6)),
      queue: { discipline: "priority", preempt: "resume" },
      server: { time: exponential(1) },
    };
    expectExact(scenario, { "P(system[a]=0)": 8 / 13, "throughput[a]": 5 / 13, "utilisation[b]": 0.6 }, phaseChain);
  });

  it.each([
    ["fifo", {}],
    ["lifo", {}],
    ["random", {}],
    ["priority", {}],
    ["priority", { preempt: "resume" }],
  ])("gives the same figures whether or not it can lump the classes, under %s %j", (discipline, more) => {
    const scenario = (patience: object, work: object) => ({
      arrivals: {
        ...poisson(1),
        batch: { dist: "pmf", values: [1, 2], probabilities: [0.5, 0.5] },
        classes: { a: 0.4, b: 0.6 },
      },
      queue: { discipline, ...more, capacity: 2, join: { a: 0.5 }, patience: { a: patience, b: exponential(2) } },
      server: { count: 2, time: { a: work, b: exponential(1) } },
    });
    const measures = [
      "P(system[a]=1)",
      "loss[b]",
      "abandonment[a]",
      "wait.mean",
      "delay[b].variance",
      "answeredWithin[a](0.3)",
    ];
    const lumped = exact(scenario(exponential(2), exponential(1)), measures, phaseChain);
    expectClose(exact(scenario(disguised(2), disguised(1)), measures, phaseChain), lumped, 1e-9, measures);
  });

  it("follows a customer of a stream of its own, without keeping the order of the line", () => {
    const steady = {
      process: "modulated",
      switching: [
        [0, 1],
        [1, 0],
      ],
      rates: [0.5, 0.5],
    };
    const truth = { "delay[a].mean": 4, "system[b].mean": 1, "P(delay[a]>4)": 1 / Math.E };
    expectExact({ arrivals: two(steady, poisson(0.25)), server: { time: exponential(1) } }, truth, phaseChain);
  });

  it("gives the variance of the wait under lifo, where it is asked for (Takács 1963)", () => {
    const scenario = { arrivals: poisson(0.5), queue: { discipline: "lifo" }, server: { time: exponential(1) } };
    expectExact(scenario, { "wait.variance": 7 }, phaseChain);
  });

  it("refuses a chain that would be too large before it lists any state", () => {
    const queue = { patience: { a: exponential(50), b: exponential(100) } };
    const scenario = { model: "event", arrivals: two(poisson(1), poisson(1)), queue, server: { time: exponential(1) } };
    const model = namedOnly<EventModel>({ ...scenario, measures: ["abandonment"] });
    expect(solveWith(phaseChain, model, new WorkLimit(1e4)).measures.abandonment.reason).toMatch(/500,000 states/);
  });

  it("declines where it would need the order in which displaced customers arrived", () => {
    const server = { count: 2, time: erlang(1), failures: { after: exponential(5), repair: exponential(1) } };
    const scenario = { arrivals: light, queue: { discipline: "priority", preempt: "resume" }, server };
    expect(answers(scenario, ["delay[b].mean"], phaseChain)[0].reason).toMatch(/only if their work is exponential/);
  });
});
