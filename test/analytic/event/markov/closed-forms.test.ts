import { describe, it } from "vitest";
import { offeredWait } from "../../../../src/analytic/event/markov/mmc-general-patience.js";
import { birthDeath } from "../../../../src/analytic/event/markov/mmck-erlang-a-engset.js";
import { phaseChain } from "../../../../src/analytic/event/markov/phases/index.js";
import { processorSharingGroups } from "../../../../src/analytic/event/markov/processor-sharing.js";
import { expectClose } from "../../exact.js";
import { exact, expectExact, exponential, poisson } from "../support.js";

describe("plain chains", () => {
  const flip = [
    [0, 1],
    [1, 0],
  ];

  it("averages a periodic chain in the long run, but not at a time", () => {
    expectExact({ chain: { transitions: flip } }, { "P(state=1)": 0.5 });
    expectExact({ chain: { transitions: flip }, observe: { time: 1e12 + 1 } }, { "P(state=1)": 1 });
  });

  it("solves a stiff chain at a distant time", () => {
    const rates = [
      [0, 1e9, 0],
      [1e9, 0, 2e-6],
      [0, 0, 0],
    ];
    expectExact({ chain: { rates }, observe: { time: 1e8 } }, { "P(state=0)": Math.exp(-100) / 2 });
  });
});

describe("unlimited servers", () => {
  const aloha = (server: object) => ({
    arrivals: poisson(0.5),
    server: { count: "unlimited", collisions: true, ...server },
  });

  it("gives the throughput of pure ALOHA", () => {
    expectExact(aloha({ time: 2, speed: 2 }), { throughput: 0.5 / Math.E });
    expectExact(aloha({ time: exponential(1) }), { loss: 1 - Math.exp(-0.5) / 1.5 });
  });

  it("counts slotted messages in ticks", () => {
    expectExact(aloha({ time: 0.3, clock: 0.1 }), { loss: -Math.expm1(-0.25), "delay.p50": 0.35 });
    expectExact(aloha({ time: 1.5, clock: 1 }), {
      loss: -Math.expm1(-1.5),
      "P(system=0)": 2 * (Math.exp(-0.75) - Math.exp(-1.25)),
      "P(serving=0)": (Math.exp(-0.5) + Math.exp(-1)) / 2,
    });
  });

  it("mixes the lengths of slotted messages", () => {
    const time = { dist: "integers", min: 1, max: 2 };
    const clear = (Math.exp(-0.25) * (Math.exp(-0.5) + Math.exp(-1))) / 2;
    expectExact(aloha({ time, clock: 1 }), { loss: 1 - clear, "P(delay>2.5)": 0.25 });
  });

  it("fills M/G/∞ from empty", () => {
    const server = { count: "unlimited", time: { dist: "uniform", min: 0, max: 2 } };
    expectExact({ arrivals: poisson(4), server, observe: { time: 1 } }, { "P(system=0)": Math.exp(-3) });
  });

  it("misses no jump in the law of the work", () => {
    const server = {
      count: "unlimited",
      time: { dist: "pmf", values: [1, 1.25, 3], probabilities: [0.25, 0.5, 0.25] },
    };
    expectExact({ arrivals: poisson(1), server, observe: { time: 5 } }, { "system.mean": 1.625 });
  });
});

describe("patience of any law", () => {
  it.each([
    [1, 0.8],
    [5, 7],
    [1000, 1100],
    [1000, 900],
  ])("is Erlang A if exponential, with %d servers at %d Erlang", (count, rate) => {
    const scenario = {
      arrivals: poisson(rate),
      queue: { patience: exponential(2) },
      server: { count, time: exponential(1) },
    };
    const measures = [
      "abandonment",
      "system.mean",
      "queue.mean",
      "wait.variance",
      "P(wait>0.3)",
      "P(delay>0.2)",
      "P(delay>30)",
    ];
    expectClose(exact(scenario, measures, offeredWait), exact(scenario, measures, birthDeath), 1e-8, measures);
  });

  it("gives Barrer's result for a deadline", () => {
    const scenario = { arrivals: poisson(0.5), queue: { patience: 4 }, server: { time: exponential(1) } };
    expectExact(scenario, { abandonment: (0.25 * Math.exp(-2)) / (1 - 0.25 * Math.exp(-2)), "P(wait>4)": 0 });
  });
});

describe("groups under sharing", () => {
  it("have the moments that the general chain gives", () => {
    const arrivals = { ...poisson(0.2), batch: { dist: "integers", min: 1, max: 3 } };
    const scenario = { arrivals, queue: { discipline: "sharing" }, server: { time: exponential(2), speed: 2 } };
    const measures = ["batchDelay.mean", "batchDelay.variance", "delay.mean", "system.variance", "P(system>90)"];
    expectClose(
      exact(scenario, measures, processorSharingGroups),
      exact(scenario, measures, phaseChain),
      1e-9,
      measures,
    );
  });
});

it("gives the mean waits of the classes at two servers with priority", () => {
  // A third wait; a server then frees at rate 2, and the high class uses a quarter of that.
  const arrivals = { ...poisson(1), classes: { high: 0.5, low: 0.5 } };
  const scenario = { arrivals, queue: { discipline: "priority" }, server: { count: 2, time: exponential(1) } };
  expectExact(scenario, { "wait[high].mean": 2 / 9, "delay[low].mean": 1 + 4 / 9, "wait.mean": 1 / 3 });
});
