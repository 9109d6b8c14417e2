/**
 * The two promises of docs/results.md: what was written against the first release keeps working, and what it saved
 * keeps opening. The files in format-1/ come from that release.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, it } from "vitest";
import { checkScenario, parseText, scenarioJsonSchema } from "../../src/scenario/index.js";
import { CATALOGUE } from "../../src/scenario/measures/catalogue.js";
import { solveStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { node, ROOT, scratchFolder, slotq } from "./command.js";
import { keysIn, pathsIn } from "./paths.js";

const SAVED = join(ROOT, "test/cli/format-1");
const folder = scratchFolder();
const read = (name) => readFileSync(join(SAVED, name), "utf8");
const run = (words, input = "") => slotq(words, { cwd: SAVED, input });
const missing = (old, current) => old.filter((name) => !current.includes(name));

describe("the scenarios of the first release", () => {
  const values = JSON.parse(read("exact-values.json"));

  it.each(readdirSync(join(SAVED, "scenarios")))("%s has the same exact values", async (name) => {
    const model = checkScenario({ ...parseText(read(`scenarios/${name}`)).input, distributions: [] });
    const { measures } = await solveStudy(model, { runner: inlineRunner() });
    expect(Object.keys(values[name]).length).toBeGreaterThan(0);
    for (const [measure, value] of Object.entries(values[name])) {
      const { kind, value: found } = measures[measure].analytic;
      expect(kind, measure).toBe("exact");
      expect(Math.abs(found - value), measure).toBeLessThanOrEqual(1e-7 * value);
    }
  });
});

describe("the names of the first release", () => {
  const { keys, measures, flags } = JSON.parse(read("names.json"));

  it("are still keys and measures", () => {
    expect(missing(keys, keysIn(scenarioJsonSchema()))).toEqual([]);
    expect(missing(measures, [...CATALOGUE.keys()])).toEqual([]);
  });

  it.each(Object.keys(flags))("are still flags of slotq %s", (command) => {
    expect(missing(flags[command].split(" "), run([command, "--help"]).stdout.split(/[\s,]+/))).toEqual([]);
  });

  it.each([
    [1, ["solve", "scenarios/own-classes.yaml", "expect={ wait.mean: 2 }"]],
    [1, ["find", "find.yaml", "arrivals.rate=90/h"]],
    [2, ["solve", "scenarios/own-classes.yaml", "server.count=-1"]],
    [3, ["solve", "scenarios/own-classes.yaml", "arrivals.rate=2"]],
  ])("still give exit code %i for %j", (code, words) => {
    expect(run(words).status).toBe(code);
  });
});

describe("the results of the first release", () => {
  /** Whether these are present depends on the random numbers, or on what a release can solve. */
  const OCCASIONAL = /\b(reason|confirmation|warnings)\b/;
  const expectSamePaths = (saved, { status, stdout }) => {
    const promised = pathsIn(saved).filter((path) => !OCCASIONAL.test(path));
    expect([status, missing(promised, pathsIn(JSON.parse(stdout)))]).toEqual([0, []]);
  };

  it.each([
    ["result.json", "simulate"],
    ["results/solve.json", "solve"],
    ["results/sweep.json", "simulate"],
    ["results/find.json", "find"],
    ["results/replay.json", "simulate"],
    ["results/splitting.json", "simulate"],
  ])("%s opens, and its scenario gives every path again", (name, command) => {
    const saved = JSON.parse(read(name));
    expect(run(["report", name])).toMatchObject({ status: 0, stdout: expect.stringContaining("delay.mean") });
    expectSamePaths(saved, run([command, "-", "--json", "--workers=1"], JSON.stringify(saved.scenario)));
  });

  it("of slotq fit keep their paths, and the fitted scenario runs", () => {
    const saved = JSON.parse(read("results/fit.json"));
    expectSamePaths(saved, run(["fit", "trace.yaml", "run.budget=1e5", "--json", "--workers=1"]));
    expect(run(["solve", "-"], JSON.stringify(saved.scenario)).status).toBe(0);
  });

  it("of slotq validate keep their paths", () => {
    const words = ["validate", "cases.json", "--budget", "1e5", "--out", folder, "--json"];
    expectSamePaths(JSON.parse(read("results/validation.json")), run(words));
  });
});

it.each([
  ["sweep", ["simulate", "sweep.yaml"]],
  ["find", ["find", "find.yaml"]],
  ["trace", ["simulate", "trace.yaml", "server.count=1,2"]],
])("takes the points of the first release's resume file of a %s", (name, words) => {
  const out = join(folder, `${name}.json`);
  const [, ...lines] = read(`${name}.json.journal`).trim().split("\n");
  // A point that is run again has today's version, so this mark tells those that were taken from the file.
  const marked = lines.map((line) => line.replace('"version":"0.1.0"', '"version":"saved"'));
  writeFileSync(`${out}.journal`, `${[read(`${name}.json.journal`).split("\n")[0], ...marked].join("\n")}\n`);
  const { status, stderr } = run([...words, "--out", out, "--resume"]);
  expect([status, stderr]).toEqual([0, expect.stringContaining(`Going on from ${lines.length} finished points`)]);
  const kept = marked.map((line) => JSON.parse(line).point);
  const { points } = JSON.parse(readFileSync(out, "utf8"));
  expect(points.length).toBeGreaterThan(1);
  for (const point of points) {
    const same = kept.findLast(({ parameters }) => isDeepStrictEqual(parameters, point.parameters));
    expect(point).toMatchObject({ ...same, version: "saved" });
  }
});

describe("a program that uses every export of the first release", () => {
  it("compiles", () => {
    const flags = ["--singleThreaded"];
    const { status, stdout } = node([join(ROOT, "node_modules/typescript/bin/tsc"), "--project", SAVED, ...flags]);
    expect([status, stdout]).toEqual([0, ""]);
  });

  it("runs", () => {
    const ran = node(["--import", "tsx", join(SAVED, "program.ts")], { cwd: ROOT });
    expect(ran).toMatchObject({ status: 0, stdout: "done\n", stderr: "" });
  });
});
