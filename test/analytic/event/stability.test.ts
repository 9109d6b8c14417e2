import { describe, expect, it } from "vitest";
import { stability } from "../../../src/analytic/stability.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { exponential } from "./support.js";

const persistent = { probability: 1, after: exponential(1) };

function judged(rate: number | string, queue: object = {}, server: object = {}, arrivals: object = {}, rest = {}) {
  return stability(
    checkScenario({
      model: "event",
      arrivals: { process: "poisson", rate, ...arrivals },
      queue,
      server: { time: exponential(1), ...server },
      ...rest,
    }),
  );
}

describe("the stability of an event model", () => {
  it.each([
    ["groups, servers, speed and batches", judged(3, {}, { count: 2, speed: 4, batch: { max: 3 } }, { batch: 4 }), 0.5],
    ["a clock, which rounds services up", judged(0.3, {}, { time: 1.5, clock: 1 }), 0.6],
    ["a service of whole ticks", judged(2, {}, { time: 0.3, clock: 0.1 }), 0.6],
    ["a clock and exponential work", judged(0.5, {}, { clock: 1 }), 0.5 / (1 - Math.exp(-1))],
    ["balking", judged(2, { join: "1 / (system + 1)" }), 0],
    ["balking with retrials", judged(1, { join: 0.5, retry: { probability: 0.5, after: 1 } }), 2 / 3],
    ["a speed that levels off", judged(3, { discipline: "sharing" }, { speed: "min(system, 4)" }), 0.75],
    ["a finite capacity", judged(5, { capacity: 3 }), 5],
    ["a chance to join that falls to 0", judged(5, { join: "max(0, min(1, 30000 - system))" }), 5],
    ["patience", judged(5, { patience: 2 }), 5],
    ["a workload limit", judged(5, { workLimit: 2 }), 5],
    ["an observation", judged(5, {}, {}, {}, { observe: { time: 3 } }), 5],
    ["persistent retries", judged(0.9, { capacity: 0, retry: persistent }), 0.9],
    ["persistent retries with reneging", judged(2, { capacity: 2, retry: persistent, patience: exponential(1) }), 2],
    ["activation", judged(0.9, {}, { activation: { n: 5, setup: 100 } }), 0.9],
  ])("accepts %s", (_, { load, ...verdict }, expected) => {
    expect(verdict).toEqual({ stable: true });
    expect(load).toBeCloseTo(expected, 8);
  });

  it("gives unlimited servers no load", () => {
    expect(judged(1e6, {}, { count: "unlimited" })).toEqual({ load: null, stable: true });
  });

  it.each([
    ["a load of 1", judged(1)],
    ["what a clock wastes", judged(0.6, {}, { time: 1.5, clock: 1 })],
    ["persistent retries in overload", judged(1.1, { capacity: 0, retry: persistent })],
    ["batches that the capacity keeps small", judged(3, { capacity: 2, retry: persistent }, { batch: { max: 9 } })],
    ["a server that slows down", judged(0.1, {}, { speed: "1 / (1 + system / 100)" })],
    ["births that outrun unlimited servers", judged("1 + 2 * system", {}, { count: "unlimited" })],
    ["births that outrun patience", judged("1 + system", { patience: 2 })],
    [
      "a threshold that balking keeps out of reach",
      judged(1, { join: "max(0, min(1, 2 - system))" }, { activation: { n: 3 } }),
    ],
  ])("refuses %s", (_, verdict) => {
    expect(verdict.stable).toBe(false);
    expect(verdict.reason).toMatch(/load/);
  });

  it.each([
    ["a load that tends to 1", judged(1, { join: "(system + 1) / (system + 5)" })],
    [
      "set-ups between persistent retries",
      judged(0.9, { capacity: 0, retry: persistent }, { activation: { setup: 1 } }),
    ],
    ["service times that grow for ever", judged(0.5, {}, { time: "1 + customer / 1e6" })],
  ])("warns of %s", (_, verdict) => {
    expect(verdict).toMatchObject({ stable: true, reason: expect.stringMatching(/not certain/) });
  });
});
