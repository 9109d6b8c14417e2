import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readSaved } from "../../src/cli/saved.js";
import { resultPage } from "../../src/report/html/result-page.js";
import { ScenarioError } from "../../src/scenario/error.js";
import { found, SLOTTED, simulated, solved } from "../report/html/results.js";
import { CLI, node, scratchFolder, slotq } from "./command.js";

const cwd = scratchFolder();
const read = (name: string): string => readFileSync(join(cwd, name), "utf8");
const asModule = (source: string): string => `data:text/javascript,${encodeURIComponent(source)}`;

/** Runs the command, and gives the URL of every module that it loads. */
function modulesOf(words: readonly string[]): string {
  const hooks = `import { appendFileSync } from "node:fs";
    export function load(url, context, next) { appendFileSync("modules", url + "\\n"); return next(url, context); }`;
  const register = `import { register } from "node:module"; register(${JSON.stringify(asModule(hooks))});`;
  writeFileSync(join(cwd, "modules"), "");
  expect(node(["--import", asModule(register), CLI, ...words], { cwd }).status).toBe(0);
  return read("modules");
}

describe("--html and report", () => {
  it("load the plotting code only for a page, and give the same page", () => {
    const PLOTTING = /observablehq|linkedom|dagre|\/d3|\/result-page-/;
    const run = ["simulate", "gi-gi-1", "rate=0.1,0.4", "run.length=1000", "--workers", "1"];
    expect(modulesOf([...run, "--out", "saved.json"])).not.toMatch(PLOTTING);
    expect(modulesOf([...run, "--html", "direct.html"])).toMatch(PLOTTING);
    expect(read("direct.html")).toContain("<svg");
    expect(slotq(["report", "saved.json"], { cwd }).stdout).toBe(read("direct.html"));
  });

  it("refuse a file that is no result, and write nothing", () => {
    const { status, stderr } = slotq(["report", "-", "--out", "none.html"], { cwd, input: '{ "format": 2 }' });
    expect([status, existsSync(join(cwd, "none.html"))]).toEqual([2, false]);
    expect(stderr).toContain("the result has format 2, and this slotq reads format 1");
  });

  it("try the path before the run", () => {
    const { status, stdout } = slotq(["simulate", "gi-gi-1", "--html", "no/such/folder.html"], { cwd });
    expect([status, stdout]).toEqual([2, ""]);
  });
});

describe("a saved result", () => {
  it.each([
    ["title: a scenario", "this is not JSON"],
    ["[]", "it has no format"],
    ['{ "format": 1, "cases": [] }', "this is a validation report"],
    ['{ "format": 1, "version": 3 }', "this is not a valid result: version"],
  ])("is not %s", (text, cause) => {
    expect(() => readSaved(text, "saved.json")).toThrow(cause);
  });

  it("keeps any name", async () => {
    const text = JSON.stringify(await solved(SLOTTED)).replace('"wait.mean"', '"__proto__"');
    expect(resultPage(readSaved(text, "saved.json"))).toContain(">__proto__</td>");
  });

  it("keeps what says how far to trust it", async () => {
    const result = await simulated({ ...SLOTTED, parameters: { rate: "30%" }, measures: ["wait.p90"] });
    const { simulation } = result.measures["delay.mean"];
    Object.assign(result.measures["delay.mean"], {
      confirmation: simulation,
      simulation: { ...simulation, reliable: false },
    });
    result.run.confirmation = { length: 8000, warmup: 800, confidence: 0.999 };
    result.run.modes = { measure: "system.mean", empty: 1, congested: 200 };
    expect(Object.keys(result)).toEqual(expect.arrayContaining(["complete", "named", "parameterUnits"]));
    expect(readSaved(JSON.stringify(result), "saved.json")).toEqual(JSON.parse(JSON.stringify(result)));
  });

  it("is refused or shown as text, whichever field is damaged", async () => {
    const find = { vary: { rate: [0.2, 0.3, 0.6] }, maximise: "rate", subjectTo: "delay.mean <= 4" };
    const text = JSON.stringify(await found({ ...SLOTTED, distributions: ["delay"], find }));
    const pathsIn = (value: unknown): string[][] =>
      Object.entries(typeof value === "object" ? (value ?? {}) : {})
        .slice(0, Array.isArray(value) ? 2 : undefined)
        .flatMap(([key, part]) => [[key], ...pathsIn(part).map((path) => [key, ...path])]);
    const damage = fc.constantFrom('"><mark>', '"><mark>', null, -1, 0, 1e308, [], {}, { toString: 1 });
    const counts = { shown: 0, refused: 0 };
    const property = fc.property(fc.constantFrom(...pathsIn(JSON.parse(text))), damage, (path, value) => {
      const saved = JSON.parse(text);
      path.slice(0, -1).reduce((part, key) => part[key], saved)[path.at(-1)] = value;
      try {
        expect(resultPage(readSaved(JSON.stringify(saved), "saved.json"))).not.toContain("<mark");
        counts.shown++;
      } catch (error) {
        if (!(error instanceof ScenarioError)) throw error;
        counts.refused++;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
    expect(Math.min(counts.shown, counts.refused)).toBeGreaterThanOrEqual(5);
  });
});
