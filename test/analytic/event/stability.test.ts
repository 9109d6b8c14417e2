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
  it("counts all of a long tail under a fine clock, which adds half a tick to a service", () => {
    const { load, stable } = judged(1.02, {}, { clock: 2e-4, time: { dist: "lognormal", mean: 1, cv: 10 } });
    expect(load).toBeCloseTo(1.02 * 1.0001, 6);
    expect(stable).toBe(false);
  });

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

describe("the stability of classes that differ", () => {
  const poisson = (rate: number) => ({ process: "poisson", rate });
  const staff = { process: "finite", sources: 5, idle: exponential(1) };
  const mixed = (a: object, b: object, queue: object = {}, server: object = {}) =>
    stability(
      checkScenario({ model: "event", arrivals: { classes: { a, b } }, queue, server: { time: 1, ...server } }),
    );
  const priority = { discipline: "priority" };
  const failures = (clock: string) => ({ failures: { after: 3, repair: 1, clock } });

  it.each([
    ["work by class", mixed(poisson(0.2), poisson(0.1), {}, { time: { a: 1, b: 5 } }), 0.7],
    ["unequal speeds", judged(2, {}, { count: 2, speed: [2, 1] }), 2 / 3],
    ["failures by the calendar", judged(0.6, {}, failures("calendar")), 0.8],
    ["failures while busy", judged(0.6, {}, failures("busy")), 0.8],
    ["a finite class that waits its turn", mixed(staff, poisson(0.9)), 5.9],
    ["an impatient class below an open one", mixed(poisson(0.9), poisson(3), { ...priority, patience: { b: 1 } }), 3.9],
    ["a light impatient class above", mixed(poisson(0.3), poisson(0.6), { ...priority, patience: { a: 1 } }), 0.9],
    ["a class that balks", mixed(poisson(0.9), poisson(3), { join: { b: "1 / (1 + system)" } }), 0.9],
  ])("accepts %s", (_, { load, ...verdict }, expected) => {
    expect(verdict).toEqual({ stable: true });
    expect(load).toBeCloseTo(expected, 8);
  });

  it.each([
    ["an open class beside an impatient one", mixed(poisson(0.1), poisson(1.1), { patience: { a: 1 } })],
    ["an open class beside a finite one", mixed(staff, poisson(1))],
    ["servers that are down too often", judged(0.8, {}, failures("busy"))],
    ["patience where everybody starts at once", judged(1.2, { discipline: "lifo", preempt: "resume", patience: 1 })],
  ])("refuses %s", (_, { stable }) => {
    expect(stable).toBe(false);
  });

  it.each([
    ["a finite class above an open one", mixed(staff, poisson(0.5), priority)],
    ["an impatient class that overtakes", mixed(poisson(3), poisson(0.5), { discipline: "lifo", patience: { a: 1 } })],
    ["restarts", mixed(poisson(0.2), poisson(0.2), { ...priority, preempt: "restart" })],
    ["fresh work at a load above 1", judged(1.2, { discipline: "lifo", preempt: "resample" })],
  ])("leaves %s to the run", (_, verdict) => {
    expect(verdict).toMatchObject({ stable: true, watchesGrowth: true });
  });
});
