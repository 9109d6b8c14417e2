import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { assembleEventKernel } from "../../../src/simulation/event/assemble.js";
import { ReplicationContext } from "../../../src/simulation/event/context.js";
import { EventClock, OriginMove } from "../../../src/simulation/event/time/clock.js";
import { ClockColumn } from "../../../src/simulation/event/time/column.js";
import { replicate } from "../../../src/simulation/index.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import { runSteadyState } from "../../../src/simulation/steady-state.js";
import { eventScenarios } from "../../generators/event.js";

const RUN = { seed: 1, stage: "test", index: 0, warmup: 0 };
const SHORT = 1.234e-7;

const run = (scenario, length = 1) => replicate(checkScenario({ model: "event", ...scenario }), { ...RUN, length });
const figure = ({ quantities, scalars }, key) =>
  quantities[key]?.mean ?? scalars[key].numerator / scalars[key].denominator;
const shareAbove = ({ probes, weight }) => probes[0].above / weight;

// Two customers arrive together, three times. The figures are in units of SHORT; `busy` is for one pair.
it.each([
  ["one server", {}, {}, { wait: 0.5, delay: 1.5, busy: 2 }],
  ["two servers", {}, { count: 2 }, { wait: 0, delay: 1, busy: 1 }],
  ["a batch", {}, { batch: { max: 2, threshold: 2 } }, { wait: 0, delay: 1, busy: 1 }],
  ["a batch timeout", {}, { batch: { max: 3, threshold: 3, timeout: 2 * SHORT } }, { wait: 2, delay: 3, busy: 1 }],
  ["sharing", { discipline: "sharing" }, {}, { wait: 0, delay: 2, busy: 2 }],
  ["a speed that grows", {}, { speed: "system" }, { wait: 0.25, delay: 1, busy: 1.5 }],
  ["too little patience", { patience: SHORT / 2 }, {}, { wait: 0, delay: 1, busy: 1 }],
  ["patience that ties", { patience: SHORT }, {}, { wait: 0.5, delay: 1.5, busy: 2 }],
  ["a retrial that ties", { capacity: 0, retry: { probability: 1, after: SHORT } }, {}, { wait: 0, delay: 1, busy: 2 }],
  ["a set-up", {}, { activation: { n: 1, setup: 3 * SHORT } }, { wait: 3.5, delay: 4.5, busy: 2 }],
])("keeps short times between long gaps with %s", (_, queue, server, { wait, delay, busy }) => {
  const system = { queue, server: { time: SHORT, ...server }, measures: ["busyPeriod.mean"] };
  const replay = run({ ...system, arrivals: { process: "trace", times: [0, 0, 1e9, 1e9, 2e9, 2e9] } });
  const renewal = run({ ...system, arrivals: { process: "poisson", rate: 1e-9, batch: 2 } }, 1e11);
  const observed = run({
    ...system,
    measures: [],
    arrivals: { process: "poisson", rate: 1e-9, batch: 2 },
    observe: { customer: 6 },
  });
  for (const tallies of [replay, renewal]) {
    expect(figure(tallies, "wait") / SHORT).toBeCloseTo(wait, 12);
    expect(figure(tallies, "delay") / SHORT).toBeCloseTo(delay, 12);
    expect(figure(tallies, "busyPeriod") / SHORT).toBeCloseTo(busy, 12);
  }
  expect((figure(replay, "utilisation") * 2e9) / SHORT).toBeCloseTo(3 * busy, 12);
  const first = run({
    ...system,
    measures: [],
    arrivals: { process: "poisson", rate: 1e-9, batch: 2 },
    observe: { customer: 0 },
  });
  expect(figure(observed, "delay") / figure(first, "delay")).toBeCloseTo(1, 12);
});

it("keeps the time averages and periods of a replay", () => {
  const measures = ["work.mean", "cycle.mean", "idlePeriod.mean"];
  const tallies = run({ arrivals: { process: "trace", times: [0, 1e9, 2e9] }, server: { time: SHORT }, measures });
  expect(figure(tallies, "system") / ((3 * SHORT) / 2e9)).toBeCloseTo(1, 12);
  expect(figure(tallies, "work") / ((1.5 * SHORT ** 2) / 2e9)).toBeCloseTo(1, 12);
  expect(figure(tallies, "idlePeriod") / 1e9).toBeCloseTo(1, 12);
  expect(figure(tallies, "cycle") / (2e9 / 3)).toBeCloseTo(1, 12);
});

it.each([
  [{ count: 2 }, {}, 0.5],
  [{}, { discipline: "sharing" }, 0],
])("keeps short times while a long service goes on", (server, queue, wait) => {
  const arrivals = { process: "trace", times: [0, 1e9, 1e9], columns: { size: [3e9, SHORT, SHORT] } };
  const { quantities } = run({ arrivals, queue, server: { ...server, time: "size" }, measures: ["delay.p50"] });
  expect((1.5 * quantities.wait.mean) / SHORT).toBeCloseTo(wait, 12);
  expect(quantities.delay.quantiles.find(({ level }) => level === 0.5).value / SHORT).toBeCloseTo(wait ? 2 : 3, 12);
});

it.each([
  [{ count: "unlimited" }, "fifo"],
  [{ count: 2 }, "lifo"],
  [{}, "sharing"],
])("gives every service of a tiny gamma shape a positive delay", (server, discipline) => {
  const time = { dist: "gamma", mean: 1, cv: 50 };
  const scenario = { arrivals: { process: "poisson", rate: 0.1 }, queue: { discipline }, server: { ...server, time } };
  expect(shareAbove(run({ ...scenario, measures: ["P(delay>0)"] }, 5e4).quantities.delay)).toBe(1);
});

it("does not pretend to know a quantile that no double can hold", () => {
  const server = { count: "unlimited", time: { dist: "gamma", mean: 1, cv: 50 } };
  const { delay } = run({ arrivals: { process: "poisson", rate: 1 }, server, measures: ["delay.p50"] }, 1e4).quantities;
  expect([delay.min, delay.lows[0]]).toEqual([0, 0]);
  expect(delay.weights[0] / delay.weight).toBeGreaterThan(0.5);
});

it("tells which is the shorter of a tiny gap and a tiny service", () => {
  // With gaps and services of one law, the next customer finds the server busy with chance 1/2.
  const time = { dist: "gamma", mean: 1, cv: 30 };
  const scenario = { arrivals: { interarrival: time }, queue: { capacity: 0 }, server: { time } };
  const tallies = run({ ...scenario, observe: { customer: 1 }, measures: ["loss"] }, 2000);
  expect(Math.abs(figure(tallies, "loss") - 0.5)).toBeLessThan(4 * Math.sqrt(0.25 / 2000));
});

it("reads listed times since 1970 as they were written", () => {
  const times = [1700000000.123001, 1700000000.123002, 1700000000.123004];
  const { quantities } = run({ arrivals: { process: "trace", times }, server: { time: 3e-6 } });
  expect(quantities.wait.mean / 1e-6).toBeCloseTo(5 / 3, 12);
});

it("warns of a trace whose own times cannot hold its short gaps", () => {
  const arrivals = { process: "trace", times: [0, 1e9, 1000000000.0000012] };
  const { warnings } = checkScenario({ model: "event", arrivals, server: { time: SHORT } });
  expect(warnings.join()).toMatch(/more than 16 digits/);
});

it("refuses a clock whose period is lost in the gaps", () => {
  const scenario = { arrivals: { process: "poisson", rate: 1e-9 }, server: { time: 1e-7, clock: 1e-7 } };
  expect(() => run(scenario, 1e11)).toThrow(/server.clock.*lost in the rounding/);
});

it("reads the times of a long column from the latest origin", () => {
  const column = new ClockColumn();
  for (let index = 0; index < 1000; index++) {
    column.set(index % 300, 0);
    column.originMoved(new OriginMove(index < 990 ? 1e9 : 1e-100, 0));
    if (index >= 200 && index < 990) expect(column.get((index - 200) % 300)).toBe(-201e9);
  }
  expect(column.get(995 % 300) / 1e-100).toBeCloseTo(-5, 12);
});

it("takes the same path, ties included, however often the origin moves", () => {
  const property = fc.property(eventScenarios(), fc.nat(), (scenario, seed) => {
    const measures = ["busyPeriod.mean", "idlePeriod.mean", "cycle.mean", "interdeparture.mean", "answeredWithin(1)"];
    const model = checkScenario({ ...scenario, measures });
    const [fixed, moving] = [Infinity, 2 ** -50].map((tolerance) => {
      const context = new ReplicationContext(model, new Streams({ ...RUN, seed }), new Recorders(model));
      const kernel = assembleEventKernel(context, { clock: new EventClock(tolerance) });
      const size = { ...RUN, warmup: 10 * context.ticks, length: 100 * context.ticks };
      return runSteadyState(kernel, context.recorders, size, { integerValued: false, firstLength: size.length });
    });
    for (const key of [...Object.keys(fixed.quantities), ...Object.keys(fixed.scalars)]) {
      if (!Number.isNaN(figure(fixed, key))) expect(figure(moving, key), key).toBeCloseTo(figure(fixed, key), 7);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});
