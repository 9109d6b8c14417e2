import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyticText, changeText, estimateText, significant } from "../../src/report/digits.js";
import { resultTable } from "../../src/report/table.js";
import type { MeasureResult, Result } from "../../src/result.js";
import { AGREES, resultOf, UNCHECKED, unreliable } from "./support.js";

describe("digits", () => {
  it.each([
    [25.51234, 25.30111, 25.72357, "25.51 25.30 25.73"],
    [0.900123, 0.89951, 0.900736, "0.90012 0.89951 0.90074"],
    [12345.6, 11111.1, 13580.1, "12300 11100 13600"],
    [3.14159e-7, 2.9e-7, 3.38318e-7, "3.14e-7 2.90e-7 3.39e-7"],
    [0, 0, 4.163e-5, "0 0 4.2e-5"],
    [118, 116, 121, "118 116 121"],
    [2.5, 2.5, 2.5, "2.5 2.5 2.5"],
  ])("rounds %d to the second digit of its half-width", (estimate, low, high, text) => {
    expect(Object.values(estimateText({ estimate, low, high })).join(" ")).toBe(text);
  });

  it("never prints a narrower interval than the true one", () => {
    const sizes = [fc.integer({ min: -999, max: 999 }), fc.integer({ min: -20, max: 14 }), fc.nat(80)] as const;
    const covers = fc.property(...sizes, (digits, exponent, narrowness) => {
      const estimate = (digits + Math.SQRT1_2) * 10 ** exponent;
      const half = Math.abs(estimate) * 10 ** (-narrowness / 10);
      const { low, high } = estimateText({ estimate, low: estimate - half, high: estimate + half });
      expect(Number(low)).toBeLessThanOrEqual(estimate - 0.9999 * half);
      expect(Number(high)).toBeGreaterThanOrEqual(estimate + 0.9999 * half);
      expect(Number(high) - Number(low)).toBeLessThan(2.5 * half);
    });
    fc.assert(covers, { seed: 1, numRuns: 500 });
  });

  it("gives an exact value no digit that its error could change, and never rounds a probability to 1", () => {
    expect(analyticText({ value: 1.23456789e-9, error: 1e-13, kind: "exact", method: "" })).toBe("1.235e-9");
    expect(significant(0.99999997)).toBe("0.99999997");
  });

  it.each([
    [1.23441, "<= 1.235", ">= 1.234"],
    [1.23449e-9, "<= 1.235e-9", ">= 1.234e-9"],
    [0.99999996, "<= 0.99999996", ">= 0.99999996"],
    [123456.7, "<= 123457", ">= 123456"],
    [9.9996, "<= 10", ">= 9.999"],
    [0.1 + 0.2, "<= 0.3", ">= 0.3"],
    [0, "<= 0", ">= 0"],
  ])("keeps a bound of %d true as it is printed", (value, ...texts) => {
    const kinds = ["upper-bound", "lower-bound"] as const;
    expect(kinds.map((kind) => analyticText({ value, kind, method: "" }))).toEqual(texts);
  });

  it("keeps the sign of a small change, and calls only a fall to 0 one of 100%", () => {
    expect([-2e-4, 0.012, -0.5, -0.9968, -1].map(changeText).join(" ")).toBe("-0.02% +1.2% -50% -99.68% -100%");
  });
});

const agreeing: MeasureResult = {
  simulation: { estimate: 25.51234, low: 25.30111, high: 25.72357 },
  analytic: { value: 25.5, kind: "exact", method: "closed form", error: 1e-13 },
  approximations: [{ value: 27, kind: "approximation", method: "heavy traffic", deviation: 0.0583 }],
  verdict: "agrees",
};
const unsolved: MeasureResult = {
  ...agreeing,
  analytic: null,
  approximations: [],
  reason: "no solver",
  verdict: "unchecked",
};
const zero: MeasureResult = {
  simulation: { estimate: 0, low: 0, high: 0 },
  analytic: { value: 0, kind: "exact", method: "unlimited room" },
  approximations: [],
  verdict: "agrees",
};
const result: Result = {
  format: 1,
  version: "0",
  scenario: { title: "A link", unit: "250us" },
  load: 0.9,
  stable: true,
  run: { seed: 1, replications: 32, length: 400000, warmup: 40000, customers: 9004811 },
  measures: { "delay.mean": agreeing, "wait.mean": unsolved, "queue.mean": unsolved, loss: zero },
  checks: { little: agreeing },
  distributions: {},
  verdict: "agrees",
  warnings: [],
};

describe("the table", () => {
  it("shows both sides, with one footnote for each reason", () => {
    expect(resultTable(result).split("\n")).toEqual([
      "A link",
      "Load 0.9. Times in slots of 250us.",
      "",
      "measure     simulated  95% interval    exact  verdict         approximations",
      "delay.mean      25.51  25.30 to 25.73   25.5  agrees          ~27 (heavy traffic, +5.9% from exact)",
      "wait.mean       25.51  25.30 to 25.73      -  unchecked  [1]",
      "queue.mean      25.51  25.30 to 25.73      -  unchecked  [1]",
      "",
      "[1] no solver",
      "",
      "Verdict: agrees (1 agrees, 2 unchecked).",
      '"agrees" means known to ±10% and not contradicted at the 99.9% level; one 95% interval in 20 misses the true value.',
      "32 replications of 400,000 slots, after a warm-up of 40,000; 9,004,811 customers in all; seed 1.",
      "",
    ]);
  });

  it("leaves out of the footnotes that a solved result was not simulated", () => {
    const solved = (reason: string): MeasureResult => ({ ...unsolved, simulation: null, reason });
    const measures = { "wait.mean": solved("not simulated"), "queue.mean": solved("not simulated; no solver; none") };
    const table = resultTable({ ...result, run: null, measures });
    expect(table.match(/^\[.*/gm)).toEqual(["[1] no solver; none"]);
  });

  it("marks unreliable estimates, which share the footnote of their reason", () => {
    const table = resultTable(resultOf({ a: unreliable(UNCHECKED), b: unreliable(AGREES), c: AGREES }));
    expect(table).toMatch(/^a +2\.00\* .*\[1\]\[2\]\nb +2\.00\* .* \[2\]\nc +2\.00 /m);
    expect(table).toMatch(/^\* Unreliable.*\n\[1\] no solver\n\[2\] the run is too short$/m);
  });

  it("shows the confirmation run beside the first", () => {
    const measures = { a: { ...AGREES, confirmation: { estimate: 2.01, low: 1.96, high: 2.06 } } };
    expect(resultTable(resultOf(measures))).toMatch(/1\.90 to 2\.10 +2\.010 \(1\.960 to 2\.060\) +2 +agrees/);
  });

  it("measures an approximation against the estimate only where there is no exact value", () => {
    const measures = { a: { ...agreeing, analytic: agreeing.approximations[0] } };
    expect(resultTable(resultOf(measures))).toMatch(/ - .*~27 \(heavy traffic, \+5\.8% from simulated\)/);
  });

  it("gives an exact value the digits that tell it from a wrong expected one", () => {
    const expected = { estimate: 1, low: 1, high: 1, verdict: "disagrees" as const };
    const analytic = { value: 1.000003, kind: "exact" as const, method: "" };
    expect(resultTable(resultOf({ a: { ...AGREES, analytic, expected } }))).toMatch(/ 1\.000003 +1 /);
  });

  it("shows a loss of 0 that was asked for, and a check that disagrees", () => {
    expect(resultTable({ ...result, named: ["loss"] })).toMatch(/^loss /m);
    expect(resultTable({ ...result, checks: { little: { ...agreeing, verdict: "disagrees" } } })).toMatch(/^little /m);
  });

  it("counts a chain's time in steps, and no customers", () => {
    const table = resultTable({ ...result, scenario: { model: "event", chain: { transitions: [[1]] } } });
    expect(table).toContain("Times in steps.");
    expect(table).toContain("of 400,000 steps, after a warm-up of 40,000; seed 1.");
  });

  it("never calls a confidence 100%", () => {
    expect(resultTable({ ...result, scenario: { run: { confidence: 0.99999999 } } })).toContain("99.999999% interval");
  });

  it.each([
    ["99%", undefined, "99% interval"],
    ["1 - alpha", 0.9, "90% interval"],
    ["1 - alpha", undefined, "confidence interval"],
  ])("names the level that was written as %s, and recorded as %s", (written, confidence, heading) => {
    const [scenario, run] = [{ run: { confidence: written } }, { ...result.run, confidence }];
    const table = resultTable({ ...result, scenario, run });
    expect(table).toContain(heading);
    expect(table).not.toContain("95%");
  });

  it("lets no title command the terminal", () => {
    const table = resultTable({ ...result, scenario: { title: "a\u001b[2Jb\nc\u009b" } });
    expect(table.split("\n")[0]).toBe("a\ufffd[2Jb c\ufffd");
  });
});
