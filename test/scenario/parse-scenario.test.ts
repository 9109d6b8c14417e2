import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bundledScenarios } from "../../src/cli/input.js";
import { parseScenario } from "../../src/library/parse.js";
import { type Problem, ScenarioError } from "../../src/scenario/error.js";

function problemsIn(...lines: string[]): readonly Problem[] {
  try {
    parseScenario(lines.join("\n"), { file: "a.yaml" });
    return [];
  } catch (error) {
    if (error instanceof ScenarioError) return error.problems;
    throw error;
  }
}

const places = (...lines: string[]): string[] => problemsIn(...lines).map(({ line, key }) => `${line} ${key}`);

const LINK = ["arrivals: { count: { dist: poisson, mean: rate } }", "server: { time: 1 }"];
const TRACE = ["model: event", "arrivals: { process: trace, file: absent.csv, time: t }"];
const DAY = ["model: event", "schedule: { file: absent.csv }", "arrivals: { process: poisson, rate: calls / 1h }"];

describe("parseScenario", () => {
  it("gives YAML or JSON as it is written, without defaults", () => {
    const scenario = { arrivals: { count: { dist: "poisson", mean: "rate" } }, server: { time: 1 } };
    const swept = { ...scenario, sweep: { rate: "0.1:0.5:0.1" } };
    expect(parseScenario([...LINK, "sweep: { rate: 0.1:0.5:0.1 }"].join("\n"))).toEqual(swept);
    expect(parseScenario(JSON.stringify(swept))).toEqual(swept);
  });

  it("accepts every bundled scenario", () => {
    expect([...bundledScenarios().values()].flatMap((path) => problemsIn(readFileSync(path, "utf8")))).toEqual([]);
  });

  it("gives the file, line, cause and remedy of each mistake, keys that are given twice included", () => {
    expect(problemsIn("arrivals:", "  count: { dist: poison }", "server: { time: 1 }", "server: { time: 0 }")).toEqual([
      expect.objectContaining({ file: "a.yaml", line: 2, remedy: expect.stringContaining("poisson") }),
      expect.objectContaining({ line: 4, key: "server" }),
      expect.objectContaining({ line: 4, key: "server.time" }),
    ]);
    expect(problemsIn("title: x", "server: { time: 1")).toMatchObject([{ line: 2 }]);
    expect(problemsIn("")).toMatchObject([{ cause: "the scenario is empty" }]);
    expect(() => parseScenario(Buffer.from("a: 1") as never)).toThrow("is not text");
  });

  it("refuses a sweep, variants or a search only if no point is valid", () => {
    expect(places(...LINK, "sweep: { rate: [-1, 0.5] }")).toEqual([]);
    expect(places(...LINK, "sweep: { rate: [-1, -2] }")).toEqual(["1 arrivals.count.mean"]);
    expect(places(...LINK, "sweep: { rate: { from: 0.1, to: 0.5 } }")).toEqual(["3 sweep.rate"]);
    expect(places(...LINK, "variants:", "  a: { rate: 0.5, queue.discipline: lofi }")).toEqual(["4 queue.discipline"]);
    const search = (values: string, goal: string): string[] =>
      places(...LINK, "find:", `  vary: { rate: ${values} }`, `  minimise: ${goal}`);
    expect(search("[-1, 0.5, -2, -3]", "delay.mean")).toEqual([]);
    expect(search("[0.1, 0.5]", "dealy.mean")).toEqual(["5 find.minimise"]);
    expect(search("{ from: 1, to: 0, step: 1 }", "rate")).toEqual(["4 find.vary.rate"]);
  });

  it("takes any name for a column of a file that it has not read", () => {
    expect(places(...TRACE, "server: { time: tokens - 5 }", "queue: { patience: limit - 5 }")).toEqual([]);
    expect(places(...DAY, "server: { count: agents, time: 1 }", "derived: { cost: 2 * agents }")).toEqual([]);
    expect(places(...DAY, "server: { time: 1 }", "variants: { a: { server.time: talk } }")).toEqual([]);
    expect(places(...LINK, "queue: { capacity: -1 }", "variants: absent.csv", "baseline: monday")).toEqual([]);
    expect(places(LINK[1], "arrivals: { count: { dist: empirical, file: absent.csv } }")).toEqual([]);
  });

  it("finds the mistakes that no file could mend", () => {
    const faulty = ["server: { time: work, count: -1 }", "queue: { capcity: 1 }", "measures: [dealy.mean]"];
    expect(places(...TRACE, ...faulty)).toEqual(["3 server.count", "4 queue.capcity", "5 measures.0"]);
    expect(places(...DAY, ...faulty)).toEqual(["4 server.count", "5 queue.capcity", "6 measures.0"]);
    expect(places(...TRACE)).toEqual(["undefined server"]);
    expect(places("model: event", "arrivals: { process: trace, file: a.csv, timeUnit: eon }", LINK[1])).toEqual([
      "2 arrivals.timeUnit",
    ]);
    expect(places(...LINK, "queue: { discipline: lofi }", "variants: { file: absent.csv, shet: 2 }")).toEqual([
      "3 queue.discipline",
      "4 variants.shet",
    ]);
  });
});
