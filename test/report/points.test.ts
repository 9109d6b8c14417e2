import { describe, expect, it } from "vitest";
import { findTable } from "../../src/report/find.js";
import { sweepTable } from "../../src/report/sweep.js";
import type { FindResult, Point } from "../../src/result.js";
import { AGREES, resultOf, search, simulateSweep, solveSweep, sweepOf, UNCHECKED, unreliable } from "./support.js";

const cellsOf = (table: string, start: string): string[] | undefined =>
  table
    .split("\n")
    .map((line) => line.trim().split(/ {2,}/))
    .find(([first]) => first === start);

const POOL = {
  model: "event",
  unit: "ms",
  parameters: { rps: "200/s" },
  arrivals: { process: "poisson", rate: "rps" },
  server: { time: { dist: "exponential", mean: "1ms" } },
  run: { length: 20000, replications: 8 },
};

describe("the table of a sweep", () => {
  it("keeps an approximation from under the heading exact, and judges only the columns shown", async () => {
    const server = { count: 3, time: { dist: "lognormal", mean: 2, cv: 1.06 } };
    const table = sweepTable(await simulateSweep({ ...POOL, server, sweep: { rps: ["500/s", "700/s"] } }));
    expect(cellsOf(table, "rps")).toEqual(["rps", "load", "delay.mean", "approximation", "delay.p99", "verdict"]);
    expect(cellsOf(table, "700/s")?.at(-1)).toBe("unchecked");
    expect(table).not.toContain("Verdict: agrees");
  });

  it("shows a failed expectation beside the exact value, and derived measures", async () => {
    const wrong = { expect: { "wait.mean": 3 }, derived: { load: "2 * utilisation" }, sweep: { rps: ["500/s"] } };
    const table = sweepTable(await solveSweep({ ...POOL, ...wrong }));
    expect(cellsOf(table, "rps")).toEqual([
      "rps",
      "result.load",
      "delay.mean",
      "wait.mean",
      "expected",
      "load",
      "verdict",
    ]);
    expect(cellsOf(table, "500/s")).toEqual(["500/s", "0.5", "2", "1", "3", "1", "disagrees"]);
  });

  it("marks unreliable estimates, and gives each reason once", () => {
    const doubtful = resultOf({ "delay.mean": unreliable(AGREES), "delay.p99": unreliable(AGREES) });
    const table = sweepTable(sweepOf([resultOf({ "delay.mean": AGREES, "delay.p99": AGREES }), doubtful, doubtful]));
    expect(cellsOf(table, "2")).toEqual(["2", "0.5", "2.00 ± 0.1*", "2", "2.00 ± 0.1*", "2", "unreliable"]);
    expect(table).toMatch(
      /^\* Unreliable.*\n {2}delay.mean and delay.p99 at x=2 and 1 more point: the run is too short\n\n/m,
    );
  });

  it("gives the unit of each row where they differ, and no level that only some rows have", async () => {
    const sweep = await simulateSweep({
      model: "event",
      arrivals: { process: "poisson", rate: "0.5/s" },
      server: { time: "1s" },
      run: { precision: 0.5, budget: 2e5 },
      variants: { a: { "run.confidence": "1 - 0.2" }, b: { unit: "ms" } },
    });
    const table = sweepTable(sweep);
    expect(sweep.points.map(({ run }) => run?.confidence)).toEqual([0.8, 0.95]);
    expect(["a", "b"].map((variant) => cellsOf(table, variant)?.[1])).toEqual(["s", "ms"]);
    expect(table).not.toContain("% interval");
  });

  it("gives the figures of a check that disagrees", () => {
    const checks = { little: { ...AGREES, verdict: "disagrees" as const } };
    const table = sweepTable(sweepOf([resultOf({ "delay.mean": AGREES }, { checks, verdict: "disagrees" })]));
    expect(table).toContain("little disagrees at x=1");
  });

  it("never hides a disagreement in a measure that has no column", () => {
    const confirmation = { estimate: 3, low: 2.9, high: 3.1 };
    const throughput = { ...AGREES, confirmation, verdict: "disagrees" as const };
    const table = sweepTable(sweepOf([resultOf({ "delay.mean": AGREES, throughput })]));
    expect(cellsOf(table, "1")?.at(-1)).toBe("disagrees");
    expect(table).toContain(
      "throughput disagrees at x=1: simulated 2.00 ± 0.1, confirmation run 3.00 (2.90 to 3.10), exact 2.",
    );
  });
});

describe("the answer of a search", () => {
  const find = { vary: { rps: "100/s:900/s:100/s" }, maximise: "rps", subjectTo: ["delay.mean < 0.004s"] };

  it("is in the units in which it was asked", async () => {
    // The mean delay of this M/M/1 queue is 1 / (1000/s - rps).
    const table = findTable(await search({ ...POOL, find }));
    expect(table).toContain("Best: rps = 700/s\n  delay.mean < 0.004s: 0.0033333s, met by 0.000667s (exact)");
    expect(table).toContain("Nearest miss: rps = 800/s");
  });

  it("gives the value of the measure, on whichever side of a target it stands", async () => {
    const table = findTable(
      await search({
        model: "event",
        arrivals: { process: "poisson", rate: "rate" },
        server: { time: { dist: "exponential", mean: 1 } },
        find: { vary: { rate: [0.5] }, maximise: "rate", subjectTo: "3s >= delay.mean" },
        run: { length: 100, warmup: 10 },
      }),
    );
    expect(table).toContain("3s >= delay.mean: 2s, met by 1s (exact)");
  });

  it("shows the derived measures of each of several searches", async () => {
    const many = { derived: { cost: "10 * utilisation" }, sweep: { "server.time.mean": ["1000us"] } };
    const table = findTable(await search({ ...POOL, ...many, find }));
    const [headings, cells] = [cellsOf(table, "server.time.mean") ?? [], cellsOf(table, "1000us") ?? []];
    expect([cells[headings.indexOf("rps")], cells[headings.indexOf("cost") + 1]]).toEqual(["700/s", "7"]);
  });

  it("says that an exact answer stands when only its check is unreliable", async () => {
    const short = { run: { length: 100, replications: 8 }, sweep: { "server.count": [1] } };
    const table = findTable(await search({ ...POOL, ...short, find }));
    expect(cellsOf(table, "1")?.at(-1)).toBe("unreliable*");
    expect(table).toContain("The best settings rest on exact values");
  });

  /** The nearest miss is infeasible, and another point is undecided. */
  function undecided(): FindResult {
    const point = (r: number, met: false | null): Point => ({
      ...resultOf({ "delay.mean": met === null ? unreliable(UNCHECKED) : UNCHECKED }),
      variant: null,
      parameters: { r },
      feasible: met,
      objective: { value: r, low: r, high: r, source: "exact" },
      targets: [
        {
          target: "delay.mean < 1",
          left: 2,
          right: 1,
          met,
          margin: { value: -1, low: -1.1, high: -0.9, source: "simulation" },
        },
      ],
    });
    return {
      ...sweepOf([resultOf({})]),
      scenario: { find: { subjectTo: ["delay.mean < 1"] } },
      swept: [],
      points: [point(1, false), point(2, null)],
      best: null,
      goal: { direction: "maximise", objective: "r", vary: ["r"] },
      searches: [{ parameters: {}, variant: null, method: "grid", best: null, runnerUp: null, nearMiss: 0 }],
    };
  }

  it("does not claim that nothing is feasible while a point is undecided", () => {
    const [single, several] = [findTable(undecided()), findTable({ ...undecided(), best: [null] })];
    expect(single).toContain("Undecided: r = 2\n  delay.mean < 1: 2*, undecided (simulated)");
    expect(cellsOf(several, "-")?.slice(-2)).toEqual(["r = 2", "undecided"]);
    for (const table of [single, several]) {
      expect(table).toContain("delay.mean at r=2: no solver; the run is too short");
      expect(table).not.toMatch(/No setting meets|nothing feasible/);
    }
  });
});
