import { describe, expect, it } from "vitest";
import { stability } from "../../src/analytic/stability.js";
import { simulate } from "../../src/index.js";
import { checkScenario } from "../../src/scenario/index.js";
import { answers, expectExact } from "./exact.js";

const event = (arrivals: object, server: object, queue = {}): object => ({ model: "event", arrivals, server, queue });
const slotted = (arrivals: object, server: object, queue = {}): object => ({
  model: "slotted",
  arrivals,
  server,
  queue,
});
const exponential = (mean: number): object => ({ dist: "exponential", mean });
const periodic = (sources: number, period: number): object => ({ process: "periodic", sources, period });
const CYCLE = [
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 0],
];
const COIN = [
  [0.5, 0.5],
  [0.5, 0.5],
];
const modulated = (transitions: number[][], counts: number[]): object => ({
  process: "modulated",
  transitions,
  counts,
});
const PERSISTENT = { capacity: 0, retry: { probability: 1, after: exponential(1) } };

describe("a load of exactly 1", () => {
  it.each([
    ["groups at a faster server", event({ interarrival: 0.3, batch: 3 }, { time: 0.3, speed: 3 })],
    ["batches", event({ interarrival: 1 }, { time: "2 + n / 2", batch: { max: 4 } })],
    ["a clock", event({ interarrival: 1 }, { time: 0.7, clock: 0.5 })],
    [
      "times that alternate",
      event({ interarrival: 0.3 }, { time: "0.1 + 0.4 * (customer - 2 * floor(customer / 2))" }),
    ],
    ["periodic sources at two servers", event(periodic(6, 3), { time: 1, count: 2 })],
    ["retries that nobody needs", event({ interarrival: 1 }, { time: 1 }, PERSISTENT)],
    ["random states with equal counts", slotted(modulated(COIN, [1, 1]), { time: 1 })],
    ["sessions", slotted({ process: "sessions", types: [{ starts: 1, length: 3 }] }, { time: 1, count: 3 })],
  ])("is stable with %s", (_, scenario) => {
    expect(stability(checkScenario(scenario))).toEqual({ load: 1, stable: true, critical: true });
  });

  it.each([
    ["random work", event({ interarrival: 1 }, { time: { dist: "uniform", min: 0.999, max: 1.001 } })],
    ["random gaps", event({ interarrival: exponential(1) }, { time: 1 })],
    ["random groups", event({ interarrival: 2, batch: { dist: "integers", min: 1, max: 3 } }, { time: 1 })],
    ["balking", event({ interarrival: 1 }, { time: 2 }, { join: 0.5 })],
    ["retries that leave the server idle", event({ interarrival: 2, batch: 2 }, { time: 1 }, PERSISTENT)],
    ["a speed that only tends to 1", event({ interarrival: 1 }, { time: 1, speed: "1 - 1 / (system + 1)" })],
    ["an excess of 1e-13", event({ interarrival: 1 }, { time: 1.0000000000001 })],
    ["random states", slotted(modulated(COIN, [0, 2]), { time: 1 })],
    ["random interruptions", slotted({ count: 1 }, { time: 1, count: 2, availability: 0.5 })],
  ])("is unstable with %s", (_, scenario) => {
    expect(stability(checkScenario(scenario))).toMatchObject({
      stable: false,
      reason: expect.stringContaining("the load is 1"),
    });
  });

  // The waits follow from writing out one period. A periodic source finds the other in service half of the time.
  it.each([
    ["rounding alone", event({ interarrival: 0.3 }, { time: "0.1 * 3" }), 0, 1],
    ["three servers", event({ interarrival: 0.1 }, { time: 0.3, count: 3 }), 0, 3],
    ["two periodic sources", event(periodic(2, 2), { time: 1 }), 1 / 4, 5 / 4],
    ["many slotted servers", slotted({ count: 200 }, { time: 10, count: 2000 }), 0, 2000],
    ["a cycle of states", slotted(modulated(CYCLE, [0, 0, 3]), { time: 1 }, { discipline: "random" }), 1, 2],
    [
      "a cycle of interruptions",
      slotted({ count: 1 }, { time: 1, count: 3, availability: { transitions: CYCLE, up: [0, 0, 1] } }),
      0,
      2,
    ],
    ["a start that is never made up for", slotted({ count: 1 }, { time: 1, activation: { n: 4, setup: 2 } }), 5, 6],
    ["slotted batches", slotted({ count: 2 }, { time: 3, batch: { max: 6 } }), 1, 8],
  ])("is solved with %s", (_, scenario, wait, system) => {
    expectExact(scenario, { "wait.mean": wait, "system.mean": system });
  });

  it("has no approximation, and no value for periods that never end or customers who never leave", () => {
    const starving = slotted({ count: 1 }, { time: 1, activation: { n: 4 } }, { discipline: "lifo" });
    const found = [
      ...answers(event(periodic(3, 3), { time: 1 }), ["busyPeriod.mean", "idlePeriod.mean"]),
      ...answers(event({ interarrival: 1 }, { time: 1 }), ["busyPeriod.mean", "idlePeriod.mean", "cycle.mean"]),
      ...answers(starving, ["delay.mean"]),
    ];
    for (const answer of found) expect(answer).toEqual({ approximations: [], reason: expect.any(String) });
  });

  it("is simulated without a wait", async () => {
    const scenario = { ...event({ interarrival: 0.1 }, { time: 0.3, count: 3 }), run: { budget: 1e5 } };
    const { measures, verdict } = await simulate(scenario, { workers: 1 });
    expect([measures["wait.mean"].simulation?.estimate, verdict]).toEqual([0, "agrees"]);
  });
});

describe.each([5, 7, 9])("the stated error at a load of 1 - 1e-%i", (digits) => {
  // The load is r / d, and each truth is a ratio of integers.
  const d = 10n ** BigInt(digits);
  const r = d - 1n;
  const rate = Number(`${r}e-${digits + 1}`);
  const poisson = { process: "poisson", rate };

  it.each([
    ["busyPeriod.variance", event(poisson, { time: exponential(10) }), 100n * (d + r) * d * d, 1n],
    ["delay.mean", event(poisson, { time: exponential(10) }), 10n * d, 1n],
    ["delay.mean", event(poisson, { time: exponential(20), count: 2 }), 20n * d * d, d + r],
    ["P(system=0)", event(poisson, { time: exponential(10) }), 1n, d],
    ["asleep", event(poisson, { time: 10 }), 1n, d],
    [
      "wait.variance",
      event(poisson, { time: exponential(10) }, { discipline: "lifo" }),
      100n * r * (2n * d * d - r),
      1n,
    ],
    ["wait.mean", slotted({ count: { dist: "poisson", mean: rate } }, { time: 10 }), 5n * r, 1n],
  ])("holds for %s (%#)", (name, scenario, numerator, denominator) => {
    const [{ exact }] = answers(scenario, [name]);
    const truth = Number((numerator << 200n) / denominator) / 2 ** 200;
    expect(Math.abs((exact?.value ?? NaN) - truth)).toBeLessThanOrEqual(exact?.error ?? NaN);
    // The bound must still be of use: beyond the digits that 1 - load loses, it gives away at most three.
    expect(exact?.error).toBeLessThan(1e-13 * Number(d) * truth);
  });

  it("stays small for a figure that does not depend on 1 - load", () => {
    const [{ exact }] = answers(event(poisson, { time: 10 }), ["throughput"]);
    expect(exact?.error).toBeLessThan(1e-11);
  });
});
