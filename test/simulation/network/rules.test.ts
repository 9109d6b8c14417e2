/** Small networks whose paths follow from the rules by hand. */
import { describe, expect, it } from "vitest";
import { log as logOf, simulate } from "../../../src/index.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { EventObserver } from "../../../src/simulation/event/observer.js";
import { log, replicate, steps } from "../../../src/simulation/index.js";

const RUN = { seed: 1, stage: "test", index: 0, warmup: 0, length: 1000 };
const BLOCK = { capacity: 0, whenFull: "block" };
const trace = (times: number[], path?: unknown) => ({ process: "trace", times, path });
/** One customer of each of the classes a, b and so on. */
const oneOfEach = (times: number[], path: unknown) => {
  const classes = times.map((_, index) => "abc"[index]);
  return { ...trace(times, path), columns: { kind: classes }, classes, class: "kind" };
};
/** Each visit as "station arrival start end fate". */
const visitsOf = (scenario: object, count = 100): string[] =>
  [...log(checkScenario(scenario), 1, count)].map((row) =>
    [row.station, row.arrival, row.start ?? "-", row.end, row.fate].join(" "),
  );

it("follows the worked example of the manual", async () => {
  const scenario = {
    arrivals: trace([0, 1, 2], { to: "app", timeout: 9, retries: 1, backoff: 1 }),
    stations: {
      app: { server: { time: 1 }, calls: ["db"], next: "disk" },
      db: { server: { time: 1 } },
      disk: { queue: BLOCK, server: { time: 4 } },
    },
    measures: ["blocked[app]", "visits[disk]"],
  };
  const rows = [...(await logOf(scenario))];
  const at = (name: string) =>
    rows
      .filter(({ station }) => station === name)
      .map(({ customer, arrival, start, end }) => [customer, arrival, start, end].join(" "));
  expect(at("app")).toEqual(["0 0 0 2", "1 1 2 6", "2 2 6 10", "2 12 12 14"]);
  expect(at("db")).toEqual(["0 1 1 2", "1 3 3 4", "2 7 7 8", "2 13 13 14"]);
  expect(at("disk")).toEqual(["0 2 2 6", "1 6 6 10", "2 10 10 14", "2 14 14 18"]);

  const events = steps(checkScenario(scenario), 1, 20).rows.map(([time, event]) => `${time}: ${event}`);
  expect(events).toContain("4: #1 leaves db; #1 waits for room at disk");
  expect(events).toContain("11: #2 times out");

  const { measures } = await simulate(scenario, { workers: 1 });
  const expected = {
    "delay.mean": (6 + 9 + 16) / 3,
    failure: 0,
    "wait[app].mean": 5 / 4,
    "delay[app].mean": 17 / 4,
    "blocked[app]": 4 / 18,
    "visits[disk]": 4 / 3,
  };
  for (const [name, value] of Object.entries(expected))
    expect(measures[name].simulation.estimate, name).toBeCloseTo(value, 12);
});

describe("a cancelled visit", () => {
  it("leaves a line that is in order of work", () => {
    const stations = { db: { queue: { discipline: "shortest" }, server: { time: 3 } } };
    expect(
      visitsOf({ arrivals: trace([0], { parallel: ["db", "db", "db"], need: 1, cancel: true }), stations }),
    ).toEqual(["db 0 0 3 served", "db 0 3 3 cancelled", "db 0 - 3 cancelled"]);
  });

  it("has not made the retrial that it was waiting for", () => {
    const { scalars } = replicate(
      checkScenario({
        arrivals: trace([0], { to: "db", timeout: 3, cancel: true }),
        stations: { db: { queue: { join: 0.000001, retry: { probability: 1, after: 5 } }, server: { time: 1 } } },
        measures: ["attempts[db]", "blocking[db]"],
      }),
      RUN,
    );
    for (const key of ["attempts[db]", "blocking[db]"])
      expect(scalars[key]).toMatchObject({ numerator: 1, denominator: 1 });
  });

  it("leaves behind a service with which the next one collides", () => {
    const arrivals = oneOfEach([0, 1, 3.25], { to: "air", timeout: 3, cancel: true });
    const stations = { air: { server: { count: 3, time: { a: 9, b: 2.5, c: 1 }, collisions: true } } };
    expect(visitsOf({ arrivals, stations })).toEqual([
      "air 0 0 3 cancelled",
      "air 1 1 3.5 collided",
      "air 3.25 3.25 4.25 collided",
    ]);
  });
});

it("completes a service that ends as its server fails, although an arrival at that instant comes first", () => {
  const stations = {
    first: { server: { time: 2 }, next: "cpu" },
    cpu: { queue: { discipline: "lifo", preempt: "restart" }, server: { time: 1, failures: { after: 2, repair: 5 } } },
  };
  expect(visitsOf({ arrivals: oneOfEach([0, 1], { a: "first", b: "cpu" }), stations })).toEqual([
    "first 0 0 2 served",
    "cpu 1 1 2 served",
    "cpu 2 7 8 served",
  ]);
});

describe("a customer who holds its server", () => {
  it("collides with nobody once its work is done", () => {
    const stations = {
      air: { server: { count: 2, time: 1, collisions: true }, calls: "db" },
      db: { server: { time: 5 } },
    };
    expect(visitsOf({ arrivals: trace([0, 2]), stations })).toContain("air 2 2 11 served");
  });

  it("keeps its place if it comes straight back, even though its server is down", () => {
    const server = { time: 2, failures: { after: 2, repair: 1 } };
    const stations = {
      loop: { queue: BLOCK, server, becomes: { a: "b" }, next: { a: "exit", b: { loop: 0.999999 } } },
    };
    expect(visitsOf({ arrivals: oneOfEach([0], undefined), stations }, 2)).toEqual([
      "loop 0 0 2 served",
      "loop 2 3 5 served",
    ]);
  });

  it("does not count itself under fewest, so two customers never meet at one of two replicas", () => {
    const model = checkScenario({
      arrivals: { process: "finite", sources: 2 },
      stations: {
        pair: { replicas: 2, balance: "fewest", queue: BLOCK, server: { time: 1 }, next: "pair" },
      },
      measures: ["blocked[pair]"],
    });
    const { scalars } = replicate(model, RUN);
    expect(scalars["blocked[pair]"]).toMatchObject({ numerator: 0, denominator: 2000 });
  });
});

describe("the last customers of a trace", () => {
  const batch = { max: 3, threshold: 3 };

  it("start at the next tick of a clock", () => {
    const stations = { first: { server: { time: 1 }, next: "oven" }, oven: { server: { time: 1, batch, clock: 5 } } };
    expect(visitsOf({ arrivals: trace([0]), stations })).toEqual(["first 0 0 1 served", "oven 1 5 6 served"]);
  });

  it("start once nothing else can happen, at a station that only some of the trace comes to", () => {
    const stations = { oven: { server: { time: 1, batch } }, other: { server: { time: 4 } } };
    const arrivals = oneOfEach([0, 1, 1], { a: "oven", b: "other", c: "oven" });
    expect(visitsOf({ arrivals, stations })).toEqual(["oven 0 5 6 served", "other 1 1 5 served", "oven 1 5 6 served"]);
  });
});

describe("a deadlock", () => {
  /** A call to `pool` from `pool` finds its one server held, while `other` goes on serving for ever. */
  const selfCalling = (call: unknown) =>
    checkScenario({
      arrivals: { interarrival: 2, path: { pool: 0.1, other: 0.9 } },
      stations: {
        pool: { server: { time: 1 }, calls: { to: call, probability: 0.2 } },
        other: { server: { time: 1 } },
      },
    });

  it("is found while the rest of the network runs on", () => {
    expect(() => replicate(selfCalling("pool"), RUN)).toThrow(/^deadlock: the servers of pool block/);
  });

  it.each([
    [
      "a batch that cannot fill",
      { process: "finite", sources: 3 },
      { server: { time: 1, batch: { max: 4, threshold: 2 } } },
    ],
    [
      "a server that nobody can get in to wake",
      trace([0]),
      { queue: BLOCK, server: { time: 1, activation: { t: 2 } } },
    ],
  ])("is found where a caller waits for %s", (_name, arrivals, gpu) => {
    const model = checkScenario({ arrivals, stations: { app: { server: { time: 1 }, calls: "gpu" }, gpu } });
    expect(() => replicate(model, RUN)).toThrow(/^deadlock: customers wait for ever for service at gpu,/);
  });

  it("is broken by a timeout", () => {
    const { scalars } = replicate(selfCalling({ to: "pool", timeout: 3 }), RUN);
    expect(scalars.failure.numerator).toBeGreaterThan(0);
  });
});

describe("under fewest", () => {
  /** The share of each of five stations, of which `a` has one customer for good and `b` has two. */
  function sharesOf(sample?: number): number[] {
    const among = ["a", "b", "c", "d", "e"];
    const station = { server: { count: "unlimited", time: { resident: 1e9, default: 0.5 } } };
    const classes = {
      resident: { process: "finite", sources: 1, path: { parallel: ["a", "b", "b"] } },
      passing: { interarrival: 1, path: { among, balance: "fewest", sample } },
    };
    const stations = Object.fromEntries(among.map((name) => [name, station]));
    const measures = among.map((name) => `visits[${name},passing]`);
    const { scalars } = replicate(checkScenario({ arrivals: { classes }, stations, measures }), {
      ...RUN,
      length: 20000,
    });
    return measures.map((key) => scalars[key].numerator / scalars[key].denominator);
  }

  // Of the ten pairs, only that with `b` gives `a`. The margin of 0.015 is over four standard errors.
  it.each([
    [undefined, [0, 0, 1 / 3, 1 / 3, 1 / 3]],
    [2, [0.1, 0, 0.3, 0.3, 0.3]],
  ])("ties and samples are uniform, with a sample of %s", (sample, expected) => {
    for (const [index, share] of sharesOf(sample).entries())
      expect(Math.abs(share - expected[index])).toBeLessThan(0.015);
  });
});

describe("the stack is no deeper with 12 stations than with 4", () => {
  /** The deepest stack from which a station reports, and the delay of the one customer. */
  function probe(count: number, path: (names: string[]) => unknown, station: (next: string) => object) {
    const names = Array.from({ length: count }, (_, index) => `s${index}`);
    const last = { queue: BLOCK, server: { time: 7 } };
    const stations = Object.fromEntries(names.map((name, i) => [name, i + 1 < count ? station(names[i + 1]) : last]));
    const model = checkScenario({ arrivals: trace([0], path(names)), stations });
    let depth = 0;
    class Probe extends EventObserver {
      left() {
        depth = Math.max(depth, new Error().stack.split("\n").length);
      }
    }
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = Infinity;
    const { quantities } = replicate(model, RUN, { observers: [new Probe()] });
    Error.stackTraceLimit = stackTraceLimit;
    return { depth, delay: quantities.delay.mean };
  }

  const calling = (calls: string) => ({ server: { time: 0 }, calls });

  it.each([
    ["along calls", () => "s0", calling, 7],
    ["along calls that are cancelled", () => ({ to: "s0", timeout: 3, cancel: true }), calling, 0],
    [
      "along a full line that blocks",
      (names) => ({ parallel: names, need: 2 }),
      (next) => ({ queue: BLOCK, server: { time: 1 }, next }),
      14,
    ],
    [
      "along overflows",
      (names) => ({ parallel: [...names.slice(0, -1), "s0"] }),
      (whenFull) => ({ queue: { capacity: 0, whenFull }, server: { time: 1 } }),
      7,
    ],
  ])("%s", (_name, path, station, delay) => {
    expect(probe(12, path, station)).toEqual({ depth: probe(4, path, station).depth, delay });
  });
});

it("takes a step a million times in no time", () => {
  const path = [{ to: { to: "db", probability: 1e-12 }, times: 1e6 }, "db"];
  const model = checkScenario({ arrivals: trace([0], path), stations: { db: { server: { time: 7 } } } });
  expect(replicate(model, RUN).quantities.delay.mean).toBe(7);
});
