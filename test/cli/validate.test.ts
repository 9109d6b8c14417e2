import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readCases, selectCases } from "../../src/study/validation/cases.js";
import type { ValidationReport } from "../../src/validation-result.js";
import { scratchFolder, slotq } from "./command.js";

const cwd = scratchFolder();
const scenario = { arrivals: { count: { dist: "poisson", mean: 0.25 } }, server: { time: 2 } };
const cases = [
  { id: "right", scenario, expect: { "delay.mean": 3, "P(delay > 1)": 1 }, tolerance: 1e-9 },
  { id: "slightly-off", scenario, expect: { "delay.mean": 3.00001 }, tolerance: 1e-9 },
  { id: "far-off", scenario, expect: { "delay.mean": 4 }, absolute: 0.01, analytic: false },
  { id: "simulator-only", scenario, expect: { "delay.mean": 3.00001 }, tolerance: 1e-9, analytic: false },
  { id: "refused|<b>", scenario: { ...scenario, sever: {} }, expect: { "delay.mean": 3 }, tolerance: 1e-9 },
];

describe("validate", () => {
  it("checks the solver and the simulator as each case asks, and reports failures first", () => {
    writeFileSync(join(cwd, "cases.json"), JSON.stringify(cases));
    const { status, stdout } = slotq(["validate", "cases.json", "--budget", "3e5"], { cwd });
    expect(status).toBe(1);
    expect(stdout).toMatch(/\n2 passed, 3 failed\n$/);

    const report: ValidationReport = JSON.parse(readFileSync(join(cwd, "reports/validation.json"), "utf8"));
    expect(report.cases.map(({ id, reason, measures }) => [id, reason ?? measures[0].reason])).toEqual([
      ["slightly-off", expect.stringMatching(/^the solver's exact value is off by 0.000010/)],
      ["far-off", expect.stringMatching(/^the simulation contradicts it/)],
      ["refused|<b>", expect.stringContaining("sever")],
      ["right", undefined],
      ["simulator-only", undefined],
    ]);
    expect(readFileSync(join(cwd, "reports/validation.md"), "utf8")).toContain("| refused\\|\\<b> |");
    expect(readFileSync(join(cwd, "reports/validation.html"), "utf8")).toContain("2 passed, 3 failed.");
  });

  it("refuses a filter that selects nothing", () => {
    expect(slotq(["validate", "--filter", "no-such-case"], { cwd }).status).toBe(2);
  });

  it("selects by part of an id, or by a pattern for the whole", () => {
    const ids = (...patterns: string[]): string[] => selectCases(cases, patterns).map(({ id }) => id);
    expect(ids("off", "|")).toEqual(["slightly-off", "far-off", "refused|<b>"]);
    expect(ids("s*")).toEqual(["slightly-off", "simulator-only"]);
  });

  it("refuses a case that could not fail", () => {
    expect(() => readCases(JSON.stringify([{ ...cases[0], expect: {} }]), "f")).toThrow("expect must give");
    expect(() => readCases(JSON.stringify([{ ...cases[0], tolerance: undefined }]), "f")).toThrow("needs a relative");
  });
});
