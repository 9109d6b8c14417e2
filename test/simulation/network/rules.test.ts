/** Small networks whose paths follow from the rules by hand. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { log, replicate } from "../../../src/simulation/index.js";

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
