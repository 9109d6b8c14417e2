/** Input that is valid, or nearly so, but may not say what its author meant. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bundledScenarios } from "../../src/cli/input.js";
import { checkScenario, Design, parseText } from "../../src/scenario/index.js";
import { nearest } from "../../src/scenario/suggest.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { runSweep } from "../../src/study/sweep/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { CHANNEL, EVENT, problemsOf, SLOTTED } from "./support.js";

const RETRY = { probability: 0.9, after: 1 };
const FINITE = { process: "finite", sources: 3, idle: 1 };
const TRACE = { process: "trace", times: [0, 5] };
const check = (base, overrides) => checkScenario(base, { overrides });
const inert = ({ warnings }) =>
  warnings.filter((text) => text.includes("has no effect")).map((text) => text.split(":")[0]);
const sweep = (input) => runSweep(new Design(input), solveStudy, { runner: inlineRunner() });
const roundTrip = (value) => JSON.parse(JSON.stringify(value));

describe("a key without effect", () => {
  it.each([
    ["queue.retry", EVENT, { queue: { patience: 1, retry: RETRY } }],
    ["queue.patience", EVENT, { queue: { patience: 1, capacity: 0, retry: RETRY } }],
    ["queue.capacity", EVENT, { "queue.capacity": 5, "server.count": "unlimited" }],
    ["queue.capacity", EVENT, { arrivals: FINITE, "queue.capacity": 2 }],
    ["queue.discipline", EVENT, { arrivals: FINITE, "server.count": 3, "queue.discipline": "lifo" }],
    ["queue.discipline", SLOTTED, { "arrivals.classes": { all: 1 }, "queue.discipline": "priority" }],
    ["queue.reservations", SLOTTED, { "queue.reservations": 2 }],
    ["server.batch.timeout", SLOTTED, { "server.batch": { max: 4, threshold: 1, timeout: 3 } }],
    ["server.activation.t", EVENT, { "server.activation": { n: 1, t: 3 } }],
    ["server.activation.n", EVENT, { "server.activation": { n: 5, t: 3 }, "queue.capacity": 4 }],
    ["server.collisions", EVENT, { "server.collisions": true }],
    ["run.precision", CHANNEL, { run: { length: 100, precision: 0.1 } }],
    ["run.warmup", EVENT, { "observe.time": 5, "run.warmup": 1 }],
    ["run.length", EVENT, { arrivals: TRACE, "run.length": 1 }],
    ["arrivals.columns.size", EVENT, { arrivals: { ...TRACE, columns: { size: [1, 2] } } }],
    ["parameters.rate", SLOTTED, { parameters: { rate: 1 } }],
  ])("%s brings a warning, and no other when its scenario is run again", (key, base, overrides) => {
    const model = check(base, overrides);
    expect(inert(model)).toEqual([key]);
    expect(inert(checkScenario(roundTrip(model.scenario)))).toEqual([key]);
  });

  it.each([
    { queue: { join: 0.5, retry: RETRY } },
    { arrivals: FINITE, queue: { capacity: 1, retry: RETRY } },
    { server: { count: "unlimited", time: 1, clock: 1 }, queue: { capacity: 2, patience: 0.5, discipline: "lifo" } },
    { "run.length": 100 },
  ])("is not found in %j", (overrides) => {
    expect(inert(checkScenario(check(EVENT, overrides).scenario))).toEqual([]);
  });

  it("is judged over the whole of a sweep", async () => {
    const retries = { ...EVENT, queue: { retry: RETRY } };
    expect((await sweep({ ...retries, sweep: { "queue.capacity": ["unlimited", 2] } })).warnings).toEqual([]);
    const { warnings } = await sweep({ ...EVENT, parameters: { r: 1 }, sweep: { r: [1, 2] }, plot: { x: "r" } });
    expect(warnings).toEqual([expect.stringContaining("parameters.r: has no effect")]);
  });

  it("may be a plot without points, but not a parameter that only find uses", () => {
    expect(inert(new Design({ ...EVENT, plot: {} }).firstModel())).toEqual(["plot"]);
    const find = { vary: { "server.count": [1] }, minimise: "price * utilisation" };
    expect(inert(new Design({ ...EVENT, parameters: { price: 2 }, find, plot: {} }).firstModel())).toEqual([]);
  });

  it("is in no bundled scenario", () => {
    for (const [name, path] of bundledScenarios()) {
      const { input } = parseText(readFileSync(path, "utf8"));
      if (/\.csv\b/.test(JSON.stringify([input.arrivals, input.variants, input.schedule]))) continue;
      expect(new Design(input).firstModel().warnings, name).toEqual([]);
    }
  });
});

describe("a suggestion", () => {
  it.each(
    `median:mean min:max sd:cv scv:cv ms:us rps:rpm lifo:fifo filo:fifo p95:p99 class2:class1 slow:low minRate:maxRate
     timeout:time time:timeout seed:speed log10:log hypoexponential:hyperexponential delay_ms:delay_us variance:variants
     priority-preemptive:priority meanRate:mean tokensIn:tokensOut`.split(/\s+/),
  )("is not made for %s", (pair) => {
    const [typed, known] = pair.split(":");
    expect(nearest(typed, [known])).toBeUndefined();
  });

  it.each("maen:mean mxa:max servers:server capcity:capacity prob:probability worklimt:workLimit".split(" "))(
    "is made for %s",
    (pair) => {
      const [typed, known] = pair.split(":");
      expect(nearest(typed, [known, "other"])).toBe(known);
    },
  );

  it("says how to convert a median", () => {
    const problems = problemsOf(() => check(EVENT, { "server.time": { dist: "gamma", median: 1, cv: 1 } }));
    expect(problems.find(({ key }) => key === "server.time.median").remedy).toContain("not the median");
  });
});

describe("an unlimited timer", () => {
  it.each([".inf", "unlimited", "never"])("as %s lets the first customer wait for the second", async (timeout) => {
    const model = check(EVENT, { arrivals: TRACE, server: `{ time: 1, batch: { max: 2, timeout: ${timeout} } }` });
    const result = await simulateStudy(checkScenario(roundTrip(model.scenario)), { runner: inlineRunner() });
    expect(result.measures["wait.mean"].simulation.estimate).toBe(2.5);
  });

  it("may be the value of a swept parameter, and survives JSON", async () => {
    const input = { ...EVENT, queue: { capacity: "room" }, sweep: { room: [0, Infinity] } };
    const { points } = await sweep(roundTrip((await sweep(input)).scenario));
    expect(points.map(({ parameters }) => parameters.room)).toEqual([0, "unlimited"]);
    expect(points[0].measures.loss.analytic.value).toBeCloseTo(0.4 / 1.4, 12);
    expect(points[1].measures.loss.analytic.value).toBe(0);
  });

  it("is refused with a remedy where it has no meaning, and yields to a parameter", () => {
    for (const max of [Infinity, "unlimited"]) {
      expect(problemsOf(() => check(EVENT, { "server.batch.max": max }))[0].remedy).toContain("Give a finite number");
    }
    expect(check(EVENT, { parameters: { never: 9 }, "queue.workLimit": "never" }).queue.workLimit).toBe(9);
  });
});

it.each([0, 600_000])("variants keep the order of a file with %i spaces, also when run again", async (spaces) => {
  const variants = '{ "0800": {}, "1000": {}, "900": {}, "late": null }';
  const text = `{ "variants": ${variants},${" ".repeat(spaces)}${JSON.stringify(SLOTTED).slice(1)}`;
  const first = await sweep(parseText(text).input);
  for (const { points } of [first, await sweep(roundTrip(first.scenario))]) {
    expect(points.map(({ variant }) => variant)).toEqual(["0800", "1000", "900", "late"]);
  }
});

it.each(["load", "result.load"])("plot.x may be %s", async (x) => {
  expect((await sweep({ ...SLOTTED, sweep: { "server.time": [1, 2] }, plot: { x } })).plot.x).toBe(x);
});

it("expect takes an estimate that is marked as unreliable", () => {
  const figure = { estimate: 2, low: 1, high: 3 };
  const { expectations } = check(EVENT, { "expect.wait.mean": { ...figure, reliable: false } });
  expect(expectations).toEqual([{ measure: "wait.mean", ...figure }]);
});

describe("input that probably means something else", () => {
  const RATED = { ...EVENT, parameters: { r: 0.2 }, arrivals: { process: "poisson", rate: "r" } };
  const design = (base, overrides) => new Design(base, { overrides });
  const routed = (exit) => ({ a: { server: { time: 1 }, next: { a: 0.3, exit } } });

  it.each([
    [{ r: "0.1:0.1:0.4" }, { r: "0.1:0.4:0.1" }, /only the value 0.1/],
    [{ measures: "delay.p0.99" }, { measures: "delay.p0.1" }, /write delay.p99/],
    [
      { arrivals: { interarrival: { dist: "poisson", mean: "1 / r" } } },
      { arrivals: { interarrival: { dist: "exponential", mean: "1 / r" } } },
      /write process: poisson/,
    ],
    [{ r: "01:03:20" }, { r: "10:12:01" }, /A length of time takes a unit/],
    [
      { model: null, server: null, stations: routed(0.3) },
      { model: null, server: null, stations: routed(0.7) },
      /exit gets the missing 0.4/,
    ],
  ])("%j gets a warning", (doubtful, sound, warning) => {
    const warningsOf = (overrides) => {
      const own = design(RATED, overrides);
      return [...new Set([...own.warnings, ...own.firstModel().warnings])];
    };
    expect(warningsOf(doubtful)).toEqual([expect.stringMatching(warning)]);
    expect(warningsOf(sound)).toEqual([]);
  });

  it.each([
    [{ unit: "s,min", r: "1/h:2/h:1/h" }, /cannot be swept together with unit/],
    [
      { schedule: { step: 1, length: 2, values: { r: 1 } }, sweep: { "schedule.values.r": [1, 2], r: [3, 4] } },
      /is also set by/,
    ],
  ])("%j is refused", (overrides, cause) => {
    expect(problemsOf(() => design(RATED, overrides))[0].cause).toMatch(cause);
  });
});
