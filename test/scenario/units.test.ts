import { describe, expect, it } from "vitest";
import { settingLabel, writtenValue } from "../../src/point.js";
import { checkScenario, Design } from "../../src/scenario/index.js";
import { solveStudy } from "../../src/study/index.js";
import { runSweep } from "../../src/study/sweep/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { CHANNEL, EVENT, problemsOf, readScenario, SLOTTED } from "./support.js";

const CHAIN = {
  model: "event",
  chain: {
    rates: [
      [0, 1],
      [1, 0],
    ],
  },
};
const check = (base, overrides) => checkScenario(base, { overrides });
const solve = (model) => solveStudy(model, { runner: inlineRunner() });
const sweep = (input, overrides = {}) =>
  runSweep(new Design(input, { overrides }), solveStudy, { runner: inlineRunner() });
const firstPoint = (input, options = {}) => {
  const design = new Design(input, options);
  return design.instance(design.choices(design.setting(0)).at([0])).model;
};

describe("dimensions", () => {
  const halfHour = (mean) => ({
    model: "event",
    unit: "min",
    arrivals: { process: "poisson", rate: "1/h" },
    server: { time: { dist: "exponential", mean } },
  });

  it("refuses 1/2h as a time, with a remedy that gives the right delay", async () => {
    const [problem] = problemsOf(() => checkScenario(halfHour("1/2h")));
    expect(problem).toMatchObject({ key: "server.time.mean", remedy: expect.stringContaining("Write 0.5h.") });
    expect((await solve(checkScenario(halfHour("0.5h")))).measures["delay.mean"].analytic.value).toBeCloseTo(60, 9);
  });

  it.each([
    [EVENT, "arrivals.rate", "5s"],
    [EVENT, "arrivals.rate", "1 / (5/s)"],
    [EVENT, "arrivals", "{ interarrival: 8/d }"],
    [EVENT, "arrivals", "{ process: finite, sources: 3, idle: 1/s }"],
    [EVENT, "arrivals", "{ process: periodic, sources: 3, period: 1/min }"],
    [EVENT, "arrivals", "{ process: modulated, switching: [[0, 1s], [1, 0]], rates: [1, 2] }"],
    [EVENT, "arrivals", "{ process: trace, times: [0, 1/2h] }"],
    [EVENT, "server.time", "{ dist: exponential, rate: 2s }"],
    [EVENT, "server.time", "{ dist: mixture, weights: [1], of: [{ dist: uniform, min: 0, max: 2/s }] }"],
    [EVENT, "server.time", "1s + 3/4min"],
    [EVENT, "server.batch", "{ max: 2, timeout: 10/s }"],
    [EVENT, "server.activation", "{ setup: 1/2/s }"],
    [EVENT, "server.clock", "10/s"],
    [EVENT, "queue.patience", "1/3min"],
    [EVENT, "queue.workLimit", "1/s"],
    [EVENT, "queue.retry", "{ probability: 1, after: 1/s }"],
    [EVENT, "observe.time", "1/2h"],
    [EVENT, "run.length", "1/2h"],
    [EVENT, "run.warmup", "1/2h"],
    [EVENT, "measures", "P(wait>20/s)"],
    [EVENT, "measures", "answeredWithin(1/3min)"],
    [EVENT, "expect.wait.mean", "1/2h"],
    [EVENT, "expect.throughput", "2s"],
    [SLOTTED, "server.time", "2/s"],
    [SLOTTED, "arrivals", "{ process: on-off, burst: 2, rate: 0.1s }"],
    [CHANNEL, "frame.length", "4/s"],
    [CHAIN, "chain.rates.0.1", "2s"],
  ])("refuses the opposite dimension, case %#", (base, key, value) => {
    expect(problemsOf(() => check(base, { [key]: value }))[0].cause).toMatch(/a (time|rate) belongs here/);
  });

  it.each([
    "1 / rate",
    "1 / mu",
    "20ms * tokens",
    "tokens / mu",
    "2s / 1s",
    "0.5h / 2",
    "max(1s, 2 / mu)",
    "mu * 1s * 2",
  ])("accepts %s as a time, in silence", (time) => {
    const parameters = { rate: 2, tokens: 3, mu: "4/s" };
    const scenario = { ...EVENT, parameters, derived: { all: "rate + tokens + mu" }, server: { time } };
    expect(checkScenario(scenario).warnings).toEqual([]);
  });

  it("accepts a rate per slot as a count, and any speed", () => {
    expect(check(SLOTTED, { unit: "ms", "arrivals.count.mean": "0.3/ms" }).warnings).toEqual([]);
    expect(check(EVENT, { "server.speed": "3/s", "arrivals.rate": "2 / 1h" }).warnings).toEqual([]);
  });

  it.each([
    ["server.time", "0.01 * (50/s)"],
    ["server.time", "max(1/2h, 1s)"],
    ["server.time", "{ dist: gamma, mean: 1s, cv: 500ms }"],
    ["run.budget", "60s"],
  ])("only warns of %s: %s", (key, value) => {
    expect(check(EVENT, { [key]: value }).warnings).toEqual([expect.stringContaining("belongs here")]);
  });

  it("follows parameters, lists, ranges, variants and the targets of a search", () => {
    const base = { ...EVENT, parameters: { t: "u", u: 1 }, server: { time: "t" } };
    const find = { vary: { u: [1] }, minimise: "u", subjectTo: ["delay.p99 < 1/2h"] };
    for (const [more, finding] of [
      [{ parameters: { t: "u", u: "1/2h" } }],
      [{ sweep: { u: ["1/2h"] } }],
      [{ sweep: { u: "1/s:2/s:1/s" } }],
      [{ sweep: { "server.time": "1/s:2/s:1/s" } }],
      [{ variants: { a: { u: "2/s" } } }],
      [{ find }, true],
    ]) {
      expect(problemsOf(() => firstPoint({ ...base, ...more }, { finding }))[0].cause).toMatch(/a time belongs here/);
    }
    expect(problemsOf(() => firstPoint({ ...base, sweep: { u: "1h:2h:1/2h" } }))[0].remedy).toContain("Write 0.5h.");
  });
});

describe("days and weeks", () => {
  const timeOf = (time, more = {}) =>
    checkScenario({ ...EVENT, unit: "h", server: { time }, ...more }).server.time.value;

  it("give Erlang's loss for 52 erlangs on 56 beds", async () => {
    const model =
      readScenario(`{ model: event, unit: d, arrivals: { process: poisson, rate: 8/d }, queue: { capacity: 0 },
      server: { count: 56, time: { dist: lognormal, mean: 6.5d, cv: 3 } } }`);
    expect((await solve(model)).measures.loss.analytic.value).toBeCloseTo(0.0620524, 7);
  });

  it("are read like the other units", () => {
    expect(["2 days", "1week", "1 / 8/d", "1 / (7 / week)"].map((time) => timeOf(time))).toEqual([48, 168, 3, 24]);
  });

  it("yield to a parameter, a derived measure and a column", () => {
    expect(["8/d", "1 / 8/d", "8/d^2"].map((time) => timeOf(time, { parameters: { d: 2 } }))).toEqual([4, 1 / 16, 2]);
    expect(check(EVENT, { parameters: { d: 2 }, "server.time": "8/d" }).warnings).toEqual([]);
    const { measures } = check(EVENT, { derived: { day: "wait.mean", x: "8/day" } });
    expect(measures.at(-1).formula).toEqual({ operator: "/", operands: [8, { variable: "day" }] });
    const arrivals = { process: "trace", times: [0, 1], columns: { week: [1, 2] } };
    expect(check(EVENT, { arrivals, "server.time": "8/week" }).server.time.variables).toEqual(["week"]);
  });

  it.each([
    ["ms", "s", "400/s"],
    ["ms", "s", "400 / s"],
    ["d", "d", "8/d"],
  ])("with unit %s, a parameter %s in %s brings a warning", (unit, name, rate) => {
    const { warnings } = check(EVENT, { unit, parameters: { [name]: 4 }, "arrivals.rate": rate });
    expect(warnings).toEqual([expect.stringContaining(`${name} is both a parameter and a unit`)]);
  });
});

it("keeps the units in which values were written, at unstable points too", async () => {
  const base = { ...EVENT, unit: "ms", parameters: { rps: "200/s", share: "80%" }, server: { time: "2.5ms * share" } };
  const result = await sweep(base, { "arrivals.rate": "rps", rps: "100/s:700/s:600/s" });
  expect(
    result.points.map((point) => [point.stable, point.parameters.rps, settingLabel(point, ["rps", "share"])]),
  ).toEqual([
    [true, 0.1, "rps=100/s, share=80%"],
    [false, 0.7, "rps=700/s, share=80%"],
  ]);
  expect(writtenValue(result, "rps", 0.7)).toBe("700/s");
});

it.each([
  [EVENT, "server.time", { dist: "poisson", mean: "50ms" }, /whole multiples.*exponential/],
  [
    EVENT,
    "queue.patience",
    { dist: "mixture", of: [1, { dist: "geometric", mean: "2min" }], weights: [0.5, 0.5] },
    /whole multiples/,
  ],
  [EVENT, "arrivals", { interarrival: { dist: "poisson", mean: 5 } }, /whole multiples.*process: poisson/],
  [EVENT, "server.time", { dist: "geometric", mean: 2 }, /^$/],
  [EVENT, "server.time", { dist: "geometric", mean: "2s" }, /^$/],
  [SLOTTED, "server.time", { dist: "geometric", mean: "2min", shift: 1 }, /^$/],
])("warns of whole units of time only where they may not be meant: %#", (base, key, value, warning) => {
  expect(check(base, { [key]: value }).warnings.join()).toMatch(warning);
});
