import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { readSaved } from "../../src/cli/saved.js";
import { intervalsCsv, intervalsWarnings } from "../../src/report/csv.js";
import { jsonPieces } from "../../src/report/json.js";
import { sweepTable } from "../../src/report/sweep.js";
import { resultTable } from "../../src/report/table.js";
import type { MeasureResult, Result } from "../../src/result.js";
import { solved } from "./html/results.js";
import { dayOf, MEANINGLESS, measureOf, sweepOf } from "./support.js";

const waits = (...all: MeasureResult[]): Result["measures"][] => all.map((measure) => ({ "wait.mean": measure }));
const DAY = dayOf(waits(measureOf(2), measureOf(5), MEANINGLESS));
const [STEADY] = measureOf(2).approximations;
const ONLY_STEADY: MeasureResult = { ...MEANINGLESS, analytic: STEADY, approximations: [STEADY] };

/** The cells of the lines that start so. */
function rowsAt(text: string, start: string): string[][] {
  return text
    .split("\n")
    .filter((line) => line.startsWith(start))
    .map((line) => line.split(/ {2,}/));
}

describe("the table of intervals", () => {
  it("has a row an interval, with scheduled values as written and the steady state apart", () => {
    const text = resultTable(DAY);
    expect(rowsAt(text, "interval")).toEqual([["interval", "rate", "wait.mean", "exact", "steady state", "verdict"]]);
    expect(rowsAt(text, "0")).toEqual([
      ["08:00", "60/h", "2.00 ± 0.1", "2", "~3", "agrees"],
      ["08:30", "120/h", "5.00 ± 0.1", "5", "~6", "agrees"],
      ["09:00", "180/h", "-", "-", "-"],
    ]);
    expect(text).toContain("nobody arrives");
    expect(text).toContain("By interval: 2 agree.");
  });

  it("never shows a steady state in the place of an exact value", () => {
    const text = resultTable(dayOf(waits(ONLY_STEADY), { run: null }));
    expect(rowsAt(text, "08:00")).toEqual([["08:00", "60/h", "-", "~3"]]);
  });

  it("takes the units of scheduled values, and the order of the measures, from the scenario", async () => {
    const result = await solved({
      model: "event",
      schedule: { step: "1h", values: { rate: [0, "6/h"], size: "90s + time / 100" } },
      arrivals: { process: "poisson", rate: "rate" },
      server: { time: { dist: "exponential", mean: "size" } },
      measures: ["utilisation", "system.mean"],
    });
    const text = resultTable(result);
    expect(rowsAt(text, "1h")[0].slice(0, 3)).toEqual(["1h", "6/h", "144s"]);
    expect(text).toMatch(/\ninterval .*utilisation.*system\.mean/);
  });

  it("speaks of passes and of periods", () => {
    expect(resultTable(DAY)).toMatch(/^One pass of 90 min in 3 intervals, from empty.*32 replications of 50 passes;/s);
    const scenario = { ...DAY.scenario, schedule: { repeat: true } };
    const run = { seed: 1, replications: 32, length: 900, warmup: 180, customers: 1 };
    expect(resultTable({ ...DAY, scenario, run })).toMatch(
      /^A period of 90 min.*of 10 periods, after a warm-up of 2;/s,
    );
  });

  it("goes on in further tables where it would be too wide", () => {
    const names = ["wait.mean", "delay.mean", "system.mean", "queue.mean", "throughput"];
    const text = resultTable(dayOf([Object.fromEntries(names.map((name) => [name, measureOf(2)]))]), { width: 80 });
    const lines = text.split("\n").filter((line) => /^(interval|08:00)/.test(line));
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(80);
    expect(rowsAt(text, "interval").flat()).toEqual(expect.arrayContaining(names));
  });

  it("shows the peak of a long schedule, and an interval that disagrees in any measure", () => {
    const measures = Array.from({ length: 1000 }, (_, index) => ({
      "wait.mean": measureOf(index === 700 ? 77 : 2),
      loss: measureOf(0.5, index === 300 ? "disagrees" : "agrees"),
    }));
    const result = dayOf(measures, { named: ["wait.mean"], verdict: "disagrees" });
    const text = resultTable(result);
    expect(text.split("\n").length).toBeLessThan(70);
    expect(text).toContain("77.00 ± 0.1");
    expect(text).toMatch(/18060\/h .* disagrees\n/);
    expect(text).toContain("loss disagrees at 14:00");
    expect(sweepTable(sweepOf([result]))).toContain("loss disagrees at x=1, in the interval 14:00");
  });
});

describe("the intervals as data", () => {
  const rowsOf = (...results: Result[]): Record<string, string>[] =>
    parse([...intervalsCsv(sweepOf(results).points)].join(""), { columns: true });

  it("are a row each in a CSV, with the parameters of their point", () => {
    const rows = rowsOf(DAY, DAY);
    expect(rows.map(({ x, label, rate }) => [x, label, rate].join(" "))).toEqual(
      ["1", "2"].flatMap((x) => [`${x} 08:00 1`, `${x} 08:30 2`, `${x} 09:00 3`]),
    );
    expect(rows[1]).toMatchObject({ from: "30", to: "60", "wait.mean.analytic": "5", verdict: "agrees" });
    expect(rows[2]).toMatchObject({ "wait.mean": "nan", verdict: "unchecked" });
  });

  it("keep the steady state out of the analytic column, and a label from running as a formula", () => {
    const result = dayOf(waits(ONLY_STEADY), { run: null });
    const intervals = result.intervals?.map((it) => ({ ...it, label: "=A1", parameters: { from: 7 } }));
    const [row] = rowsOf({ ...result, intervals });
    expect(row).toMatchObject({ "wait.mean.analytic": "nan", "wait.mean.steadyState": "3" });
    expect(row).toMatchObject({ label: "'=A1", from: "7", "result.from": "0" });
    expect(intervalsWarnings(sweepOf([result]).points)).toEqual([]);
  });

  it("are saved in pieces, and read again whole", () => {
    const long = dayOf(waits(...Array.from({ length: 200 }, () => measureOf(2))));
    for (const result of [long, sweepOf([DAY, long])]) {
      const pieces = [...jsonPieces(result)];
      expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(2000);
      expect(readSaved(pieces.join(""), "day.json")).toEqual(result);
    }
  });
});
