import { describe, expect, it } from "vitest";
import { stability } from "../../../src/analytic/stability.js";
import { checkScenario } from "../../../src/scenario/index.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const at = (mean, keys = {}, server = {}) => ({ server: { time: exponential(mean), ...server }, ...keys });
const open = (path?, rate: unknown = 1) => ({ process: "poisson", rate, ...(path && { path }) });
const closed = (sources, keys = {}) => ({ process: "finite", sources, ...keys });
const judge = (stations, arrivals: object = open()) => stability(checkScenario({ arrivals, stations }));
const blocking = (next) => ({ queue: { capacity: 1, whenFull: "block" }, next });
const fewest = { among: ["a", "b"], balance: "fewest" };
const thrashing = { speed: "1 / (1 + 0.001 * system^2)" };

describe("the loads of a network", () => {
  // biome-ignore format: a table, one case a row
  it.each([
    ["feedback and replicas", { a: at(0.2, { next: "b" }), b: at(0.9, { replicas: 3, next: { a: 0.5 } }) }, open(), [0.4, 0.6]],
    ["a station that nobody reaches", { a: at(0.5), b: at(9) }, open(), [0.5, 0]],
    ["nested calls", { a: at(0.1, { calls: [{ to: "b", times: 2 }] }), b: at(0.1, { calls: ["c"] }), c: at(0.05, { next: { c: 0.5 } }) }, open(), [0.5, 0.4, 0.2]],
    ["calls in parallel", { a: at(0.1, { calls: [{ parallel: ["b", "c"] }] }), b: at(0.2), c: at(0.3) }, open(), [0.4, 0.2, 0.3]],
    ["recursive calls", { a: at(0.1, { calls: [{ to: "a", probability: 0.5 }] }, { count: 4 }) }, open(), [0.1]],
    ["a trace", { a: at(0.5, { next: "b" }), b: at(3, {}, { count: 2 }) }, { process: "trace", times: [0, 1, 4] }, [0.375, 1.125]],
    ["sources that rest", { a: at(0.5, { next: "b" }), b: at(1) }, closed(3, { idle: 10 }), [0.15, 0.3]],
  ])("follow from %s", (_, stations, arrivals, loads) => {
    const found = judge(stations, arrivals);
    expect(found.loads).toEqual(loads.map((load) => expect.closeTo(load, 12)));
    expect(found).toMatchObject({ stable: true, load: expect.closeTo(Math.max(...loads), 12) });
  });

  it("are absent where closed customers never rest", () => {
    expect(judge({ a: at(1, { next: "b" }), b: at(2, { next: "a" }) }, closed(5))).toEqual({
      load: null,
      loads: [null, null],
      stable: true,
    });
  });
});

describe("a network has no steady state", () => {
  // biome-ignore format: a table, one case a row
  it.each([
    ["under overload", { a: at(0.5, { next: "b" }), b: at(1.2) }, open(), "at station b, the load is 1.2"],
    ["at a load of 1", { a: at(0.5, { next: "b" }), b: at(1) }, open(), "at station b, the load is 1,"],
    ["if calls overload their caller", { a: at(0.6, { calls: ["b"] }), b: at(0.6) }, open(), "at station a, with the calls"],
    ["if blocking passes the overload back", { a: at(0.1, { next: "b" }), b: at(1.5, blocking("exit")) }, open(), "at station b"],
    ["if attempts that time out go on", { a: at(1.5) }, open({ to: "a", timeout: 1 }), "at station a"],
    ["if a balancer has too little to choose from", { a: at(1.5), b: at(4) }, open(fewest), "stations a and b together, the load is 1.091"],
    ["behind a balancer", { a: at(1, { next: "c" }), b: at(1, { next: "c" }), c: at(2) }, open(fewest), "at station c"],
    ["before a station that refuses", { a: at(2, { next: "b" }), b: at(1, { queue: { capacity: 1 } }) }, open(), "at station a"],
    ["without a way out", { a: at(0.1, { next: "b" }), b: at(0.1, { next: "a" }) }, open(), "never get out of stations a and b"],
    ["if calls multiply", { a: at(0.1, { calls: [{ to: "a", probability: 0.5, times: 2 }] }, { count: "unlimited" }) }, open(), "multiply"],
    ["if work has an infinite mean", { a: at(1, { queue: { capacity: 1 }, next: "b" }), b: { server: { time: { dist: "pareto", shape: 1, min: 1 } } } }, open(), "at station b, server.time has an infinite mean"],
  ])("%s", (_, stations, arrivals, reason) => {
    expect(judge(stations, arrivals)).toMatchObject({ stable: false, reason: expect.stringContaining(reason) });
  });
});

describe("a load of 1 or more is left to the run", () => {
  // biome-ignore format: a table, one case a row
  it.each([
    ["behind refusals", { a: at(3, { queue: { capacity: 0 }, next: "b" }), b: at(2) }, open()],
    ["behind patience", { a: at(3, { queue: { patience: 1 } }), b: at(2) }, open(["a", "b"])],
    ["behind overflow", { a: at(3, { queue: { capacity: 0, whenFull: "c" }, next: "b" }), b: at(2), c: at(0.1) }, open()],
    ["behind a timeout", { a: at(0.5), b: at(2) }, open([{ to: "a", timeout: 0.1 }, "b"])],
    ["under cancel", { a: at(2) }, open({ to: "a", timeout: 1, cancel: true })],
    ["under hedging", { a: at(1.5, { replicas: 2 }) }, open({ parallel: "a", need: 1, cancel: true })],
    ["under fewest", { a: at(0.5), b: at(4) }, open(fewest)],
    ["where calls time out", { a: at(0.1, { calls: [{ to: "b", timeout: exponential(2) }] }), b: at(1.1, {}, { count: "unlimited" }) }, open()],
    ["where nothing is random", { a: { server: { time: 1 }, next: "b" }, b: { server: { time: 1 } } }, { process: "renewal", interarrival: 1 }],
  ])("%s", (_, stations, arrivals) => {
    const found = judge(stations, arrivals);
    expect(found).toMatchObject({ stable: true, watchesGrowth: true });
    expect(found.load).toBeGreaterThanOrEqual(1);
    expect(found.reason).toBeUndefined();
  });

  it("and a pool of callers keeps a station from thrashing", () => {
    const found = judge({ a: at(0.1, { calls: ["b"] }, { count: 4 }), b: at(0.2, {}, thrashing) });
    expect(found.loads?.[1]).toBeCloseTo(0.2 * 1.016, 12);
  });

  it("but an ordinary network is not watched", () => {
    expect(judge({ a: at(0.2, { next: "b" }), b: at(0.4, { next: { a: 0.5 } }) }).watchesGrowth).toBeUndefined();
  });
});

describe("a deadlock", () => {
  const ring = { a: at(0.1, blocking({ b: 0.5 })), b: at(0.1, blocking("a")) };
  const recursion = (call) => ({
    a: at(0.1, { calls: ["b"] }),
    b: at(0.1, { calls: [{ to: "a", probability: 0.1, ...call }] }),
  });
  it.each([
    ["blocking in a circle", ring, open(), true],
    ["enough customers to fill the circle", ring, closed(4), true],
    ["too few for that", ring, closed(3), false],
    ["a station that returns to itself", { a: at(0.1, blocking({ a: 0.5 })) }, open(), false],
    ["calls in a circle", recursion({}), open(), true],
    ["a timeout in the circle", recursion({ timeout: 5 }), open(), false],
  ])("with %s", (_, stations, arrivals, isPossible) => {
    expect(judge(stations, arrivals).reason?.includes("deadlock") ?? false).toBe(isPossible);
  });
});
