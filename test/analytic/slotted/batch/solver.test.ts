import { describe, expect, it } from "vitest";
import { solveWith } from "../../../../src/analytic/index.js";
import { batchServer } from "../../../../src/analytic/slotted/batch/solver.js";
import { OPERATION_LIMIT, WorkLimit } from "../../../../src/numerics/work-limit.js";
import { expectClose } from "../../../numerics/close.js";
import { someCases } from "../../cases.js";
import { exact, modelOf, poisson, type Scenario } from "./family.js";

const SLOW = ["batch-on-off"];
const cases = someCases<Scenario>("batch", ({ id }) => !SLOW.includes(id));
const reasonFor = (scenario: Scenario, name: string): string | undefined =>
  solveWith(batchServer, modelOf(scenario, [name])).measures[name].reason;

describe("the batch solver", () => {
  it.each(cases)("gives the figures of $id", ({ scenario, expect: truth, tolerance = 0, absolute = 0 }) => {
    const names = Object.keys(truth);
    exact(scenario, names).forEach((value, i) => {
      expect(Math.abs(value - truth[names[i]]), names[i]).toBeLessThanOrEqual(absolute + tolerance * truth[names[i]]);
    });
  });

  it.each([
    { arrivals: poisson(16.5), server: { time: "5 + ceil(n / 20)", batch: { max: 500, threshold: 300 } } },
    { arrivals: poisson(9), server: { time: "5 + ceil(n / 20)", batch: { max: 300, timeout: 30 } } },
    { arrivals: poisson(0.995), server: { time: { dist: "geometric", shift: 1, mean: 10 }, batch: { max: 10 } } },
  ])("solves large batches and heavy loads on a small part of the work limit", (scenario) => {
    const { measures } = solveWith(batchServer, modelOf(scenario), new WorkLimit(OPERATION_LIMIT / 20));
    expect(measures["delay.p99"].exact?.value).toBeGreaterThan(measures["delay.mean"].exact?.value ?? Infinity);
  });

  it("gives the negative binomial wait of a server that is never in the way", () => {
    const scenario = {
      arrivals: { count: { dist: "bernoulli", p: 0.25 } },
      server: { time: 1, batch: { max: 3, threshold: 3 } },
    };
    const [mean, none, long] = exact(scenario, ["wait.mean", "P(wait=0)", "P(wait>100)"]);
    expectClose(mean, 4, 1e-10);
    expectClose(none, 1 / 3, 1e-10);
    expectClose(long, (2 * 0.75 ** 100 + 100 * 0.25 * 0.75 ** 99) / 3, 1e-10);
  });

  it("remembers an odd first customer among pairs", () => {
    const pairs = { dist: "pmf", values: [0, 2], probabilities: [0.5, 0.5] };
    const arrivals = {
      process: "modulated",
      transitions: [
        [0, 1],
        [0, 1],
      ],
      counts: [{ dist: "bernoulli", p: 0.3 }, pairs],
    };
    const scenario = { arrivals, server: { time: 1, batch: { max: 2, threshold: 2 } } };
    const [queue, wait] = exact(scenario, ["P(queue=1)", "P(wait>0)"]);
    expectClose(queue, 0.3, 1e-10);
    expectClose(wait, 0.15, 1e-10);
  });

  it("answers for a capacity smaller than the threshold, where only the timeout starts batches", () => {
    const server = { time: 1, batch: { max: 5, timeout: 3 } };
    const [loss, size, wait] = exact({ arrivals: { count: 1 }, queue: { capacity: 2 }, server }, [
      "loss",
      "batchSize.mean",
      "wait.mean",
    ]);
    expectClose(loss, 0.5, 1e-10);
    expectClose(size, 2, 1e-10);
    expectClose(wait, 2.5, 1e-10);
  });

  const plain = { arrivals: poisson(0.6), server: { time: "2 + n", batch: { max: 5, threshold: 3 } } };

  it("keeps contents and mean waits under another order, but no law of a wait", () => {
    const names = ["system.variance", "wait.mean", "delay.mean"];
    const lifo = { ...plain, queue: { discipline: "lifo" } };
    expect(exact(lifo, names)).toEqual(exact(plain, names));
    expect(reasonFor(lifo, "wait.variance")).toMatch(/solved for fifo/);
  });

  it("treats classes alike under fifo, and not under priority", () => {
    const classed = { ...plain, arrivals: { ...plain.arrivals, classes: { high: 0.3, low: 0.7 } } };
    expect(exact(classed, ["P(delay[low]>9)"])).toEqual(exact(plain, ["P(delay>9)"]));
    expect(reasonFor({ ...classed, queue: { discipline: "priority" } }, "wait[low].mean")).toMatch(/fifo/);
  });

  it("says what it does not cover", () => {
    const timed = { ...plain, server: { ...plain.server, batch: { max: 5, timeout: 4 } } };
    expect(reasonFor({ ...plain, server: { ...plain.server, count: 2 } }, "wait.mean")).toMatch(/accounts for servers/);
    expect(reasonFor({ ...timed, queue: { discipline: "lifo" } }, "system.mean")).toMatch(/order of service/);
    expect(reasonFor({ ...plain, server: { time: 2, batch: { max: 5, threshold: 0 } } }, "idleQueue.mean")).toMatch(
      /never/,
    );
  });
});
