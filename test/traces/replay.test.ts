import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Result } from "../../src/result.js";
import { checkScenario } from "../../src/scenario/index.js";
import { steps } from "../../src/simulation/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

function scenario(model: string, arrivals: object, rest: object): object {
  return { model, arrivals: { process: "trace", ...arrivals }, ...rest };
}

function replay(model: string, arrivals: object, rest: object): Promise<Result> {
  return simulateStudy(checkScenario(scenario(model, arrivals, rest)), { runner: inlineRunner() });
}

/** The figures of a replay with nothing random in it. */
async function exact(model: string, arrivals: object, rest: object): Promise<Record<string, number>> {
  const { measures, run, load } = await replay(model, arrivals, rest);
  expect(run).toMatchObject({ exactReplay: true, replications: 1, warmup: 0 });
  const figures = Object.entries(measures).map(([name, { simulation }]) => {
    if (!simulation) throw new Error(`the replay gives no ${name}`);
    expect([simulation.low, simulation.high], name).toEqual([simulation.estimate, simulation.estimate]);
    return [name, simulation.estimate];
  });
  return { ...Object.fromEntries(figures), load };
}

function startTimes(times: number[], server: object): string[] {
  const { rows } = steps(checkScenario(scenario("event", { times }, { server })), 1, 50);
  return rows.filter(([, event]) => event.includes("starts")).map(([time]) => time);
}

describe("a replay in the event model", () => {
  it("starts batches when they are full or time out", () => {
    expect(startTimes([0, 1, 2, 10], { time: 1, batch: { max: 3, timeout: 5 } })).toEqual(["2", "15"]);
  });

  it("takes a single replication only if nothing is random", async () => {
    const [arrivals, run] = [{ times: [0, 1] }, { replications: 1 }];
    expect(await exact("event", arrivals, { server: { time: 2 }, run })).toMatchObject({ "wait.mean": 0.5 });
    const server = { time: { dist: "exponential", mean: 2 } };
    await expect(replay("event", arrivals, { server, run })).rejects.toThrow(/run.replications: must be at least 2/);
  });

  it("is random if branches bring a station more visits than the trace has rows, and some may balk", async () => {
    const arrivals = { times: [0, 0.1], path: { parallel: ["a", "a", "a"] } };
    const a = { queue: { join: "min(1, 3 / (system + 1))" }, server: { time: 1 } };
    const rest = { stations: { a }, measures: ["loss[a]"], run: { replications: 200 } };
    const { measures } = await replay("network", arrivals, rest);
    // Three visits join for sure, and the next three with these chances.
    const loss = (3 - 0.75 - 0.6375 - 0.564375) / 6;
    expect(Math.abs((measures["loss[a]"].simulation?.estimate ?? 0) - loss)).toBeLessThan(0.035);
  });

  it("starts the last customers if nothing else would", () => {
    expect(startTimes([0, 1, 2, 10], { time: 1, batch: { max: 3, threshold: 3 } })).toEqual(["2", "10"]);
    expect(startTimes([0, 1, 10], { time: 1, activation: { n: 2 } })).toEqual(["1", "2", "10"]);
    expect(startTimes([0, 1, 10], { time: 1, activation: { n: 2, t: 4 } })).toEqual(["1", "2", "14"]);
  });

  it("measures from the first arrival to the last departure", async () => {
    const rest = { server: { time: 2 }, measures: ["busyPeriod.mean", "cycle.mean", "idlePeriod.mean"] };
    expect(await exact("event", { times: [18, 10, 11] }, rest)).toEqual({
      "system.mean": expect.closeTo(0.7, 12),
      "wait.mean": expect.closeTo(1 / 3, 12),
      "delay.mean": expect.closeTo(7 / 3, 12),
      "delay.p99": 3,
      "busyPeriod.mean": 3,
      "idlePeriod.mean": 4,
      "cycle.mean": 5,
      throughput: 0.3,
      utilisation: 0.6,
      loss: 0,
      load: 0.75,
    });
  });

  it("lets a departure at 0.1 + 0.2 go before an arrival at 0.3", async () => {
    const queue = { capacity: 0 };
    expect((await exact("event", { times: [0.1, 0.3] }, { queue, server: { time: 0.2 } })).loss).toBe(0);
    const arrivals = { times: [0, 0.3, 0.6], columns: { size: [3, 3, 1] } };
    expect((await exact("event", arrivals, { queue, server: { time: "0.1 * size" } })).loss).toBe(0);
  });

  it("gives a batch the sum or the largest of a column", async () => {
    const arrivals = { times: [0, 0.5, 1], columns: { size: [1, 4, 2] } };
    const server = { time: "sum(size) + 10 * max(size) + 100 * n", batch: { max: 2, threshold: 2 } };
    const [first, second] = [0.5 + 245, 0.5 + 245 + 122];
    expect((await exact("event", arrivals, { server }))["delay.mean"]).toBeCloseTo((2 * first + second - 1.5) / 3, 9);
  });

  it("stretches time to a given rate, and is never unstable", async () => {
    const figures = await exact("event", { times: [0, 10, 20], rate: 1 }, { server: { time: 3 } });
    expect(figures).toMatchObject({ "wait.mean": 2, load: 4.5 });
  });

  it("follows the recursion of Kiefer and Wolfowitz, quantiles included", async () => {
    const rows = fc.array(fc.tuple(fc.nat(2e6), fc.nat(5e6)), { minLength: 1, maxLength: 40, size: "max" });
    const property = fc.asyncProperty(rows, fc.integer({ min: 1, max: 3 }), async (microseconds, count) => {
      const free = new Array<number>(count).fill(0);
      const times: number[] = [];
      let now = 0;
      const delays = microseconds.map(([gap, size]) => {
        now += gap;
        times.push(now / 1e6);
        free.sort((a, b) => a - b);
        free[0] = Math.max(free[0], now) + size;
        return (free[0] - now) / 1e6;
      });
      const arrivals = { times, columns: { size: microseconds.map(([, size]) => size) } };
      const figures = await exact("event", arrivals, { server: { count, time: "size / 1e6" }, measures: "delay.p50" });
      expect(figures["delay.mean"]).toBeCloseTo(delays.reduce((a, b) => a + b) / delays.length, 10);
      expect(figures["delay.p50"]).toBe(delays.sort((a, b) => a - b)[Math.ceil(delays.length / 2) - 1]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("is repeated where a column is the mean of a law", async () => {
    const times = Array.from({ length: 100 }, (_, row) => row);
    const arrivals = { times, columns: { size: times.map((row) => 1 + 2 * (row % 2)) } };
    const server = { count: "unlimited", time: { dist: "exponential", mean: "size" } };
    const { run, measures } = await replay("event", arrivals, { server });
    expect(run?.replications).toBe(32);
    expect(Math.abs((measures["delay.mean"].simulation?.estimate ?? 0) - 2)).toBeLessThan(0.16);
    expect(measures["delay.mean"]).toMatchObject({ analytic: null, reason: expect.stringContaining("slotq fit") });
  });

  it("checks an expected figure", async () => {
    const verdict = async (delay: number): Promise<string> =>
      (await replay("event", { times: [0, 1] }, { server: { time: 2 }, expect: { "delay.mean": delay } })).verdict;
    expect([await verdict(2.5), await verdict(2.6)]).toEqual(["agrees", "disagrees"]);
  });
});

describe("a replay in slots", () => {
  it("puts an arrival in the slot that contains its time", async () => {
    const rest = { server: { time: 2 }, measures: ["cycle.mean"] };
    const figures = await exact("slotted", { times: [3.2, 3.9, 4, 20] }, rest);
    expect(figures).toMatchObject({ "wait.mean": (0 + 2 + 3 + 0) / 4, "delay.p99": 5, "cycle.mean": 10 });
    expect(figures["system.mean"]).toBeCloseTo(13 / 20, 12);
  });

  it("starts the last customers if nothing else would", async () => {
    const times = [0, 1, 2, 10];
    const wait = async (server: object): Promise<unknown> =>
      (await exact("slotted", { times }, { server }))["wait.mean"];
    expect(await wait({ time: 1, batch: { max: 3, threshold: 3 } })).toBe(3 / 4);
    expect(await wait({ time: 1, batch: { max: 3, timeout: 5 } })).toBe(8 / 4);
    expect(await wait({ time: 1, activation: { n: 3 } })).toBe(6 / 4);
  });

  it("is random only if those who share a slot differ", async () => {
    const server = { time: "size" };
    expect((await exact("slotted", { times: [0, 0, 1], columns: { size: [2, 2, 5] } }, { server }))["wait.mean"]).toBe(
      5 / 3,
    );
    const arrivals = { times: [0, 0], columns: { size: [1, 9] } };
    const { measures } = await replay("slotted", arrivals, { server, run: { replications: 400 } });
    expect(Math.abs((measures["wait.mean"].simulation?.estimate ?? 0) - 2.5)).toBeLessThan(0.4);
  });

  it("resolves a collision in the mean time of a tree", async () => {
    const rest = { tree: { branches: 3 }, access: { mechanism: "gated" }, run: { replications: 4 } };
    const times = Array.from({ length: 1000 }, (_, row) => 50 * (row >> 1));
    const { measures, run } = await replay("contention", { times }, rest);
    expect(run?.customers).toBe(4000);
    expect(Math.abs((measures["delay.mean"].simulation?.estimate ?? 0) - 1.5)).toBeLessThan(0.08);
  });
});

describe("a mistake in a trace", () => {
  const arrivals = { times: [0, 1], columns: { size: [1, 2.5] } };
  it.each<[string, object, object, RegExp]>([
    ["event", {}, { server: { time: 1 } }, /either file or times/],
    ["event", arrivals, { server: { time: "sise" } }, /Did you mean size/],
    ["event", arrivals, { server: { time: "size", batch: { max: 2 } } }, /sum\(size\) or max\(size\)/],
    ["event", arrivals, { server: { time: "sum(size)" } }, /batch server/],
    ["event", arrivals, { server: { time: "2 - size" } }, /at size = 2.5/],
    [
      "event",
      arrivals,
      { server: { time: "size" }, parameters: { size: 1 } },
      /has the name of a measure or a parameter/,
    ],
    ["event", arrivals, { server: { time: 1 }, observe: { time: 1 } }, /replayed as a whole/],
    ["event", { times: [1, 1], rate: 2 }, { server: { time: 1 } }, /at one time/],
    ["slotted", arrivals, { server: { time: "size" } }, /whole number of slots.*2.5/],
  ])("is named: %s %j %j", async (model, given, rest, message) => {
    await expect(async () => replay(model, given, rest)).rejects.toThrow(message);
  });
});
