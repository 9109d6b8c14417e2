/** The parts of the explorer that need no browser. */
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { placeAfter } from "../../src/explorer/editor/place.js";
import { keysAt, meaningAt, wordsAt } from "../../src/explorer/editor/schema-help.js";
import { parametersIn, scaleOf, withValue } from "../../src/explorer/parameters/written.js";
import { momentsOf, tokensAfter } from "../../src/explorer/picture/seating.js";
import { comparison } from "../../src/explorer/results/comparison.js";
import { resultOf, UNCHECKED } from "../report/support.js";

describe("the place of the cursor", () => {
  it.each([
    ["", "", false],
    ["server:\n  ", "server", false],
    ["server:\n  count: 2\n", "", false],
    ["queue:\n  # a: {\n\n  discipline: ", "queue discipline", true],
    ["server:\n  time: { dist: ", "server time dist", true],
    ["server: { time: { dist: gamma, ", "server time", false],
    ["server: { time: { dist: gamma },\n  ", "server", false],
    ["arrivals:\n  path:\n  - to: a\n    ", "arrivals path []", false],
    ["arrivals:\n  path:\n    - a\n    - { to: b, timeout: ", "arrivals path [] timeout", true],
    ['measures: ["P(x>1)", ', "measures []", true],
  ])("after %j", (text, path, isValue) => {
    expect(placeAfter(text)).toEqual({ path: path.split(" ").filter(Boolean), isValue });
  });
});

describe("the help from the schema", () => {
  const names = (help) => help.map(({ name }) => name);

  it("offers the keys of the form that is written, without those that are there", () => {
    const scenario = { model: "event", server: { time: { dist: "erlang", mean: 1 } } };
    expect(names(keysAt(["server", "time"], scenario)).sort()).toEqual(["phases", "shift"]);
    expect(names(keysAt(["queue"], scenario))).toContain("patience");
    expect(names(keysAt(["queue"], { model: "slotted" }))).not.toContain("patience");
    expect(names(keysAt(["stations", "db"], { stations: { db: null } }))).toContain("replicas");
  });

  it("offers every word of a key, whichever it holds now", () => {
    const scenario = { model: "event", server: { time: { dist: "erlang" } } };
    expect(names(wordsAt(["server", "time", "dist"], scenario))).toContain("lognormal");
    expect(names(wordsAt(["model"], scenario)).sort()).toEqual(["contention", "event", "network", "slotted"]);
    expect(meaningAt(["server", "count"], scenario)).toMatch(/^The number of servers.*The default is 1\.$/);
  });
});

describe("the parameters in a text", () => {
  const text = `model: event
parameters: { calls: 360/h, agents: 20, stay: 0.6, service: "1", tiny: 1e-9, sum: agents + 1 }
arrivals: { process: poisson, rate: calls }
queue: { capacity: sum, retry: { probability: stay, after: 1 + tiny } }
server: { count: agents, time: service }`;

  it("get a slider that suits their use", () => {
    expect(parametersIn(text).map((parameter) => scaleOf(text, parameter))).toMatchObject([
      { min: 10, max: 1000, step: 10 },
      { min: 1, max: 50, step: 1 },
      { min: 0.01, max: 1, step: 0.01 },
      { min: 0.01, max: 2, step: 0.01 },
      { min: -12, max: -6, isLogarithmic: true },
      undefined,
    ]);
  });

  it("stay counts and shares where the reader lets any value pass", () => {
    const replay = `model: event
parameters: { servers: 2, joining: 0.8 }
arrivals: { process: trace, file: log.csv, time: time }
queue: { join: joining }
server: { count: servers, time: 1 }`;
    const scales = parametersIn(replay).map((parameter) => scaleOf(replay, parameter));
    expect(scales).toMatchObject([{ min: 1, step: 1 }, { max: 1 }]);
  });

  it.each(["400/h", "min(1, 2)", "1 }\nrun: { seed: 2", "# no", ""])(
    "take the value %j, and nothing else changes",
    (value) => {
      const before = parse(text);
      expect(parse(withValue(text, "calls", value))).toEqual({
        ...before,
        parameters: { ...before.parameters, calls: value },
      });
    },
  );
});

it("moves a customer from one station to the next, and keeps a caller in its seat", () => {
  const events = [
    [0, "arrived", 1, 7, "a"],
    [0, "started", 1, 7, "a"],
    [1, "arrived", 2, 8, "a"],
    [2, "left", 1, 7, "a"],
    [2, "arrived", 3, 7, "b"],
    [2, "started", 2, 8, "a"],
    [3, "arrived", 4, 8, "b"],
  ].map(([time, type, visit, customer, station]) => ({ time, type, visit, customer, station, class: null }));
  const after = (count) =>
    tokensAfter(momentsOf(events), count).map(({ key, station, area, place }) => `${key}: ${station} ${area} ${place}`);
  expect(after(2)).toEqual(["7 0: a seat 0", "8 0: a line 0"]);
  expect(after(4)).toEqual(["8 0: a seat 0", "7 0: b line 0", "8 1: b line 1"]);
});

it("does not pass off a pinned estimate as exact, and keeps its warnings", () => {
  const quantile = { ...UNCHECKED, simulation: { estimate: 12, low: 12, high: 12 } };
  const { source } = comparison(resultOf({ "delay.p99": quantile }, { warnings: ["Too short."] }), undefined);
  expect(source).toContain("simulated 12 s");
  expect(source).toContain("Too short.");
});
