/** The events of a path, the files that are handed in, and what the package exports besides. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { events, log, schema, solve, steps } from "../../src/index.js";
import { ROOT } from "../cli/command.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const poisson = (mean) => ({ dist: "poisson", mean });

describe("events", () => {
  it("tell of a pre-emption", async () => {
    const scenario = {
      model: "event",
      arrivals: { process: "trace", file: "jobs.csv", time: "t" },
      queue: { discipline: "shortest", preempt: "resume" },
      server: { time: "size" },
    };
    const all = [...(await events(scenario, { files: { "jobs.csv": "t,size\n0,5\n1,2\n" } }))];
    expect(all.map(({ time, customer, type }) => `${time} ${customer} ${type}`)).toEqual([
      "0 0 arrived",
      "0 0 started",
      "1 1 arrived",
      "1 0 displaced",
      "1 1 started",
      "3 1 left",
      "3 0 resumed",
      "7 0 left",
    ]);
  });

  it.each(
    Object.entries({
      slotted: { arrivals: { count: poisson(0.3) }, queue: { discipline: "lifo", capacity: 5 }, server: { time: 3 } },
      contention: { model: "contention", arrivals: { count: poisson(0.3) }, access: { mechanism: "gated" } },
      network: {
        arrivals: { process: "poisson", rate: 0.4 },
        stations: { a: { server: { time: exponential(1) }, next: { b: 0.5 } }, b: { server: { time: 2 }, next: "a" } },
      },
    }),
  )("of a %s model are those of the log up to its last arrival, in the order of time", async (_, scenario) => {
    const visits = [...(await log(scenario, { count: 500 }))];
    const last = Math.max(...visits.map(({ arrival }) => arrival));
    const expected = visits.flatMap(({ customer, station, arrival, start, end }) =>
      Object.entries({ arrived: arrival, started: start, left: end })
        .filter(([, time]) => time !== null && time <= last)
        .map(([type, time]) => [time, type, customer, station].join()),
    );
    const all = [...(await events(scenario, { count: 500 }))];
    expect(all.map(({ time, type, customer, station }) => [time, type, customer, station].join()).sort()).toEqual(
      expected.sort(),
    );
    expect(all.every(({ time }, index) => index === 0 || time >= all[index - 1].time)).toBe(true);
  });
});

it("gives so many steps, and refuses a count that is no count", async () => {
  const scenario = { arrivals: { count: poisson(0.3) }, server: { time: 3 } };
  expect((await steps(scenario, { count: 7 })).rows).toHaveLength(7);
  for (const count of [0, 1.5, Infinity]) await expect(steps(scenario, { count })).rejects.toThrow(/count/);
});

it("takes a table of variants and a sample from the files that are handed in", async () => {
  const scenario = {
    model: "event",
    parameters: { rate: 0.1 },
    arrivals: { process: "poisson", rate: "rate" },
    server: { time: { dist: "empirical", file: "times.csv", column: "time" } },
    variants: "rates.csv",
  };
  const files = { "rates.csv": "name,rate\nlow,0.1\nhigh,0.4\n", "times.csv": new Blob(["time\n1\n3\n"]) };
  const { points } = await solve(scenario, { files });
  expect(points.map(({ measures }) => +measures.utilisation.analytic.value.toFixed(9))).toEqual([0.2, 0.8]);
  await expect(solve(scenario, { files: { ...files, "times.csv": 3 } })).rejects.toThrow(/text, bytes or a File/);
});

it("exports the schema, and the bundled scenarios with the files that they name", async () => {
  expect(schema()).toEqual(JSON.parse(readFileSync(join(ROOT, "scenarios/schema.json"), "utf8")));
  const all = await (await import(pathToFileURL(join(ROOT, "dist/index.js")).href)).scenarios();
  expect(all.filter(({ question }) => !question.endsWith("?"))).toEqual([]);
  const { text, files } = all.find(({ name }) => name === "measured-requests");
  expect([...(await log(parse(text), { files, count: 3 }))]).toHaveLength(3);
});

it("passes on the warnings of a log", async () => {
  const notices = [];
  const overloaded = { arrivals: { count: poisson(1) }, server: { time: 2 } };
  expect([...(await log(overloaded, { count: 3, onNotice: (text) => notices.push(text) }))]).toHaveLength(3);
  expect(notices).toEqual([expect.stringContaining("unstable")]);
});

it("logs the variant that is named, and no other", async () => {
  const scenario = {
    model: "event",
    arrivals: { process: "trace", times: [0, 1] },
    server: { time: 2 },
    variants: { one: {}, two: { "server.count": 2 } },
  };
  const starts = async (variant) => [...(await log(scenario, { variant }))].map(({ start }) => start);
  expect(await starts("one")).toEqual([0, 2]);
  expect(await starts("two")).toEqual([0, 1]);
  await expect(starts(undefined)).rejects.toThrow("They are one and two.");
  await expect(starts("three")).rejects.toThrow("no variant is called");
  await expect(log({ ...scenario, variants: undefined }, { variant: "one" })).rejects.toThrow("no variant is called");
});
