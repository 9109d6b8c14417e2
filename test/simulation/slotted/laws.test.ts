/** The random parts, which the literal stepper shares, against laws known in closed form. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { horizon, replicate } from "../../../src/simulation/index.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { MarkovAvailability } from "../../../src/simulation/slotted/availability.js";
import { Overflow, TREND_POINTS } from "../../../src/simulation/tallies.js";

const poisson = (mean: number): object => ({ dist: "poisson", mean });
const geometric = (mean: number): object => ({ dist: "geometric", shift: 1, mean });
const replication = { seed: 1, stage: "test", index: 0, warmup: 0, length: 1000 };

/** Within 4.5 standard errors over 20 replications, and those within 3% of the value. */
function expectMean(scenario: object, key: string, exact: number, length = 20000): void {
  const model = checkScenario({ ...scenario, measures: [`${key}.mean`] });
  const means = Array.from({ length: 20 }, (_, index) => {
    return replicate(model, { ...replication, index, warmup: length / 10, length }).quantities[key].mean;
  });
  const mean = means.reduce((sum, value) => sum + value) / 20;
  const error = Math.sqrt(means.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 19 / 20);
  expect(Math.abs(mean - exact)).toBeLessThan(4.5 * error);
  expect(error).toBeLessThan(0.03 * exact);
}

describe("arrival processes at a server that takes one slot", () => {
  const server = { time: 1 };
  /** 1 + E[A(A - 1)] / (2 rate (1 - rate)), for independent counts A. */
  const delay = (rate: number, pairs: number): number => 1 + pairs / (2 * rate * (1 - rate));
  const halves = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];

  it.each([
    ["a D-BMAP with one state", { process: "dbmap", matrices: [[[0.6]], [[0.2]], [[0.2]]] }, delay(0.6, 0.4)],
    ["states without memory", { process: "modulated", transitions: halves, counts: [0, poisson(1)] }, delay(0.5, 0.5)],
    ["geometric gaps", { process: "renewal", interarrival: { dist: "geometric", mean: 2 } }, delay(0.5, 0.5)],
    ["classes with their own counts", { classes: { a: { count: poisson(0.2) }, b: { count: poisson(0.4) } } }, 1.75],
    ["sessions of one slot", { process: "sessions", types: [{ starts: poisson(0.6), length: 1 }] }, 1.75],
    // Viterbi (1986): 1 + (1 - 1/N) rate / (2 (1 - rate)) × (1 + c) / (1 - c), at a correlation c of 1/3.
    ["on-off sources", { process: "on-off", sources: 2, burst: 2, rate: 0.5 }, 1.5],
  ])("%s", (_, arrivals, exact) => expectMean({ arrivals, server }, "delay", exact));

  it("shuffles the classes of a slot", () => {
    const values = [
      [0, 0],
      [1, 2],
    ];
    const arrivals = { classes: ["a", "b"], joint: { values, probabilities: [0.9, 0.1] } };
    expectMean({ arrivals, server }, "delay[a]", delay(0.3, 0.6));
  });

  it("shuffles the packets of a slot across sessions", () => {
    const arrivals = { process: "sessions", types: [{ starts: poisson(0.1), length: geometric(4) }] };
    // For trains the delay of a session exceeds that of a packet by its mean length less 1 (Feyaerts, 2014).
    expectMean({ arrivals, server }, "sessionDelay", 1 + (7 * 0.4) / (2 * 0.6) + 3);
  });
});

describe("an unreliable server", () => {
  it("makes a service of one slot geometric", () => {
    expectMean({ arrivals: { count: poisson(0.2) }, server: { time: 1, availability: 1 / 3 } }, "delay", 6.75);
  });

  it("keeps its memory over a long gap", () => {
    const transitions = [
      [0.998, 0.002],
      [0.002, 0.998],
    ];
    const availability = new MarkovAvailability({ transitions, up: [1, 0] }, new Streams(replication));
    const seen = Array.from({ length: 40001 }, (_, i) => availability.isUp(1 + 300 * i));
    const repeats = seen.filter((works, i) => i > 0 && works === seen[i - 1]).length / 40000;
    expect(Math.abs(repeats - (1 + 0.996 ** 300) / 2)).toBeLessThan(0.01);
  });
});

describe("a replication", () => {
  it("skips empty slots: 1e11 of them at a rate of 1e-8", () => {
    expectMean({ arrivals: { count: poisson(1e-8) }, server: { time: geometric(3) } }, "system", 3e-8, 1e11);
  });

  it("samples the trend, and reports those who are never served", () => {
    const queue = { discipline: "priority", capacity: 5 };
    const model = checkScenario({
      arrivals: { classes: { a: { count: 1 }, b: { count: 1 } } },
      queue,
      server: { time: 1 },
    });
    const { trend, unfinished } = replicate(model, replication);
    expect(trend).toHaveLength(TREND_POINTS);
    expect(trend.at(-1)).toBeGreaterThanOrEqual(5);
    const starved = { arrivals: { count: 3 }, queue: { discipline: "lifo", capacity: 5 }, server: { time: 1 } };
    expect([unfinished, replicate(checkScenario(starved), replication).unfinished]).toEqual([0, 4]);
  });

  it("stops before it runs out of memory", () => {
    const model = checkScenario({
      arrivals: { count: { dist: "pmf", values: [0, 6e7], probabilities: [0.5, 0.5] } },
      server: { time: 1 },
    });
    expect(() => replicate(model, replication)).toThrow(Overflow);
  });

  it("has a first length that spans the slow parts of the model", () => {
    const activation = { t: 1e5 };
    const model = checkScenario({ arrivals: { count: poisson(0.5) }, server: { time: 1, activation } });
    expect(horizon(model)).toMatchObject({ type: "steady", firstLength: 2e6 });
  });
});
